"""A table's rows, columns and spans, from its rules and from the blocks of text in it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

import numpy as np

from horof_page.group.clusters import members
from horof_page.group.cuts import overlapping
from horof_page.group.pieces import Grouping
from horof_page.group.plan import (
    BOTTOM,
    LEFT,
    RIGHT,
    TOP,
    Plan,
    box_around,
    centres,
    meeting,
    transposed,
)
from ocr_core import Array

# In spreads
SAME_BORDER = 2.6  # rules closer than this are one border; no text fits between them
COLUMN_GAP = 12.0  # no cell of an open table has a wider gap in it
OVERHANG = 1.6  # by which text may pass a border without spanning it
ACROSS = 0.7  # the share of a table's width that a rule covers if it crosses the table
FILLED = 0.35  # the least share of cells with text, in a table without rules between its columns
RULED, UNRULED = 0.5, 0.15  # the share of a slot's side that a rule covers, at least and at most


class Slot(NamedTuple):
    """A cell, and the pieces in it."""

    row: int
    column: int
    rows: int
    columns: int
    box: Array
    items: list[int]


class Table(NamedTuple):
    box: Array
    cells: list[Slot]  # row by row


class _Side(Enum):
    """What parts two slots."""

    RULE = auto()
    GAP = auto()  # on a border without rules; text may span it
    OPEN = auto()  # the border is ruled elsewhere, but not or hardly here
    LEFT_OUT = auto()  # the same in a table that is ruled all through, where it must be meant


@dataclass(frozen=True)
class _Borders:
    """Those between a table's rows, from its top to its bottom; or, transposed, its columns."""

    places: Array
    rules: list[Array]  # for each border, its rules; none if it is only a gap

    @property
    def all_ruled(self) -> bool:
        return len(self.rules) > 3 and all(map(len, self.rules[1:-1]))

    def side(self, border: int, start: float, end: float) -> _Side:
        rules = self.rules[border]
        if not len(rules):
            return _Side.GAP
        covered = (np.minimum(rules[:, RIGHT], end) - np.maximum(rules[:, LEFT], start)).clip(0)
        share = covered.sum() / (end - start)
        if share > RULED:
            return _Side.RULE
        return _Side.LEFT_OUT if self.all_ruled and share < UNRULED else _Side.OPEN

    def spanned(self, start: float, end: float, slack: float) -> range:
        slack = min(slack, (end - start) / 2)
        first, last = np.searchsorted(self.places[1:-1], [start + slack, end - slack])
        return range(first, last + 1)


def lattice(grouping: Grouping, items: list[int], area: Array) -> Table | None:
    """None if the area has no two columns, or its text is only scattered."""
    plan, spread = grouping.plan, grouping.plan.spread
    pieces = plan.boxes[items]
    area = box_around(np.vstack([area, pieces + spread * np.array([1, 1, -1, -1])]))
    across = _rules_within(plan.across, area, spread)
    down = _rules_within(transposed(plan.down), transposed(area), spread)
    across, down = (
        _without_strokes(across, transposed(down), pieces, spread),
        _without_strokes(down, transposed(across), transposed(pieces), spread),
    )
    blocks = [
        part
        for block in members(grouping.blocks, items)
        for part in _unruled(block, plan.boxes, across, down)
    ]
    if not len(down):
        blocks = [part for block in blocks for part in _side_by_side(block, plan.boxes, spread)]
    boxes = np.array([plan.around(block) for block in blocks])
    rows = _borders(boxes, across, area, spread)
    columns = _borders(transposed(boxes), down, transposed(area), spread)
    if len(columns.places) < 3 or (len(rows.places) < 3 and not len(down)):
        return None
    light = {index for index, block in enumerate(blocks) if plan.light[block].any()}
    cells = list(_Slots(rows, columns, boxes, light, OVERHANG * spread).cells(blocks))
    sparse = sum(bool(cell.items) for cell in cells) < FILLED * len(cells)
    return None if sparse and not any(map(len, columns.rules)) else Table(area, cells)


def ruled_sides(plan: Plan, box: Array) -> tuple[bool, ...]:
    """Left, over, right and under."""

    def is_ruled(rules: Array, box: Array, side: int) -> bool:
        level = rules[abs(rules[:, TOP] - box[side]) < SAME_BORDER * plan.spread]
        covered = np.minimum(level[:, RIGHT], box[RIGHT]) - np.maximum(level[:, LEFT], box[LEFT])
        return bool(covered.clip(0).sum() > RULED * (box[RIGHT] - box[LEFT]))

    ways = (transposed(plan.down), transposed(box)), (plan.across, box)
    return tuple(is_ruled(*way, side) for side in (TOP, BOTTOM) for way in ways)


def _rules_within(across: Array, area: Array, spread: float) -> Array:
    slack = SAME_BORDER * spread
    level = (across[:, TOP] > area[TOP] - slack) & (across[:, TOP] < area[BOTTOM] + slack)
    common = np.minimum(across[:, RIGHT], area[RIGHT]) - np.maximum(across[:, LEFT], area[LEFT])
    return across[level & (common > 1.5 * slack)]


def _without_strokes(across: Array, down: Array, pieces: Array, spread: float) -> Array:
    """An underline or a blank to fill in joins no two other rules, and doesn't cross the table."""
    met = meeting(across, down, SAME_BORDER * spread)
    wide = across[:, RIGHT] - across[:, LEFT] > ACROSS * np.ptp(pieces[:, ::2])
    return across[(met.sum(axis=1) > 1) | wide]


