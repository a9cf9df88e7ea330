"""A page's paragraphs as they are printed, before the document's styles are known."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from horof_structure.abreast import Text, with_rows_shared
from horof_structure.blanks import with_blanks
from horof_structure.breaks import SetLine, Start, starts_of
from horof_structure.edges import RUNNING
from horof_structure.figures import labels_in
from horof_structure.frames import Frame, frames_of
from horof_structure.gaps import is_gap
from horof_structure.upright import Row, Upright, usual_size
from ocr_core import Array, Block, Role, Table

INDENT = 0.7  # ems, at least
ASIDES = (Role.CAPTION, Role.FOOTNOTE, Role.MARGIN_NOTE)
CROWDED = 4  # columns on a page; in a newspaper, what stands side by side is unrelated


@dataclass(frozen=True, eq=False)
class Draft:
    """A paragraph, or the lines of a stanza or an address."""

    block: Block  # that of its first line
    pieces: list[list[Row]]  # the lines of each stretch that runs on
    frame: Frame
    is_aside: bool = False  # a paragraph may go on past it

    @cached_property
    def rows(self) -> list[Row]:
        return [row for piece in self.pieces for row in piece]

    @cached_property
    def size(self) -> float:
        return usual_size(self.rows)

    @cached_property
    def looks(self) -> Array:
        """The shares of it that are bold, italic and underlined."""
        lengths = [len(row.text) + 1 for row in self.rows]
        return np.average([row.looks for row in self.rows], axis=0, weights=lengths)

    @property
    def is_indented(self) -> bool:
        first, *others = self.pieces[0]
        return first.left - (others[0].left if others else self.frame.left) > INDENT * first.size


class _Aside(NamedTuple):
    text: Text


Content = Draft | Table | Block  # a block is a picture


class PageDrafts:
    def __init__(self, sheet: Upright, dropped: Collection[int] = ()) -> None:
        """`dropped` are places among the page's lines."""
        self.sheet, self._dropped = sheet, {sheet.all_rows[index] for index in dropped}
        every = (sheet.rows(block) for block in sheet.page.blocks)
        drops = [(b.y - a.y) / b.size for rows in every for a, b in pairwise(rows) if b.y > a.y]
        self.pitch = median(drops) if drops else 1.5  # in ems
        self._blanks, self._lone_rules = with_blanks(sheet, sheet.level_rows)
        pictures = [block for _, block in sheet.page.insets if block.role == Role.PICTURE]
        self._pictures = [sheet.around(picture.box.corners) for picture in pictures]
        self.labels = {id(picture): labels_in(picture, sheet) for picture in pictures}
        self._labels = {row for rows in self.labels.values() for row in rows}

    def rows(self, block: Block) -> list[Row]:
        """A running line leaves its gaps behind."""
        rows = (row for row in self.sheet.rows(block) if row not in self._labels)
        kept = (_gaps_of(r) if r in self._dropped else self._blanks.get(r, r) for r in rows)
        return [row for row in kept if row.line.words]

    @cached_property
    def texts(self) -> dict[int, Text]:
        """Those of the body, by the identity of their blocks."""
        blocks = (block for block in self.sheet.page.blocks if not block.cell)
        own = [(b, rows) for b in blocks if (rows := self.rows(b)) and not _is_beside(b, rows)]
        tables = [self.sheet.around(table.box.corners) for table in self.sheet.page.tables]
        inner = [rows for block, rows in own if block.role not in RUNNING]
        frames = iter(frames_of(inner, np.array(tables), self.sheet.body_size))
        whole = Frame(*self.sheet.margins)
        return {
            id(b): Text(b, rows, whole if b.role in RUNNING else next(frames)) for b, rows in own
        }

    @cached_property
    def runs(self) -> list[list[SetLine] | _Aside | Table | Block]:
        """The lines of each stretch of the body's text, and what stands between those."""
        parts: list[Text | _Aside | Table | Block] = []
        for part in self.sheet.page.contents:
            if isinstance(part, Table):
                rows = [row for cell in part.cells for row in self.sheet.rows(cell)]
                parts += [] if rows and self._labels.issuperset(rows) else [part]
            elif part.role == Role.PICTURE:
                parts.append(part)
            elif (text := self.texts.get(id(part))) and not _stands_alone(text):
                parts.append(text)
            elif rows := self.rows(part):
                frame = text.frame if text else Frame(*_extent(rows), is_whole=False)
                parts.append(_Aside(Text(part, rows, frame)))
        is_crowded = len({text.frame for text in self.texts.values()}) > CROWDED
        runs: list[list[SetLine] | _Aside | Table | Block] = []
        for is_text, group in groupby(parts, lambda part: isinstance(part, Text)):
            own = list(group)
            texts = [each for each in own if isinstance(each, Text)]
            shared = texts if is_crowded else with_rows_shared(texts)
            lines = [self._set(row, text) for text in shared for row in text.from_its_start().rows]
            runs += (
                [self._with_rules(lines)]
                if is_text
                else [e for e in own if not isinstance(e, Text)]
            )
        return runs

    def _set(self, row: Row, text: Text) -> SetLine:
        """A line that ends at a picture is as long as it can be."""
        beside = [box[0] for box in self._pictures if box[1] < row.y < box[3] and row.left < box[0]]
        edge = max(min(beside, default=np.inf) - row.size, row.right)
        return SetLine(row, text.block, text.frame, min(edge, text.frame.right))

    def _with_rules(self, lines: list[SetLine]) -> list[SetLine]:
        """A line to write on, or one that divides the text, stays between the lines round it."""
        for rule in self._lone_rules:
            (left, right), slack = rule.reach, rule.size
            for index, (before, line) in enumerate(pairwise(lines), 1):
                is_inside = line.frame.left - slack < left and right < line.frame.right + slack
                if is_inside and before.row.y < rule.y < line.row.y and before.frame == line.frame:
                    lines.insert(index, line._replace(row=rule, block=Block(())))
                    break
        return lines

    def _aside(self, text: Text) -> Draft:
        is_one = text.block.role in ASIDES  # footnotes are told apart by their marks
        text = text.from_its_start()
        return Draft(text.block, [text.rows] if is_one else self.pieces(text), text.frame, True)

    def pieces(self, text: Text) -> list[list[Row]]:
        """The stretches of one block that run on."""
        lines = [self._set(row, text) for row in text.rows]
        return [piece for draft in self._drafts(lines) for piece in draft.pieces]

    def _drafts(self, lines: Sequence[SetLine]) -> Iterator[Draft]:
        starts = starts_of(lines, self.pitch)
        for index, (upper, lower) in enumerate(pairwise(lines), 1):
            if lower.row.starts and upper.row.starts and lower.row.direction != upper.row.direction:
                starts[index] = Start.PARAGRAPH
        cuts = [index for index, start in enumerate(starts) if start == Start.PARAGRAPH]
        for first, end in pairwise([*cuts, len(lines)]):
            own = [index for index in range(first, end) if starts[index] != Start.FLOW]
            pieces = [[line.row for line in lines[a:b]] for a, b in pairwise([*own, end])]
            yield Draft(lines[first].block, pieces, lines[first].frame)

    @cached_property
    def contents(self) -> list[Content]:
        contents: list[Content] = []
        for run in self.runs:
            if isinstance(run, list):
                contents += self._drafts(run)
            else:
                contents.append(self._aside(run.text) if isinstance(run, _Aside) else run)
        return contents

    def box(self, content: Content) -> Array:
        if not isinstance(content, Draft):
            return self.sheet.around(content.box.corners)
        (left, right), first, last = _extent(content.rows), content.rows[0], content.rows[-1]
        reach = self.pitch / 2
        return np.array([left, first.y - reach * first.size, right, last.y + reach * last.size])


def _is_beside(block: Block, rows: Sequence[Row]) -> bool:
    return block.role == Role.MARGIN_NOTE or bool(rows[0].turned)


def _stands_alone(text: Text) -> bool:
    """A short line at the page's edge stays in the text, but not in the middle of a sentence."""
    left, right = _extent(text.rows)
    is_stray = text.block.role in RUNNING and right - left < 0.8 * text.frame.width
    return is_stray or text.block.role in ASIDES


def _extent(rows: Sequence[Row]) -> tuple[float, float]:
    return min(row.reach[0] for row in rows), max(row.reach[1] for row in rows)


def _gaps_of(row: Row) -> Row:
    own = row.part([index for index, word in enumerate(row.line.words) if is_gap(word)])
    return replace(own, blanks=())
