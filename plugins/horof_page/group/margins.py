"""Notes and line numbers in the margin of a page's text. Lengths are in spreads.

Code is written for the left margin, and sees the right one in a mirror.
"""

import re
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from horof_page.group.cuts import overlapping
from horof_page.group.pieces import Grouping
from horof_page.group.plan import (
    BOTTOM,
    LEFT,
    RIGHT,
    TOP,
    box_around,
    centres,
    is_list_mark,
)
from horof_page.group.tables import tables_of
from horof_page.imaging import weighted_median
from horof_page.kinds import FURNITURE
from horof_scripts.installed import ends_sentence, punctuation
from ocr_core import Array

LONG_LINE = 60.0  # about five words
NARROW = 0.45  # of the text's measure: the widest note
FULL = 0.85  # of the measure: a line that goes on in the next
LEAST_FULL_LINES = 2
GUTTER = 1.5  # at least, between a note and the text
LEADING = 3.5  # at most, between the lines of a note or of a paragraph
CROSSING = 0.35  # the share of the lines, such as titles and footnotes, that may cross a margin
MAIN = 0.35  # the least share of a page's text in the column that notes stand beside
LONGEST_NOTE = 12  # lines; more are a column
OTHER_SIZE = 1.15  # times the text's
HEADLINE = 1.5  # times the size of the page's text
LEAST_NUMBERS = 3
PROSE = 0.4  # the share of a text's lines that run on, at least
COUNTED = 0.7  # the share of the steps between line numbers that must be right; some are misread

_LETTER = re.compile(r"[^\W\d_]")


class Note(NamedTuple):
    rows: list[list[int]]  # its items, line by line
    beside: int  # the item of the text that its first line stands beside
    is_number: bool = False

    @property
    def items(self) -> list[int]:
        return [item for row in self.rows for item in row]


def margin_notes(grouping: Grouping) -> list[Note]:
    """Those on the left and then those on the right, each from the top."""
    plan = grouping.plan
    boxes = plan.boxes / plan.spread
    notes: list[Note] = []
    for is_right, own in enumerate((boxes, boxes[:, [RIGHT, TOP, LEFT, BOTTOM]] * [-1, 1, -1, 1])):
        edges = _edges(own[: plan.pieces])
        margins = (_Margin(grouping, own, edge, bool(is_right)) for edge in edges)
        notes += max((margin.notes() for margin in margins), key=_size, default=[])
    return notes


def _size(notes: list[Note]) -> int:
    return sum(len(note.items) for note in notes)


def _edges(boxes: Array) -> list[float]:
    """Where the text may start: at a long line that has something wholly outside it."""
    lefts = np.sort(boxes[boxes[:, RIGHT] - boxes[:, LEFT] > LONG_LINE, LEFT])
    first = np.unique(np.searchsorted(lefts, boxes[:, RIGHT] + GUTTER))
    return lefts[first[first < CROSSING * len(lefts)]].tolist()


