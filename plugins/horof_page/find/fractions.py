"""Stacked fractions: a bar, with a term close over it and one close under it.

Lengths are in text heights.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from horof_page.find.strokes import Strokes
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, box_around, centres
from ocr_core import Array

SHORTEST_BAR, LONGEST_BAR = 0.35, 30.0
LONGEST_ALONE = 6.0  # of a bar with nothing beside it; longer ones underline titles
GAP = 0.75  # between the bar and a term; the next line of text is further from a dash
LETTER, TALLEST_TERM = 0.33, 2.2
OVERHANG = 0.3  # by which a term may pass the bar's end, or be off its middle
SPARE = 1.5  # by which the bar may be longer than the longer term
BESIDE = 2.5  # within which the line goes on


class Fraction(NamedTuple):
    """Its parts are pieces of the page's strokes."""

    bar: int
    numerator: Array
    denominator: Array
    root: Array  # the sign that covers it, if any

    @property
    def pieces(self) -> Array:
        return np.concatenate([[self.bar], self.numerator, self.denominator, self.root])


def fractions_in(strokes: Strokes) -> Iterator[Fraction]:
    widths, taken = strokes.sizes[0], set[int]()
    bars = np.flatnonzero(strokes.is_thin & (widths > SHORTEST_BAR) & (widths < LONGEST_BAR))
    for bar in bars[np.argsort(-widths[bars])].tolist():
        if (found := _fraction(strokes, bar)) and taken.isdisjoint(found.pieces.tolist()):
            taken.update(found.pieces.tolist())
            yield found


def _fraction(strokes: Strokes, bar: int) -> Fraction | None:
    boxes, (left, top, right, bottom) = strokes.boxes, strokes.boxes[bar]
    near = np.flatnonzero((boxes[:, LEFT] < right) & (boxes[:, RIGHT] > left))
    over = _term(strokes, near, top - boxes[near][:, [BOTTOM, TOP]], bar)
    under = _term(strokes, near, boxes[near][:, [TOP, BOTTOM]] - bottom, bar)
    if over is None or under is None:
        return None
    around = box_around(boxes[np.concatenate([over, under])])
    if right - left - (around[RIGHT] - around[LEFT]) > SPARE or not _is_in_line(
        strokes, bar, around
    ):
        return None
    reach = np.subtract(boxes[near], [left, around[TOP], right, around[BOTTOM]]) * [-1, -1, 1, 1]
    covers = (reach > [OVERHANG, 0, -OVERHANG, -GAP]) & (reach < [SPARE, GAP, GAP, GAP])
    return Fraction(bar, over, under, near[covers.all(axis=1)][:1])


def _term(strokes: Strokes, near: Array, distances: Array, bar: int) -> Array | None:
    """`distances`: (near, 2) from the bar to each piece's nearer and further edge, on one side."""
    (left, _, right, _), (nearer, further) = strokes.boxes[bar], distances.T
    is_clear = (nearer > -0.05) & (further < TALLEST_TERM)
    letters = is_clear & (nearer < GAP) & (further - nearer > LETTER)
    if not letters.any():
        return None
    term = near[is_clear & (nearer < further[letters].max()) & (near != bar)]
    edges = box_around(strokes.boxes[term])
    insets = edges[LEFT] - left, right - edges[RIGHT]
    return term if min(insets) > -OVERHANG and abs(np.diff(insets)) < 2 * OVERHANG else None


def _is_in_line(strokes: Strokes, bar: int, around: Array) -> bool:
    """Its line goes on at the bar's height. The rule under a sum has text level with its terms."""
    boxes, (widths, heights) = strokes.boxes, strokes.sizes
    (left, _, right, _), axis = boxes[bar], centres(boxes[bar : bar + 1])[0, 1]
    apart = np.maximum(boxes[:, LEFT] - right, left - boxes[:, RIGHT])
    others = (apart > 0) & (np.maximum(widths, heights) > LETTER) & (heights < 2 * TALLEST_TERM)
    on_axis = others & (boxes[:, TOP] < axis + LETTER / 2) & (axis - LETTER / 2 < boxes[:, BOTTOM])
    if (on_axis & (apart < BESIDE) & ~(strokes.is_thin & (widths > 1))).any():
        return True
    level = others & (boxes[:, TOP] < around[BOTTOM]) & (boxes[:, BOTTOM] > around[TOP])
    stacked = (apart < 0) & (abs(boxes[:, BOTTOM] - around[TOP] + GAP) < GAP)
    is_alone = (on_axis & ~strokes.is_thin).any() or not (level.any() or stacked.any())
    return bool(is_alone and right - left < LONGEST_ALONE)
