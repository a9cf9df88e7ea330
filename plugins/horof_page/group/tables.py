"""Where a page's tables are: in grids of rules, and where the graph network sees cells."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from horof_page.group.cells import Table, lattice
from horof_page.group.clusters import members
from horof_page.group.cuts import overlapping
from horof_page.group.pieces import Grouping
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, box_around, centres, meeting
from horof_page.kinds import Kind
from ocr_core import Array

TOUCH = 2.5  # spreads within which two rules meet
RULED_CELLS = 0.3  # the share of a grid's text that must look like cells; newspapers have rules too
OPEN_CELLS = 0.5
FULL = 0.85  # the share of its slots that a list fills, if it is a table as well
PROSE_LINES = 4  # a band of a grid with no columns and so many lines is a frame round prose


def tables_of(grouping: Grouping) -> list[Table]:
    plan = grouping.plan
    areas = [area for grid in _grids(grouping) for area in _bands_with_columns(grouping, *grid)]
    areas = [area for area in areas if _cell_share(grouping, _inside(grouping, area)) > RULED_CELLS]
    ruled = {item for area in areas for item in _inside(grouping, area)}
    for column in members(grouping.columns, list(range(plan.pieces))):
        free = [item for item in column if item not in ruled]
        # Rules may frame only a part of a table, such as its head.
        if len(free) > len(column) / 2 and _is_tabular(grouping, free):
            box = plan.around(column)
            touched = [
                area for area in areas if (area[:2] < box[2:]).all() and (box[:2] < area[2:]).all()
            ]
            areas = [area for area in areas if not any(area is each for each in touched)]
            areas.append(box_around(np.array([box, *touched])))
    areas = [part for area in areas for part in _abreast(grouping, area)]
    tables: list[Table] = []
    for area in sorted(areas, key=lambda area: np.prod(area[2:] - area[:2])):
        # A frame, or the edge of the paper, may go round tables.
        items = _inside(grouping, area)
        taken = (item for table in tables for cell in table.cells for item in cell.items)
        if set(items).isdisjoint(taken) and (table := lattice(grouping, items, area)):
            tables.append(table)
    return tables


def _abreast(grouping: Grouping, area: Array) -> list[Array]:
    """Two tables stand side by side where every rule breaks off, and each side has its columns."""
    plan, slack = grouping.plan, TOUCH * grouping.plan.spread
    middles = centres(plan.across)
    rules = plan.across[((area[:2] - slack < middles) & (middles < area[2:] + slack)).all(axis=1)]
    spans = np.vstack([rules, plan.boxes[_inside(grouping, area)]])
    groups = overlapping(spans[:, LEFT], spans[:, RIGHT]) if len(rules) > 3 else []
    if len(groups) < 2 or any((group < len(rules)).sum() < 2 for group in groups):
        return [area]
    parts = [
        np.array([spans[g, LEFT].min(), area[TOP], spans[g, RIGHT].max(), area[BOTTOM]])
        for g in groups
    ]
    has_columns = (
        (items := _inside(grouping, part)) and lattice(grouping, items, part) for part in parts
    )
    return parts if all(has_columns) else [area]


def _inside(grouping: Grouping, area: Array) -> list[int]:
    boxes = grouping.plan.boxes[: grouping.plan.pieces]
    points = centres(boxes)
    return np.flatnonzero(((area[:2] < points) & (points < area[2:])).all(axis=1)).tolist()


def _cell_share(grouping: Grouping, items: list[int]) -> float:
    return float(grouping.chances[items, Kind.CELL].mean()) if items else 0.0


def _is_tabular(grouping: Grouping, items: list[int]) -> bool:
    """Rows of a number, a text and an amount look like a list to the network, and are both."""
    cells, listed = grouping.chances[items][:, [Kind.CELL, Kind.LIST_ITEM]].mean(axis=0)
    if cells > OPEN_CELLS or cells + listed <= OPEN_CELLS:
        return bool(cells > OPEN_CELLS)
    if not (table := lattice(grouping, items, grouping.plan.around(items))):
        return False
    slots = np.max([(c.row + c.rows, c.column + c.columns) for c in table.cells], axis=0)
    return slots.min() > 2 and sum(bool(c.items) for c in table.cells) > FULL * slots.prod()


def _grids(grouping: Grouping) -> Iterator[tuple[Array, Array]]:
    """Rules that touch one another: those across and those down."""
    across, down = grouping.plan.across, grouping.plan.down
    slack = TOUCH * grouping.plan.spread
    labels = np.arange(len(across) + len(down))
    for index, meets in enumerate(meeting(across, down, slack)):
        touching = np.append(np.arange(len(across)) == index, meets)
        labels[np.isin(labels, labels[touching])] = labels[touching].min()
    for label in np.intersect1d(labels[: len(across)], labels[len(across) :]):
        yield across[labels[: len(across)] == label], down[labels[len(across) :] == label]


def _bands_with_columns(grouping: Grouping, across: Array, down: Array) -> Iterator[Array]:
    """A table may touch the frame of its page, and so one grid hold prose and several tables."""
    box, slack = box_around(np.concatenate([across, down])), TOUCH * grouping.plan.spread
    bands: list[Array] = []
    for top, bottom in pairwise(np.unique([box[TOP], *across[:, TOP], box[BOTTOM]])):
        if bottom - top < slack:
            continue
        middle = (top + bottom) / 2
        walls = down[(down[:, TOP] < middle) & (middle < down[:, BOTTOM]), LEFT]
        band = np.array([box[LEFT], top, box[RIGHT], bottom])
        items = _inside(grouping, band)
        divided = ((walls > box[LEFT] + slack) & (walls < box[RIGHT] - slack)).any()
        spans = len(walls) > 1 and len(items) < PROSE_LINES
        if divided or spans or _cell_share(grouping, items) > OPEN_CELLS:
            bands.append(band)
        elif bands:
            yield box_around(np.array(bands))
            bands = []
    if bands:
        yield box_around(np.array(bands))
