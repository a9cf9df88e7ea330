"""One page's parts, and what is needed to tell whether its paragraphs go on in others."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from horof_writers.flow.furniture import RUNNING
from horof_writers.flow.lines import (
    ends_in_pause,
    inlines_of,
    is_justified,
    kept_breaks,
    opens_item,
)
from horof_writers.flow.notes import opening_mark, split_notes, tied
from horof_writers.flow.parts import Figure, Grid, Inline, Passage, plain
from horof_writers.flow.upright import Row, Upright, usual_height
from ocr_core import Block, Role, Table
from ocr_core.language import Glue

INDENT = 0.6  # text heights, at least
CENTRED = 0.03  # of the column's width, by which a centred block's two insets may differ
SMALL = 0.93  # of the body's height; notes so small are footnotes even if no mark is found
FOOT = 0.6  # of the page's height, below which a numbered block may be a footnote


@dataclass(frozen=True, eq=False)
class Placed:
    """A passage with its lines, and the edges of its column."""

    passage: Passage
    rows: list[Row]
    left: float
    right: float
    is_verse: bool
    fixed: bool = False  # as its block is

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

    def parts(self) -> list[Placed | Grid | Figure]:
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
        return self._with_notes_tied(parts)

    def _rows(self, block: Block) -> list[Row]:
        return [row for row in self._sheet.rows(block) if row not in self._dropped]

    @cached_property
    def _spans(self) -> list[tuple[list[Row], float, float]]:
        every = filter(None, map(self._rows, self._sheet.page.blocks))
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
        left, right = self._column(rows)
        role = Role.PARAGRAPH if block.role in RUNNING else block.role
        is_item = block.fixed or len(rows) == 1 or opens_item(rows[0].line.text)
        if role == Role.LIST_ITEM and not is_item:
            role = Role.PARAGRAPH
        is_heading = role == Role.HEADING
        breaks = [False] * (len(rows) - 1) if is_heading else kept_breaks(rows, right)
        insets = np.array([(row.left - left, right - row.right) for row in rows])
        centred = abs(np.diff(insets)).max() < CENTRED * (right - left) + rows[0].height / 2
        level = block.level if block.fixed else self._level(usual_height(rows))
        passage = Passage(
            role,
            inlines_of(rows, breaks, self._glue),
            max(level, 1) if is_heading else 0,
            bool(centred and insets.max() > 2 * rows[0].height),
        )
        return Placed(passage, rows, left, right, bool(breaks) and all(breaks), block.fixed)

    def _grid(self, table: Table) -> Grid:
        rows = [[(cell, self._cell_text(block)) for cell, block in row] for row in table.rows]
        widths = np.zeros(table.shape[1])
        cells = [(cell, block) for row in table.rows for cell, block in row]
        for cell, block in sorted(cells, key=lambda pair: -pair[0].columns):
            left, _, right, _ = self._sheet.around(block.outline or block.box.corners)
            widths[cell.column : cell.column + cell.columns] = (right - left) / cell.columns
        widths = widths.clip(1)
        landscape = widths.sum() > self._sheet.extent[3] - self._sheet.extent[1]
        return Grid(rows, (widths / widths.sum()).tolist(), self._sheet.page.number, landscape)

    def _cell_text(self, block: Block) -> list[Inline]:
        if not (rows := self._sheet.rows(block)):
            return []
        return inlines_of(rows, kept_breaks(rows, max(row.right for row in rows)), self._glue)

    def _figure(self, block: Block) -> Figure:
        left, _, right, _ = self._sheet.around(block.outline or block.box.corners)
        width = (right - left) / max(np.ptp(self._sheet.margins), right - left, 1)
        return Figure(self._sheet.page, block, self._sheet.turns, float(width))

    def _with_notes_tied(self, parts: list[Placed | Grid | Figure]) -> list[Placed | Grid | Figure]:
        """A block at the foot that opens with a mark is a footnote if the text above has it."""
        candidates = self._footnote_candidates(parts)
        texts = [text for part in parts if part not in candidates for text in _texts(part)]
        is_small = all(usual_height(c.rows) < SMALL * self._sheet.body_height for c in candidates)
        result: list[Placed | Grid | Figure] = []
        for part in parts:
            if not (isinstance(part, Placed) and part in candidates):
                result.append(part)
                continue
            sure = part.passage.role == Role.FOOTNOTE
            notes = list(split_notes(part.passage.inlines))
            loose = [
                note for mark, note in notes if not (mark and tied(mark, note, texts, sure=sure))
            ]
            if len(loose) == len(notes) and not (sure or is_small):
                result.append(part)
            else:
                result += [replace(part, passage=Passage(Role.FOOTNOTE, note)) for note in loose]
        return result

    def _footnote_candidates(self, parts: list[Placed | Grid | Figure]) -> list[Placed]:
        placed = [part for part in parts if isinstance(part, Placed)]
        top, bottom = self._sheet.extent[1::2]
        found = [part for part in placed if part.passage.role == Role.FOOTNOTE]
        last = [part for part in placed if part not in found]
        while len(last) > 1 and (part := last.pop()).passage.role != Role.HEADING:
            is_low = part.rows[0].y > top + FOOT * (bottom - top)
            if part.fixed or not (is_low and opening_mark(plain(part.passage.inlines))):
                break
            found.append(part)
        return found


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
