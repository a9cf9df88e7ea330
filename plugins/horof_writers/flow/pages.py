"""One page's parts, and what is needed to tell whether its paragraphs go on in others."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median_low

import numpy as np

from horof_writers.flow.edges import RUNNING
from horof_writers.flow.gaps import is_gap
from horof_writers.flow.lines import (
    continue_with,
    ends_in_pause,
    inlines_of,
    is_justified,
    kept_breaks,
    opens_item,
)
from horof_writers.flow.notes import opening_mark, split_notes, tied
from horof_writers.flow.parts import Figure, Gap, Grid, Inline, Passage, plain
from horof_writers.flow.upright import Row, Upright, usual_height
from ocr_core import Block, Role, Table, Word
from ocr_core.kit.results import Glue

INDENT = 0.6  # text heights, at least
CENTRED = 0.03  # of the column's width, by which a centred block's two insets may differ
SMALL = 0.93  # of the body's height; only print so small may be a footnote without that role
FULL = 0.2  # of its column's width, that a line may leave empty and still go on
_ASIDES = (Role.CAPTION, Role.FOOTNOTE, Role.MARGIN_NOTE)
FOOT = 0.6  # of the page's height, below which a numbered block may be a footnote


@dataclass(frozen=True, eq=False)
class Placed:
    """A passage with its lines, and the edges of its column."""

    passage: Passage
    rows: list[Row]
    left: float
    right: float
    is_verse: bool
    glue: Glue  # of its page
    fixed: bool = False  # as its block is
    is_aside: bool = False  # a paragraph may go on past it

    @property
    def is_indented(self) -> bool:
        first, *others = self.rows
        left = others[0].left if others else self.left
        return first.left - left > INDENT * first.height


class PageParts:
    def __init__(
        self, sheet: Upright, dropped: Collection[int], level: Callable[[float], int], glue: Glue
    ) -> None:
        """`dropped` are places among the page's lines; `level` is a heading's, by its height."""
        self._sheet, self._level, self._glue = sheet, level, glue
        self._dropped = {sheet.all_rows[index] for index in dropped}
        self.unfinished_note: list[Inline] | None = None  # known once the parts are made

    def parts(self, unfinished_note: list[Inline] | None) -> list[Placed | Grid | Figure]:
        """The note that the page before left unfinished gets the rest of its text."""
        parts: list[Placed | Grid | Figure] = []
        for part in self._sheet.page.contents:
            if isinstance(part, Table):
                parts.append(self._grid(part))
            elif part.role == Role.PICTURE:
                parts.append(self._figure(part))
            elif rows := self._rows(part):
                parts.append(self._placed(part, rows))
        for index in reversed(range(len(parts) - 1)):
            placed = parts[index]
            if isinstance(placed, Placed) and _heads(placed, parts[index + 1]):
                level = self._level(placed.rows[0].height)
                heading = replace(placed.passage, role=Role.HEADING, level=level)
                parts[index] = replace(placed, passage=heading)
        return self._with_notes_tied(parts, unfinished_note)

    def _rows(self, block: Block) -> list[Row]:
        """A running line leaves its gaps behind."""
        rows = (_gaps_of(row) if row in self._dropped else row for row in self._sheet.rows(block))
        return [row for row in rows if row.line.words]

    @cached_property
    def _spans(self) -> list[tuple[list[Row], float, float]]:
        blocks = (block for block in self._sheet.page.blocks if block.role != Role.MARGIN_NOTE)
        every = (rows for rows in map(self._rows, blocks) if rows and not rows[0].turned)
        return [(rows, min(r.left for r in rows), max(r.right for r in rows)) for rows in every]

    @cached_property
    def _columns(self) -> list[tuple[float, float]]:
        return [(left, right) for rows, left, right in self._spans if is_justified(rows)]

    def _column(self, rows: list[Row]) -> tuple[float, float]:
        """Its edges: those of justified text above or below, or else the page's."""
        left, right = min(row.left for row in rows), max(row.right for row in rows)
        slack, top, bottom = rows[0].height, rows[0].y, rows[-1].y
        around = [(a, b) for a, b in self._columns if a - slack < left and right < b + slack]
        if around:
            return min(around, key=lambda edges: edges[1] - edges[0])
        beside = [
            (a, b) for others, a, b in self._spans if others[0].y < bottom and top < others[-1].y
        ]
        page_left, page_right = self._sheet.margins
        return (
            left if any(b < left for _, b in beside) else page_left,
            right if any(a > right for a, _ in beside) else page_right,
        )

    def _placed(self, block: Block, rows: list[Row]) -> Placed:
        is_beside = block.role == Role.MARGIN_NOTE or bool(rows[0].turned)
        own = min(row.left for row in rows), max(row.right for row in rows)
        left, right = own if is_beside else self._column(rows)
        role = Role.PARAGRAPH if block.role in RUNNING else block.role
        is_item = block.fixed or len(rows) == 1 or opens_item(rows[0].line.text)
        if role == Role.LIST_ITEM and not is_item:
            role = Role.PARAGRAPH
        is_heading = role == Role.HEADING
        is_title = is_heading or role == Role.MARGIN_NOTE
        breaks = [False] * (len(rows) - 1) if is_title else kept_breaks(rows, right)
        insets = np.array([(row.left - left, right - row.right) for row in rows])
        centred = abs(np.diff(insets)).max() < CENTRED * (right - left) + rows[0].height / 2
        level = block.level if block.fixed else self._level(usual_height(rows))
        passage = Passage(
            role,
            inlines_of(rows, breaks, self._glue, self._gap),
            max(level, 1) if is_heading else 0,
            bool(centred and insets.max() > 2 * rows[0].height),
        )
        # A short line at the page's edge stays in the text, but not in the middle of a sentence.
        is_stray = block.role in RUNNING and own[1] - own[0] < (1 - FULL) * (right - left)
        is_aside = is_beside or is_stray or role in _ASIDES
        is_verse = bool(breaks) and all(breaks)
        return Placed(passage, rows, left, right, is_verse, self._glue, block.fixed, is_aside)

    def _grid(self, table: Table) -> Grid:
        rows = [[(cell, self._cell_text(block)) for cell, block in row] for row in table.rows]
        turned = median_low([r.turned for b in table.cells for r in self._sheet.rows(b)] or [0])
        widths = np.zeros(table.shape[1])
        cells = [(cell, block) for row in table.rows for cell, block in row]
        for cell, block in sorted(cells, key=lambda pair: -pair[0].columns):
            left, _, right, _ = self._sheet.around(block.outline or block.box.corners, turned)
            widths[cell.column : cell.column + cell.columns] = (right - left) / cell.columns
        widths = widths.clip(1)
        landscape = bool(widths.sum() > min(self._sheet.extent[2:] - self._sheet.extent[:2]))
        return Grid(rows, (widths / widths.sum()).tolist(), self._sheet.page.number, landscape)

    def _cell_text(self, block: Block) -> list[Inline]:
        rows = self._sheet.rows(block)
        return self._text(rows, max(row.right for row in rows)) if rows else []

    def _text(self, rows: list[Row], margin: float) -> list[Inline]:
        return inlines_of(rows, kept_breaks(rows, margin), self._glue, self._gap)

    def _figure(self, block: Block) -> Figure:
        left, _, right, _ = self._sheet.around(block.outline or block.box.corners)
        width = (right - left) / max(np.ptp(self._sheet.margins), right - left, 1)
        return Figure(self._sheet.page, block, self._sheet.turns, float(width))

    def _gap(self, word: Word) -> Gap:
        _, top, _, bottom = self._sheet.around(word.polygon)
        picture = self._figure(Block((), Role.PICTURE, outline=word.polygon))
        return Gap(picture, float(bottom - top) / self._sheet.body_height)

    def _with_notes_tied(
        self, parts: list[Placed | Grid | Figure], unfinished: list[Inline] | None
    ) -> list[Placed | Grid | Figure]:
        """A note leaves its place only for its mark, or to finish a note that broke off."""
        candidates = self._footnote_candidates(parts)
        texts = [text for part in parts if part not in candidates for text in _texts(part)]
        result: list[Placed | Grid | Figure] = []
        for part in parts:
            if not (isinstance(part, Placed) and part in candidates):
                result.append(part)
                continue
            sure = part.passage.role == Role.FOOTNOTE
            notes, loose = split_notes(part.rows, part.right), []
            for rows in notes:
                mark, inlines = opening_mark(rows[0].line.words), self._text(rows, part.right)
                if mark and (note := tied(mark, inlines, texts, sure=sure)):
                    inlines = note.inlines
                elif unfinished and sure and not mark:
                    continue_with(unfinished, inlines, self._glue)
                    inlines = unfinished
                else:
                    loose.append(replace(part, passage=Passage(Role.FOOTNOTE, inlines), rows=rows))
                breaks_off = not ends_in_pause(plain(inlines)) and _is_full(rows[-1], part)
                self.unfinished_note = unfinished = inlines if breaks_off else None
            if len(loose) == len(notes) and not sure:
                self.unfinished_note = unfinished = None
                loose = [part]
            result += loose
        return result

    def _footnote_candidates(self, parts: list[Placed | Grid | Figure]) -> list[Placed]:
        """The layout's footnotes, and small print at the foot that opens with a mark."""
        placed = [part for part in parts if isinstance(part, Placed)]
        top, bottom = self._sheet.extent[1::2]
        found = [part for part in placed if part.passage.role == Role.FOOTNOTE]
        for part in reversed([part for part in placed if part not in found][1:]):
            is_low = part.rows[0].y > top + FOOT * (bottom - top)
            is_small = usual_height(part.rows) < SMALL * self._sheet.body_height
            if is_low and is_small and not part.fixed and opening_mark(part.rows[0].line.words):
                found.append(part)
            elif not part.is_aside:
                break
        return found


def _gaps_of(row: Row) -> Row:
    return row.part([index for index, word in enumerate(row.line.words) if is_gap(word)])


def _is_full(row: Row, part: Placed) -> bool:
    return part.right - row.right < FULL * (part.right - part.left)


def _heads(part: Placed, following: Placed | Grid | Figure) -> bool:
    """A centred line that opens prose is a heading, even if it is set like the body."""
    if not (isinstance(following, Placed) and part.passage.centred and len(part.rows) == 1):
        return False
    text = part.rows[0].line.text
    framed = text[0] == text[-1] and not text[0].isalnum()  # by ornaments
    is_title = framed or (text[0].isalnum() and not ends_in_pause(text))
    if part.fixed or part.passage.role not in (Role.PARAGRAPH, Role.LIST_ITEM) or not is_title:
        return False
    if following.passage.role == Role.HEADING:
        return framed
    return following.is_indented and not following.passage.centred


def _texts(part: Placed | Grid | Figure) -> Iterator[list[Inline]]:
    if isinstance(part, Placed):
        yield part.passage.inlines
    elif isinstance(part, Grid):
        yield from (inlines for row in part.rows for _, inlines in row)
