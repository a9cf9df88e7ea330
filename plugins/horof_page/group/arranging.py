"""Puts the pieces that were read into blocks, in reading order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from horof_page.find.findings import Findings, Piece
from horof_page.group.cells import ruled_sides
from horof_page.group.columns import Passage, columns_of
from horof_page.group.cuts import overlapping
from horof_page.group.levelling import Levelling
from horof_page.group.margins import Note, margin_notes
from horof_page.group.pieces import Grouping
from horof_page.group.plan import box_around
from horof_page.group.stories import Continuity, in_reading_order
from horof_page.group.tables import tables_of
from horof_page.kinds import Kind
from horof_page.model import LayoutModel
from ocr_core import Array, Block, Cell, Picture, Polygon, Region, Role
from ocr_core.kit.results import direction_of

HEADING_STEP = 1.18  # a heading this much smaller than another is of the next level
LOWEST_HEADING = 4


class Text(NamedTuple):
    """A piece, and what it reads as."""

    piece: Piece
    region: Region
    text: str
    is_sideways: bool = False  # its piece is then only a level stand-in, to hold its place


class Entry(NamedTuple):
    """A block, and the regions of each of its lines. Tables get their numbers last."""

    block: Block
    lines: list[list[Region]]


class Order(NamedTuple):
    """A page's structure, before its blocks have their lines."""

    regions: Sequence[Region]  # in reading order; each one's `block` is a place in `blocks`
    blocks: Sequence[Block]
    unread: Sequence[Polygon]  # text for which there is no region
    cut_off: Sequence[Polygon]  # lines that are left out, as part of a facing page


class Grouped:
    """Texts that run one way on a page, with the rules and pictures among them."""

    def __init__(
        self, picture: Picture, found: Findings, texts: Sequence[Text], model: LayoutModel
    ) -> None:
        self._picture, self._found, self._texts, self._model = picture, found, texts, model
        self._mirrored = direction_of("".join(text.text for text in texts)) == "rtl"
        pieces = [text.piece for text in texts]
        self._levelling = Levelling(replace(found, pieces=pieces), mirrored=self._mirrored)
        self._plan = self._levelling.plan([text.text for text in texts], picture)
        self._grouping = Grouping.of(self._plan, model.pieces)

    def sideways_cells(self) -> set[Region]:
        """The sideways texts that are cells of a level table, and no table of their own."""
        cells = set()
        for table in tables_of(self._grouping):
            texts = [self._texts[item] for cell in table.cells for item in cell.items]
            sideways = {text.region for text in texts if text.is_sideways}
            if 2 * len(sideways) <= len(texts):
                cells |= sideways
        return cells

    def entries(self, continuity: Continuity | None) -> tuple[list[Entry], list[Polygon]]:
        """And the outlines of the lines that are left out, as a facing page's."""
        if not (notes := margin_notes(self._grouping)):
            return self._in_order(continuity)
        # The networks would take a note for a part of the line beside it, so they look again.
        apart = {item for note in notes for item in note.items}
        rest = [text for item, text in enumerate(self._texts) if item not in apart]
        body = Grouped(self._picture, self._found, rest, self._model)
        entries, cut_off = body._in_order(continuity)
        return self._with_notes(entries, notes), cut_off

    def _with_notes(self, entries: list[Entry], notes: list[Note]) -> list[Entry]:
        """Each before the block that it stands beside. A block's line numbers are one note."""
        places = {
            region: start_of(entries, index)
            for index, entry in enumerate(entries)
            for line in entry.lines
            for region in line
        }
        before: list[list[Note]] = [[] for _ in range(len(entries) + 1)]
        for note in notes:
            own = before[places.get(self._texts[note.beside].region, -1)]
            if note.is_number and own and own[-1].is_number:
                note = note._replace(rows=own.pop().rows + note.rows)
            own.append(note)
        result = []
        for index, own in enumerate(before):
            result += [Entry(Block((), Role.MARGIN_NOTE), self._lines(note.rows)) for note in own]
            result += entries[index : index + 1]
        return result

    def _in_order(self, continuity: Continuity | None) -> tuple[list[Entry], list[Polygon]]:
        columns, facing = columns_of(self._grouping)
        columns = in_reading_order(self._plan, columns, self._model.columns, continuity)
        entries = self._spelled([passage for column in columns for passage in column.passages])
        return list(entries), [self._outline(self._plan.around(line)) for line in facing]

    def _spelled(self, passages: list[Passage]) -> Iterator[Entry]:
        levels = self._heading_levels([p for p in passages if p.kind == Kind.HEADING])
        for passage in passages:
            if passage.table:
                for slot in passage.table.cells:
                    cell = Cell(0, slot.row, slot.column, slot.rows, slot.columns)
                    outline, borders = self._outline(slot.box), ruled_sides(self._plan, slot.box)
                    block = Block((), Role.CELL, cell=cell, outline=outline, borders=borders)
                    yield Entry(block, self._lines_of_cell(slot.items))
            elif passage.kind == Kind.PICTURE:
                yield Entry(Block((), Role.PICTURE, outline=self._outline(passage.box)), [])
            else:
                role = Role.PARAGRAPH if passage.kind == Kind.QUOTE else Role[passage.kind.name]
                lines = self._lines(passage.rows)
                if passage.initial is not None and self._mirrored:
                    lines[0].append(self._texts[passage.initial].region)
                elif passage.initial is not None:
                    initial = self._texts[passage.initial].region
                    lines[0][:1] = initial, replace(lines[0][0], continues=True)
                yield Entry(Block((), role, levels.get(passage, 0)), lines)

    def _lines(self, rows: list[list[int]]) -> list[list[Region]]:
        """Each from left to right."""
        way = -1 if self._mirrored else 1
        return [[self._texts[item].region for item in row[::way]] for row in rows]

    def _lines_of_cell(self, items: list[int]) -> list[list[Region]]:
        level = [item for item in items if not self._texts[item].is_sideways]
        sideways = [self._texts[item].region for item in items if item not in level]
        return _in_lines(sideways) + self._lines(self._grouping.rows(level))

    def _outline(self, box: Array) -> Polygon:
        corners = corners_of(box.reshape(2, 2))[[1, 0, 3, 2] if self._mirrored else slice(None)]
        return polygon_of(self._picture, self._levelling.on_page(corners))

    def _heading_levels(self, headings: list[Passage]) -> dict[Passage, int]:
        spreads = self._plan.spreads
        sizes = {heading: np.median(spreads[np.concatenate(heading.rows)]) for heading in headings}
        levels, level, largest = {}, 0, np.inf
        for heading in sorted(sizes, key=lambda heading: -sizes[heading]):
            if sizes[heading] * HEADING_STEP < largest:
                level, largest = level + 1, sizes[heading]
            levels[heading] = min(level, LOWEST_HEADING)
        return levels


