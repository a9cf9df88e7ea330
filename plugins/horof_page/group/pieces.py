"""What the graph network makes of the pieces: their kinds, lines, blocks and columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from horof_page.group.clusters import SUREST, clustered, members
from horof_page.group.graph import LEVEL, OVERLAP, graph_of_pieces
from horof_page.group.network import judge
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, Plan, centres
from horof_page.kinds import Bond, Kind
from ocr_core import Array

DIVIDER = 1.3  # times the lines beside it; a shorter rule may only underline one
INITIAL_GAP = 5.0  # spreads between a drop cap and its lines, at most


@dataclass(frozen=True, eq=False)
class Grouping:
    plan: Plan
    chances: Array  # (items, kinds)
    lines: Array  # (items,): a label that the items of one line share
    blocks: Array
    columns: Array

    @classmethod
    def of(cls, plan: Plan, weights: Mapping[str, Array]) -> "Grouping":
        graph = graph_of_pieces(plan)
        kinds, bonds = judge(weights, *graph)
        is_picture = np.arange(len(kinds)) >= plan.pieces
        kinds[:, Kind.PICTURE] = np.where(is_picture, 50, -50)
        chances = np.exp(kinds - kinds.max(axis=1, keepdims=True))
        # A picture is a block of its own.
        of_text = np.where(is_picture[:, None] | is_picture[graph.neighbours], -1, graph.neighbours)
        bonds[_ruled_apart(plan, graph.neighbours, chances.argmax(axis=1) != Kind.CELL)] = -SUREST
        lines = clustered(np.arange(len(kinds)), of_text, bonds[..., Bond.LINE])
        blocks = clustered(lines, of_text, bonds[..., Bond.BLOCK])
        for initial in np.flatnonzero(chances.argmax(axis=1) == Kind.INITIAL).tolist():
            blocks[np.isin(blocks, blocks[_beside(plan, initial)])] = blocks[initial]
        columns = clustered(blocks, graph.neighbours, bonds[..., Bond.COLUMN])
        return cls(plan, chances / chances.sum(axis=1, keepdims=True), lines, blocks, columns)

    @cached_property
    def kinds(self) -> list[int]:
        """The likeliest of each item."""
        return self.chances.argmax(axis=1).tolist()

    def shares(self, items: list[int]) -> Array:
        """(kinds,): how much of the items' length is of each."""
        widths = self.plan.widths[items]
        return widths @ self.chances[items] / widths.sum()

    def rows(self, items: list[int]) -> list[list[int]]:
        """The items line by line, each from the left. Lines that lie side by side are one."""
        boxes = self._boxes

        def height(line: list[int]) -> float:
            return sum(boxes[item][TOP] + boxes[item][BOTTOM] for item in line) / len(line)

        rows: list[list[int]] = []
        for line in sorted(members(self.lines, items), key=height):
            if rows and self._side_by_side(rows[-1], line):
                rows[-1] += line
            else:
                rows.append(line)
        return [sorted(row, key=lambda item: boxes[item][LEFT]) for row in rows]

    @cached_property
    def _boxes(self) -> list[list[float]]:
        return self.plan.boxes.tolist()

    def _side_by_side(self, one: list[int], other: list[int]) -> bool:
        shares = []
        for a, b in product(*([self._boxes[item] for item in line] for line in (one, other))):
            if min(a[RIGHT], b[RIGHT]) - max(a[LEFT], b[LEFT]) > OVERLAP * self.plan.spread:
                return False
            lower = min(a[BOTTOM] - a[TOP], b[BOTTOM] - b[TOP])
            shares.append((min(a[BOTTOM], b[BOTTOM]) - max(a[TOP], b[TOP])) / lower)
        return sum(shares) > LEVEL * len(shares)


def _ruled_apart(plan: Plan, neighbours: Array, in_prose: Array) -> Array:
    """(items, slots): a rule lies between the two that is far longer than either of them."""
    apart = np.zeros(neighbours.shape, bool)
    x, y = centres(plan.boxes).T
    for left, height, right, _ in plan.across.tolist():
        spanned = in_prose & (left < x) & (x < right) & (DIVIDER * plan.widths < right - left)
        [own] = np.nonzero(spanned)
        others = neighbours[own]
        apart[own] |= spanned[others] & ((y[own, None] < height) != (y[others] < height))
    return apart


def _beside(plan: Plan, initial: int) -> Array:
    """The lines that are indented for a drop cap, and so are of its paragraph."""
    cap, lines = plan.boxes[initial], plan.boxes[: plan.pieces]
    close = abs(lines[:, LEFT] - cap[RIGHT]) < INITIAL_GAP * plan.spread
    return np.flatnonzero(
        close
        & (lines[:, BOTTOM] > cap[TOP] + plan.spread)
        & (lines[:, TOP] < cap[BOTTOM] - plan.spread)
    )