def _unruled(block: list[int], boxes: Array, across: Array, down: Array) -> list[list[int]]:
    """The parts of a block that no rule runs between."""
    x, y = centres(boxes[block]).T[..., None]
    sides = [
        (at > rules[:, TOP])[:, ((rules[:, LEFT] < along) & (along < rules[:, RIGHT])).any(axis=0)]
        for along, at, rules in ((x, y, across), (y, x, down))
    ]
    labels = np.unique(
        np.column_stack([np.zeros(len(block)), *sides]), axis=0, return_inverse=True
    )[1]
    return [[block[i] for i in part] for part in members(labels)]


def _side_by_side(block: list[int], boxes: Array, spread: float) -> list[list[int]]:
    """The parts of a block that a wide gap runs right through."""
    ends = boxes[block, RIGHT] + COLUMN_GAP * spread
    return [[block[i] for i in run] for run in overlapping(boxes[block, LEFT], ends)]


def _borders(boxes: Array, across: Array, area: Array, spread: float) -> _Borders:
    slack = SAME_BORDER * spread
    across = across[np.argsort(across[:, TOP])]
    inner = across[(across[:, TOP] > area[TOP] + slack) & (across[:, TOP] < area[BOTTOM] - slack)]
    ruled = (
        np.split(inner, np.flatnonzero(np.diff(inner[:, TOP]) > slack) + 1) if len(inner) else []
    )
    borders = {float(rules[:, TOP].mean()): rules for rules in ruled}
    borders |= dict.fromkeys(
        [area[TOP], *_gaps(boxes, list(borders), spread), area[BOTTOM]], across[:0]
    )
    return _Borders(np.array(sorted(borders)), [borders[place] for place in sorted(borders)])


def _gaps(boxes: Array, ruled: list[float], spread: float) -> Iterator[float]:
    """The fewest further borders that part each block from the next one below it."""
    common = np.minimum(boxes[:, None, RIGHT], boxes[:, RIGHT]) - np.maximum(
        boxes[:, None, LEFT], boxes[:, LEFT]
    )
    below = (common > 0) & (boxes[:, TOP] > boxes[:, None, BOTTOM] - OVERHANG * spread)
    tops = np.where(below, boxes[:, TOP], np.inf).min(axis=1)
    gaps = np.column_stack([boxes[:, BOTTOM] - OVERHANG * spread / 2, tops + OVERHANG * spread / 2])
    is_open = np.isfinite(tops) & ~((gaps[:, :1] < ruled) & (ruled < gaps[:, 1:])).any(axis=1)
    gaps, first = gaps[is_open], (boxes[:, LEFT] < boxes[:, RIGHT].min())[is_open]
    while len(gaps):
        parted = (gaps[:, 0] <= gaps[:, 1:]) & (gaps[:, 1:] <= gaps[:, 1])
        best = parted[parted.sum(axis=1).argmax()]
        place = float(gaps[best, 0].max() + gaps[best, 1].min()) / 2
        crossed = (boxes[:, TOP] + OVERHANG * spread < place) & (
            place < boxes[:, BOTTOM] - OVERHANG * spread
        )
        # Where rules part the rows, a gap is a paragraph's, unless the first cell has it too.
        alone = ruled and not (best.sum() > 1 and (len(ruled) == 1 or first[best].any()))
        if not alone and best.sum() > crossed.sum():
            yield place
        gaps, first = gaps[~best], first[~best]


class _Slots:
    """The lattice between the borders, and which blocks lie in each of its slots."""

    def __init__(
        self, rows: _Borders, columns: _Borders, boxes: Array, light: set[int], slack: float
    ) -> None:
        """The `light` blocks are on a dark band, which hides the rules between them."""
        self._rows, self._columns, self._light = rows, columns, light
        self._is_grid = rows.all_ruled and columns.all_ruled
        self._ys, self._xs = rows.places.tolist(), columns.places.tolist()
        self._free = np.ones((len(self._ys) - 1, len(self._xs) - 1), bool)
        self._blocks: dict[tuple[int, int], set[int]] = defaultdict(set)
        for index, (left, top, right, bottom) in enumerate(boxes):
            down, across = rows.spanned(top, bottom, slack), columns.spanned(left, right, slack)
            for slot in product(down, across):
                self._blocks[slot].add(index)

    def cells(self, blocks: list[list[int]]) -> Iterator[Slot]:
        placed: set[int] = set()
        for row, column in np.argwhere(self._free).tolist():
            if self._free[row, column]:
                bottom, end, held = self._grown(row, column)
                self._free[row:bottom, column:end] = False
                items = [item for block in sorted(held - placed) for item in blocks[block]]
                placed |= held
                box = np.array([self._xs[column], self._ys[row], self._xs[end], self._ys[bottom]])
                yield Slot(row, column, bottom - row, end - column, box, items)

    def _grown(self, row: int, column: int) -> tuple[int, int, set[int]]:
        """A cell grows right and then down. Give where it ends, and its blocks."""
        held, bottom, end = set(self._blocks[row, column]), row + 1, column + 1
        rows, columns = self._free.shape
        while end < columns and self._takes(
            held, [(row, end)], self._columns.side(end, self._ys[row], self._ys[bottom])
        ):
            end += 1
        while bottom < rows and self._takes(
            held,
            [(bottom, each) for each in range(column, end)],
            self._rows.side(bottom, self._xs[column], self._xs[end]),
        ):
            bottom += 1
        return bottom, end, held

    def _takes(self, held: set[int], slots: list[tuple[int, int]], side: _Side) -> bool:
        """Whether a cell goes on into the slots. If so, their blocks are added to `held`."""
        theirs = set().union(*(self._blocks[slot] for slot in slots))
        if side is _Side.RULE or not all(self._free[slot] for slot in slots):
            return False
        meant = side is _Side.LEFT_OUT and self._is_grid and not (held | theirs) & self._light
        if held & theirs or meant or (side is not _Side.GAP and not (held and theirs)):
            held |= theirs
            return True
        return False
