"""Boxes as a graph: each with its nearest neighbours on every side, and what lies between them.

Lengths are in spreads of the body text. The networks see nothing else of a page.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from horof_page.group.plan import (
    BOTTOM,
    LEFT,
    RIGHT,
    TOP,
    Plan,
    box_around,
    centres,
    text_traits,
    transposed,
)
from horof_page.imaging import weighted_median
from horof_page.kinds import Kind
from ocr_core import Array

REACH = 280.0  # nothing further off is a neighbour; so the work grows in proportion to the page
TILE = 250.0  # boxes look for neighbours in groups of this size
LEVEL = 0.45  # the share of the lower one's height that two boxes on a level have in common
OVERLAP = 1.5  # by which boxes side by side may overlap
NEXT_RIGHT = 0  # the slot of the nearest neighbour to the right
NEAR = 6.0  # a rule this far off counts 1/e


class Graph(NamedTuple):
    nodes: Array  # (nodes, features)
    edges: Array  # (nodes, slots, features)
    neighbours: Array  # (nodes, slots); -1 in an empty slot


def graph_of_pieces(plan: Plan) -> Graph:
    own, padding = slice(plan.pieces), ((0, len(plan.boxes) - plan.pieces), (0, 0))
    weights = np.log(plan.weights / weighted_median(plan.weights, plan.widths[own])).clip(-1, 1)
    traits = np.column_stack(
        [np.ones(plan.pieces), 2 * weights, plan.light, [text_traits(t) for t in plan.texts]]
    )
    margins = np.exp(-plan.margins.clip(0) / plan.spread / NEAR)
    baselines = np.concatenate([plan.baselines, plan.boxes[plan.pieces :, BOTTOM]])
    traits = np.column_stack([np.pad(traits, padding), margins])
    return _graph(plan, plan.boxes, baselines, plan.spreads, traits, beside=2)


def graph_of_columns(plan: Plan, columns: list[list[int]], kinds: Array) -> Graph:
    """Each column lists its items from the top. `kinds` are the items' likeliest."""
    boxes, rows = np.array([plan.around(column) for column in columns]), []
    for column, box in zip(columns, boxes, strict=True):
        first, last = column[0], column[-1]
        opening, ending = (
            text_traits(plan.texts[i] if i < plan.pieces else "") for i in (first, last)
        )
        insets = np.concatenate(
            [plan.boxes[i, [LEFT, RIGHT]] - box[[LEFT, RIGHT]] for i in (first, last)]
        )
        shares = np.bincount(kinds[column], minlength=len(Kind)) / len(column)
        headed = kinds[first] == Kind.HEADING
        rows.append(
            [
                *opening,
                *ending,
                *_squashed(insets / plan.spread),
                *shares,
                headed,
                np.log(len(column)) / 3,
            ]
        )
    spreads = np.array([np.median(plan.spreads[column]) for column in columns])
    return _graph(plan, boxes, boxes[:, BOTTOM], spreads, np.array(rows), beside=4)


def _graph(
    plan: Plan, boxes: Array, baselines: Array, spreads: Array, traits: Array, beside: int
) -> Graph:
    boxes, baselines, spreads = (each / plan.spread for each in (boxes, baselines, spreads))
    across, down = plan.across / plan.spread, transposed(plan.down) / plan.spread
    neighbours = np.empty((len(boxes), 2 * beside + 10), int)
    rules = np.empty((len(boxes), 4, 3))
    for own, window in _tiles(boxes):
        near = np.flatnonzero(_touching(boxes, window))
        neighbours[own] = np.append(near, -1)[_neighbours(boxes[own], boxes[near], beside)]
        rules[own, :2] = _nearest_rules(boxes[own], across[_touching(across, window)])
        rules[own, 2:] = _nearest_rules(
            transposed(boxes[own]), down[_touching(down, transposed(window))]
        )
    sizes = boxes[:, 2:] - boxes[:, :2]
    nodes = np.column_stack(
        [
            traits,
            2 * np.log(spreads),
            _squashed(sizes),
            _squashed(sizes[:, 0] / spreads),
            _squashed((boxes - box_around(boxes)).clip(-REACH, REACH)),
            np.exp(-rules[..., 0].clip(0) / NEAR),
            _squashed(rules.reshape(len(boxes), -1)),
        ]
    )
    edges = _edges(boxes, baselines, spreads, rules[..., 0], neighbours)
    return Graph(nodes.astype(np.float32), edges.astype(np.float32), neighbours)


def _squashed(lengths: Array) -> Array:
    return np.sign(lengths) * np.log1p(abs(lengths)) / 3


