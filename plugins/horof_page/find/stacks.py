"""Parts of formulas that no line can spell: matrices, and large operators with their limits.

Each is an array of pieces of the page's strokes. Lengths are in text heights.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from horof_page.find.fractions import LETTER, Fraction
from horof_page.find.strokes import Strokes
from horof_page.group.cuts import overlapping
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, box_around, centres
from ocr_core import Array

SHORTEST_FENCE, TALLEST_FENCE, WIDEST_MATRIX = 1.7, 9.0, 24.0
LEVEL = 0.3  # by which the ends of a pair of fences may differ
GLYPH = 1.6  # the widest piece of an entry; a word with a headline is wider
INSET, OUTSIDE = 1.3, 2.0  # from a fence to its entries, and to a table's next column
SHORTEST_INTEGRAL, TALLEST_OPERATOR = 1.1, 3.5
NEAR, SPACE = 0.45, 0.2  # from an operator to its limits, and between the glyphs of one


def stacks_in(strokes: Strokes, fractions: Sequence[Fraction]) -> Iterator[Array]:
    taken: set[int] = set()
    for stack in (*_matrices(strokes, fractions), *_with_limits(strokes)):
        if taken.isdisjoint(stack.tolist()):
            taken.update(stack.tolist())
            yield stack


def _matrices(strokes: Strokes, fractions: Sequence[Fraction]) -> Iterator[Array]:
    """Rows of glyphs between two tall bars or brackets. A fraction is in one row."""
    (widths, heights), boxes = strokes.sizes, strokes.boxes.copy()
    is_fence = (heights > SHORTEST_FENCE) & (heights < TALLEST_FENCE) & (widths < heights / 3)
    fences = np.flatnonzero(is_fence & (strokes.areas < 0.3 * heights))
    is_glyph = (heights > LETTER) & ~is_fence
    for fraction in fractions:
        boxes[fraction.pieces, 1::2] = box_around(boxes[fraction.pieces])[1::2]

    def rows(pieces: Array) -> int:
        own = boxes[pieces & is_glyph]
        return len(overlapping(own[:, TOP], own[:, BOTTOM])) if len(own) else 0

    x, y = centres(strokes.boxes).T
    for fence in fences.tolist():
        left, top, _, bottom = boxes[fence]
        level = fences[(abs(boxes[fences, 1::2] - [top, bottom]) < LEVEL).all(axis=1)]
        right = boxes[level[boxes[level, LEFT] > left + LETTER], RIGHT].min(initial=np.inf)
        if right - left > WIDEST_MATRIX:
            continue
        beside = (top < y) & (y < bottom)
        inside = beside & (left <= x) & (x <= right)
        before, after = (beside & (far > 0) & (far < OUTSIDE) for far in (left - x, x - right))
        is_table = any(rows(side) > 1 and not side[level].any() for side in (before, after))
        if rows(entries := inside & is_glyph) > 1 and not is_table:
            insets = box_around(boxes[inside & ~is_fence])[::2] - [left, right]
            if widths[entries].max() < GLYPH and abs(insets).max() < INSET:
                yield np.flatnonzero(inside)


def _with_limits(strokes: Strokes) -> Iterator[Array]:
    (widths, heights), boxes = strokes.sizes, strokes.boxes
    is_tall = (heights > SHORTEST_INTEGRAL) & (heights < TALLEST_OPERATOR) & (widths < heights)
    for sign in np.flatnonzero(is_tall & (strokes.areas < 0.4 * widths * heights)).tolist():
        left, top, right, bottom = boxes[sign]
        is_integral = _is_integral(mask := strokes.mask(sign))
        if not (is_integral or _is_sum(mask)):
            continue
        near = (boxes[:, RIGHT] > left - NEAR) & (boxes[:, LEFT] < right + NEAR)
        near &= (boxes[:, BOTTOM] > top - NEAR) & (boxes[:, TOP] < bottom + NEAR)
        near &= (boxes[:, RIGHT] > left + LETTER / 2) & (strokes.sizes.max(axis=0) > SPACE)
        axis, slack = (top + bottom) / 2, heights[sign] / 10
        reach = 0 if is_integral else heights[sign] / 2 - slack
        sides = boxes[:, BOTTOM] < axis - reach + slack, boxes[:, TOP] > axis + reach - slack
        limits = [_term(strokes, near & side, side) for side in sides]
        if all((heights[limit] > LETTER).any() for limit in limits):
            yield np.concatenate([[sign], *limits])


def _is_integral(mask: Array) -> bool:
    """A thin stem, with a hook to the right at its top and one to the left at its foot."""
    hook = max(len(mask) // 6, 1)
    top, stem, foot = (np.nonzero(rows)[1] for rows in np.split(mask, [hook, -hook]))
    is_thin = mask[hook:-hook].sum(axis=1).max() < 0.2 * len(mask)
    reach = min(top.max() - stem.max(), stem.min() - foot.min())
    return bool(is_thin and reach > 0.04 * len(mask) and 1.6 * mask.shape[1] < len(mask))


def _is_sum(mask: Array) -> bool:
    """Bars along its top and its foot, and a waist that is open on both sides."""
    end, shares = max(len(mask) // 6, 1), mask.mean(axis=1)
    waist = (
        np.flatnonzero(mask[len(mask) // 2 - 1 : len(mask) // 2 + 1].any(axis=0)) / mask.shape[1]
    )
    has_bars = min(shares[:end].max(), shares[-end:].max()) > 0.8 and mask.shape[1] > len(mask) / 2
    return bool(has_bars and waist.min() > 0.25 and waist.max() < 0.75)


def _term(strokes: Strokes, first: Array, allowed: Array) -> Array:
    """The `first` pieces, and those that go on from them along their row."""
    boxes, pieces = strokes.boxes, np.flatnonzero(first)
    while len(pieces):
        edges = box_around(boxes[pieces])
        apart = np.maximum(boxes[:, :2] - edges[2:], edges[:2] - boxes[:, 2:])
        more = np.flatnonzero(allowed & (apart < [SPACE, 0]).all(axis=1))
        if len(more) == len(pieces):
            break
        pieces = more
    return pieces