def start_of(entries: list[Entry], index: int) -> int:
    """The place of a cell's table, or of any other block."""
    while not _opens(entries[index].block):
        index -= 1
    return index


def _opens(block: Block) -> bool:
    return not block.cell or block.cell.row == block.cell.column == 0


def _in_lines(regions: list[Region]) -> list[list[Region]]:
    """Regions that lie in any one direction, line by line."""
    if not regions:
        return []
    along, down = regions[0].top[-1] - regions[0].top[0], regions[0].bottom[0] - regions[0].top[0]
    starts = np.array([region.top[0] + region.bottom[0] for region in regions]) / 2
    x, y = starts @ along, starts @ down / (down @ down)  # y in heights of a line
    lines = overlapping(y, y + 0.4)
    return [[regions[index] for index in line[x[line].argsort()]] for line in lines]


def numbered(
    entries: Sequence[Entry], unread: Sequence[Polygon], cut_off: Sequence[Polygon]
) -> Order:
    """With the regions counted by block and line, and the tables from 1."""
    lines = ((index, line) for index, entry in enumerate(entries) for line in entry.lines)
    regions = [
        replace(region, block=block, line=number)
        for number, (block, line) in enumerate(lines)
        for region in line
    ]
    blocks, tables = [], 0
    for block, _ in entries:
        if cell := block.cell:
            tables += _opens(block)
            block = replace(block, cell=cell._replace(table=tables))
        blocks.append(block)
    return Order(regions, blocks, unread, cut_off)


def corners_of(points: Array) -> Array:
    left, top, right, bottom = box_around(np.tile(points, 2))
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]])


def polygon_of(picture: Picture, points: Array) -> Polygon:
    return tuple((x, y) for x, y in picture.locate(points).round().astype(int).tolist())
