"""A table as a grid. Along axis 0 lie its rows, and along axis 1 its columns."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from horof_review.editing.blocks import Spot, run_of, text_block
from ocr_core import Block, Box, Cell, Line, Polygon, Role, Table, UsageError


def _cell(block: Block) -> Cell:
    if not block.cell:
        raise UsageError("select a cell of a table first")
    return block.cell


def _reach(block: Block, axis: int) -> range:
    _, *numbers = _cell(block)
    return range(numbers[axis], numbers[axis] + numbers[axis + 2])


def _reaching(block: Block, axis: int, start: int, stop: int) -> Block:
    table, *numbers = _cell(block)
    numbers[axis], numbers[axis + 2] = start, stop - start
    return replace(block, cell=Cell(table, *numbers))


def _share(block: Block, axis: int, start: float, stop: float) -> Polygon:
    """Of its outline."""
    corners = np.array(block.outline if len(block.outline) == 4 else block.box.corners)
    a, b, c, d = corners[[0, 3, 2, 1]] if axis == 0 else corners
    cut = np.array(
        [a + start * (b - a), a + stop * (b - a), d + stop * (c - d), d + start * (c - d)]
    )
    cut = cut[[0, 3, 2, 1]] if axis == 0 else cut
    return tuple((x, y) for x, y in cut.round().astype(int).tolist())


def _put(blocks: list[Block], at: Spot, cells: Iterable[Block]) -> None:
    blocks[run_of(blocks, at)] = sorted(cells, key=_cell)


def insert(blocks: list[Block], at: Spot, axis: int, after: bool) -> None:
    """A row or a column, whose cells take half the outline of their neighbours."""
    own = _reach(blocks[at.block], axis)
    new, cells = own.stop if after else own.start, []
    for block in blocks[run_of(blocks, at)]:
        reach = _reach(block, axis)
        moved = _reaching(
            block, axis, reach.start + (reach.start >= new), reach.stop + (reach.stop > new)
        )
        if (reach.stop if after else reach.start) == new:
            halves = _share(block, axis, 0, 0.5), _share(block, axis, 0.5, 1)
            empty = replace(_reaching(block, axis, new, new + 1), lines=(), outline=halves[after])
            moved = replace(moved, outline=halves[not after])
            cells += _parted(empty, 1 - axis)
        cells.append(moved)
    _put(blocks, at, cells)


def delete(blocks: list[Block], at: Spot, axis: int) -> None:
    """A row or a column. Cells that span it stay."""
    gone, cells = _reach(blocks[at.block], axis).start, []
    for block in blocks[run_of(blocks, at)]:
        reach = _reach(block, axis)
        start, stop = reach.start - (reach.start > gone), reach.stop - (reach.stop > gone)
        cells += [_reaching(block, axis, start, stop)] * (start < stop)
    _put(blocks, at, cells)


def merge(blocks: list[Block], at: Spot, axis: int) -> None:
    """With the cell below, or to the right."""
    own, cells = blocks[at.block], blocks[run_of(blocks, at)]
    reach, across = _reach(own, axis), _reach(own, 1 - axis)
    level = (block for block in cells if _reach(block, 1 - axis) == across)
    if not (other := next((b for b in level if _reach(b, axis).start == reach.stop), None)):
        raise UsageError("there is no cell of the same size there")
    first, last = _share(own, 0, 0, 1), _share(other, 0, 0, 1)
    outline = (first[0], (first, last)[axis][1], last[2], (last, first)[axis][3])
    both = replace(own, lines=own.lines + other.lines, outline=outline)
    merged = _reaching(both, axis, reach.start, _reach(other, axis).stop)
    _put(blocks, at, [merged, *(b for b in cells if b is not own and b is not other)])


def unmerge(blocks: list[Block], at: Spot) -> None:
    own = blocks[at.block]
    parts = [cell for row in _parted(own, 0) for cell in _parted(row, 1)]
    if len(parts) == 1:
        raise UsageError("this cell is not a merged one")
    _put(blocks, at, [*parts, *(b for b in blocks[run_of(blocks, at)] if b is not own)])


def _parted(block: Block, axis: int) -> list[Block]:
    """One cell for each row or column that it spans. The first keeps the text."""
    reach = _reach(block, axis)
    return [
        replace(
            _reaching(block, axis, start, start + 1),
            lines=() if index else block.lines,
            outline=_share(block, axis, index / len(reach), (index + 1) / len(reach)),
        )
        for index, start in enumerate(reach)
    ]


def start_typing(blocks: list[Block], at: Spot) -> None:
    """Gives an empty cell a line."""
    _cell(block := blocks[at.block])
    blocks[at.block] = replace(block, lines=block.lines or (Line((), _share(block, 0, 0, 1)),))


def from_text(blocks: list[Block], at: Spot) -> None:
    """Each line becomes a row: of the table just before, or else of a new one."""
    lines, cells = text_block(blocks, at.block).lines, []
    if at.block and (before := blocks[at.block - 1].cell):
        table = before.table
        rows, columns = Table(tuple(blocks[run_of(blocks, Spot(at.block - 1))])).shape
    else:
        table, rows, columns = len(blocks) + 1, 0, 1
    for row, line in enumerate(lines, rows):
        place = Cell(table, row, 0, 1, columns)
        cells += _parted(Block((line,), Role.CELL, cell=place, outline=_around(line)), 1)
    blocks[at.block : at.block + 1] = cells


def _around(line: Line) -> Polygon:
    """Four corners, from the same one as the line's own polygon."""
    points, half = line.polygon, len(line.polygon) // 2
    if half < 2:
        return Box.around(points).corners
    return points[0], points[half - 1], points[half], points[-1]


def to_text(blocks: list[Block], at: Spot) -> None:
    """Each row becomes a paragraph."""
    _cell(blocks[at.block])
    rows = Table(tuple(blocks[run := run_of(blocks, at)])).rows
    blocks[run] = [Block(tuple(line for _, cell in row for line in cell.lines)) for row in rows]


def renumbered(blocks: Sequence[Block]) -> list[Block]:
    """With the tables counted from 1 again."""
    tables = list(dict.fromkeys(block.cell.table for block in blocks if block.cell))
    return [
        replace(b, cell=b.cell._replace(table=tables.index(b.cell.table) + 1)) if b.cell else b
        for b in blocks
    ]
