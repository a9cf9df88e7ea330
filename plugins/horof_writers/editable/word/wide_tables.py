"""Word opens no table of more than 63 columns."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

from horof_structure import Grid, Slot

MOST_COLUMNS = 63


def within_limit(grid: Grid) -> Iterator[Grid]:
    """The table, or equal parts of it from left to right."""
    columns = len(grid.widths)
    step = ceil(columns / ceil(columns / MOST_COLUMNS))
    for start in range(0, columns, step):
        widths = grid.widths[start : start + step]
        rows = [list(_between(row, start, start + step)) for row in grid.rows]
        yield replace(grid, rows=rows, widths=[each / sum(widths) for each in widths])


def _between(row: list[Slot], start: int, end: int) -> Iterator[Slot]:
    """A cell that is cut keeps its text in its first part."""
    for slot in row:
        cell = slot.cell
        left, right = max(cell.column, start), min(cell.column + cell.columns, end)
        if left < right:
            part = cell._replace(column=left - start, columns=right - left)
            yield slot._replace(cell=part, inlines=slot.inlines if left == cell.column else [])