def _tiles(boxes: Array) -> Iterator[tuple[Array, Array]]:
    """Groups of boxes, each with the window in which their neighbours lie."""
    column, row = ((boxes[:, :2] - boxes[:, :2].min(axis=0)) // TILE).T
    tiles = row * (column.max() + 1) + column
    for tile in np.unique(tiles):
        own = np.flatnonzero(tiles == tile)
        yield own, box_around(boxes[own]) + REACH * np.array([-1, -1, 1, 1])


def _touching(boxes: Array, window: Array) -> Array:
    within = (boxes[:, :2] <= window[2:]) & (boxes[:, 2:] >= window[:2])
    return within[:, 0] & within[:, 1]


def _neighbours(own: Array, others: Array, beside: int) -> Array:
    """(own, slots): places in `others`, or -1."""
    left, top, right, bottom = own.T.astype(np.float32)[..., None]
    their_left, their_top, their_right, their_bottom = others.T.astype(np.float32)
    gap_across = np.maximum(their_left - right, left - their_right)
    gap_down = np.maximum(their_top - bottom, top - their_bottom)
    lower_height = np.minimum(bottom - top, their_bottom - their_top)
    shared = np.minimum(-gap_down / lower_height, 1)
    rightwards = their_left + their_right - left - right
    downwards = their_top + their_bottom - top - bottom
    level, stacked = (shared > LEVEL) & (gap_across > -OVERLAP), gap_across <= -OVERLAP
    diagonal = ~level & ~stacked
    searches = [  # where to look, which way, at what cost, and for how many
        (level, rightwards, gap_across + 12 * (1 - shared), beside),
        (stacked, downwards, gap_down + their_left / 1000, 3),
        (diagonal, downwards, gap_down + gap_across / 12, 1),
        (diagonal, rightwards, gap_across + gap_down / 2, 1),
    ]
    slots, rows = [], np.arange(len(own))
    for where, way, cost, count in searches:
        for side in where & (way > 0), where & (way < 0):
            costs = np.where(side & (cost < REACH), cost, np.inf)
            for _ in range(count):
                best = costs.argmin(axis=1)
                slots.append(np.where(np.isfinite(costs[rows, best]), best, -1))
                costs[rows, best] = np.inf
    return np.column_stack(slots)


def _nearest_rules(boxes: Array, across: Array) -> Array:
    """(boxes, 2, 3): above and below, the gap to a rule and how far it reaches past each end."""
    found = np.zeros((len(boxes), 2, 3))
    found[..., 0] = REACH
    if not len(across):
        return found
    x, y = centres(boxes).T[..., None]
    facing, offsets = (across[:, LEFT] < x) & (x < across[:, RIGHT]), across[:, TOP] - y
    for side, sign in enumerate((-1, 1)):
        apart = np.where(facing & (sign * offsets > 0), abs(offsets), np.inf)
        gap, rule = apart.min(axis=1) - (y[:, 0] - boxes[:, TOP]), across[apart.argmin(axis=1)]
        facts = np.column_stack(
            [gap, boxes[:, LEFT] - rule[:, LEFT], rule[:, RIGHT] - boxes[:, RIGHT]]
        )
        found[gap < REACH, side] = facts[gap < REACH].clip(-REACH, REACH)
    return found


def _edges(
    boxes: Array, baselines: Array, spreads: Array, rule_gaps: Array, neighbours: Array
) -> Array:
    own, other = boxes[:, None], boxes[neighbours]
    unit = np.minimum(spreads[:, None], spreads[neighbours]).clip(0.85)[..., None]
    shifts = other - own
    sideways = (shifts[..., LEFT] + shifts[..., RIGHT]) / 2
    drops = baselines[neighbours] - baselines[:, None]
    offsets = np.dstack([shifts, sideways, drops]) / unit
    # Above, below, to the left and to the right, in the order of `rule_gaps`
    gaps = np.dstack(
        [
            own[..., TOP] - other[..., BOTTOM],
            other[..., TOP] - own[..., BOTTOM],
            own[..., LEFT] - other[..., RIGHT],
            other[..., LEFT] - own[..., RIGHT],
        ]
    )
    ruled_off = rule_gaps[:, None] < gaps + 1
    sizes = 2 * np.log(spreads[neighbours] / spreads[:, None])
    pitch = (abs(drops) / unit[..., 0]).clip(0, 20) / 3 - 2
    return np.dstack(
        [
            _squashed(offsets),
            np.tanh(offsets / 1.5),
            _squashed(gaps / unit),
            ruled_off,
            sizes,
            pitch,
        ]
    )