class _Margin:
    """What lies outside an edge."""

    def __init__(self, grouping: Grouping, boxes: Array, edge: float, is_right: bool) -> None:
        self._grouping, self._plan, self._is_right = grouping, grouping.plan, is_right
        boxes, self._pictures = np.split(boxes, [self._plan.pieces])
        self._boxes, self._edge, self._y = boxes, edge, centres(boxes)[:, 1]
        self._widths = boxes[:, RIGHT] - boxes[:, LEFT]
        self._outside = np.flatnonzero(boxes[:, RIGHT] <= edge - GUTTER)
        inside = np.flatnonzero(boxes[:, LEFT] >= edge - GUTTER)
        self._crossing = np.setdiff1d(np.arange(len(boxes)), [*self._outside, *inside])
        starts = inside[boxes[inside, LEFT] < edge + LONG_LINE]
        self._measure = float(np.quantile(boxes[starts, RIGHT], 0.9)) - edge
        self._column = inside[boxes[inside, LEFT] < edge + self._measure]  # the nearest one

    def notes(self) -> list[Note]:
        if self._widths[self._column].sum() < MAIN * self._widths.sum():
            return []
        is_crossed = len(self._crossing) > CROSSING * (len(self._crossing) + len(self._lines))
        if is_crossed or self._plan.cut_by_edge(self._outside.tolist()):
            return []
        notes = self._line_numbers() or self._phrases()
        return [] if notes and self._is_in_table(notes) else notes

    @cached_property
    def _lines(self) -> list[Array]:
        """Of the nearest column, from the top. Each has its items from the margin inwards."""
        near = self._column
        lines = (near[line] for line in overlapping(self._y[near] - 1, self._y[near] + 1))
        return [line[self._boxes[line, LEFT].argsort()] for line in lines]

    @cached_property
    def _levels(self) -> Array:
        return np.array([self._y[line].mean() for line in self._lines])

    @cached_property
    def _runs_on(self) -> Array:
        """For each line, whether it is prose that goes on in the next."""
        is_full = [self._widths[line].sum() > FULL * self._measure for line in self._lines]
        last = (line[0 if self._is_right else -1] for line in self._lines)
        goes_on = [not ends_sentence(self._plan.texts[item]) for item in last]
        close = np.diff(self._levels, append=np.inf) < 3 * LEADING
        return close & is_full & goes_on

    def _line_beside(self, item: int) -> int:
        return int(abs(self._levels - self._y[item]).argmin())

    def _note(self, rows: list[list[int]], is_number: bool = False) -> Note:
        return Note(rows, int(self._lines[self._line_beside(rows[0][0])][0]), is_number)

    def _line_numbers(self) -> list[Note]:
        """They count the lines. A list's numbers do too, but only if no item runs on."""
        texts, from_top = self._plan.texts, self._outside[self._y[self._outside].argsort()]
        items = [item for item in from_top.tolist() if texts[item].isdecimal()]
        if len(items) < LEAST_NUMBERS:
            return []
        lines = list(map(self._line_beside, items))
        steps = np.diff([float(texts[item]) for item in items])
        counted = (steps == np.diff(lines)) & (steps > 0)
        if counted.mean() < COUNTED or (
            np.median(steps) < 2 and self._runs_on[lines].mean() < PROSE
        ):
            return []
        alike = from_top[self._widths[from_top] < 1.5 * self._widths[items].max()]  # or misread
        return [self._note([[item]], is_number=True) for item in alike.tolist()]

    def _phrases(self) -> list[Note]:
        tops, bottoms = self._boxes[self._outside][:, [TOP, BOTTOM]].T
        groups = [self._outside[g].tolist() for g in overlapping(tops, bottoms + LEADING)]
        groups = [group for group in groups if self._stands_beside_text(group)]
        if not groups or self._runs_on.sum() < LEAST_FULL_LINES:
            return []
        found = [self._note(self._grouping.rows(group)) for group in groups]
        notes = list(filter(self._is_phrase, found))
        share = sum(self._widths[n.items].sum() for n in notes) / self._widths[self._outside].sum()
        if share <= 0.5 or any(map(self._is_column, found)):  # a margin holds little else
            return []
        return notes if self._are_set_apart(notes) and not self._are_speakers(notes) else []

    def _stands_beside_text(self, items: list[int]) -> bool:
        """A running head doesn't, nor a caption, nor the end of text that crosses the margin."""
        plan, (_, top, _, bottom) = self._plan, box_around(self._boxes[items])
        pictures = self._pictures[self._pictures[:, LEFT] < self._edge - GUTTER]
        for others, reach in (self._boxes[self._crossing], GUTTER), (pictures, 2 * LEADING):
            if ((others[:, TOP] < bottom + reach) & (top - reach < others[:, BOTTOM])).any():
                return False
        index = self._line_beside(min(items, key=self._y.item))
        line, kinds = self._lines[index], self._grouping.kinds
        return (
            top - LEADING < self._levels[index] < bottom + LEADING
            and plan.spreads[line[0]] < HEADLINE * plan.spread
            and not all(kinds[item] in FURNITURE for item in (*items, *line))
        )

    def _is_column(self, note: Note) -> bool:
        width = np.ptp(self._boxes[note.items][:, [LEFT, RIGHT]])
        return bool(width > NARROW * self._measure or len(note.rows) > LONGEST_NOTE)

    def _is_phrase(self, note: Note) -> bool:
        """And not a list's mark, an amount or a form's label."""
        texts = [self._plan.texts[item] for item in note.items]
        marks = punctuation().speaker_marks
        if texts[-1].endswith(marks) or self._plan.texts[note.beside].startswith(marks):
            return False
        return any(len(_LETTER.findall(text)) > 1 and not is_list_mark(text) for text in texts)

    def _are_speakers(self, notes: list[Note]) -> bool:
        """They come again, and notes don't."""
        texts = self._plan.texts
        counts = Counter(texts[item] for note in notes for item in note.items)
        names = {texts[note.items[0]] for note in notes}
        return 2 * sum(counts[name] for name in names if counts[name] > 1) > counts.total()

    def _are_set_apart(self, notes: list[Note]) -> bool:
        """A label or a speaker is one line in the text's size, and opens what stands beside it."""
        size, usual = (
            weighted_median(self._plan.spreads[items], self._widths[items])
            for items in ([item for note in notes for item in note.items], self._column)
        )
        lines = [self._line_beside(note.rows[0][0]) for note in notes]
        if np.median([self._widths[self._lines[line]].sum() for line in lines]) < LONG_LINE:
            return False
        if max(size / usual, usual / size) > OTHER_SIZE:
            return True
        if sum(len(note.rows) for note in notes) == 1 and len(self._crossing):
            return False  # where other lines reach as far, it is the end of a ragged one
        mid_sentence = np.append(False, self._runs_on)[lines]
        is_wrapped = np.array([len(note.rows) > 1 for note in notes])
        apart = mid_sentence | (self._runs_on[lines] & (is_wrapped | self._is_right))
        return bool(apart.mean() > 0.5)

    def _is_in_table(self, notes: list[Note]) -> bool:
        """Notes and their text look like two columns of a table, but have no rules between rows."""
        items, across = {note.rows[0][0] for note in notes}, self._plan.across
        for table in tables_of(self._grouping):
            if any(items.intersection(cell.items) for cell in table.cells):
                x, y = centres(across).T
                left, top, right, bottom = table.box
                is_ruled = ((left < x) & (x < right) & (top < y) & (y < bottom)).any()
                if is_ruled or max(cell.column for cell in table.cells) > 1:
                    return True
        return False
