"""Small line drawings: rings, seals and structural formulas. Lengths are in text heights."""

from collections.abc import Iterator

import cv2
import numpy as np

from horof_page.find.strokes import Strokes
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, box_around, centres
from horof_page.imaging import box
from ocr_core import Array

LEAST_SIDE, MOST_SIDE = 2.2, 20.0
CLOSED, HOLE = 0.58, 0.85  # the share of a ring's outline that is drawn, and its hole's radius
STRAIGHT, RULED = 1.5, 0.7  # the length of a rule, and the share of a frame's ink that is in rules
DARK = 110  # grey levels under the paper; watermarks and shadows are paler
THIN, SHORTEST_BOND, LONGEST_BOND = 0.25, 0.3, 1.5
ATOM, JOINT, OFF_AXIS = 1.3, 0.5, 0.2  # its size, and how near it is to a bond and in line with it
PART = 0.7  # pieces so near a drawing are parts of it
WORD, PROSE = 2.0, 9.0  # a ring round a word is only its frame, and no drawing has a line of prose


def drawings_in(strokes: Strokes, texts: Array) -> Iterator[Array]:
    """Their boxes. `texts` are those of the lines that were found."""
    if not (seeds := [*_rings(strokes, texts), *_bonded(strokes)]):
        return
    lengths, heights = (texts[:, 2:] - texts[:, :2]).T
    prose = texts[(lengths > PROSE) & (lengths > PROSE / 2 * heights)]
    is_free = _outside(centres(strokes.boxes), prose)
    for seed in seeds:
        if is_free[seed]:
            pieces = _grown(strokes, seed, is_free)
            is_free[pieces] = False
            edges = box_around(strokes.boxes[pieces])
            if (gaps_between(prose, edges[None]) > -JOINT).all():
                yield edges


def gaps_between(boxes: Array, others: Array) -> Array:
    """(boxes, others); negative where they overlap."""
    across, down = (
        np.maximum(
            boxes[:, way, None] - others[:, way + 2], others[:, way] - boxes[:, way + 2, None]
        )
        for way in (0, 1)
    )
    return np.maximum(across, down)


def _outside(points: Array, boxes: Array) -> Array:
    """Which are in none. A newspaper has too many of both to hold each against each."""
    order, is_outside = points[:, 1].argsort(), np.ones(len(points), bool)
    (x, y), edges = points[order].T, boxes.T
    level = map(slice, y.searchsorted(edges[TOP]), y.searchsorted(edges[BOTTOM], "right"))
    for rows, left, right in zip(level, edges[LEFT], edges[RIGHT], strict=True):
        is_outside[rows] &= (x[rows] < left) | (right < x[rows])
    return is_outside[order.argsort()]


def _rings(strokes: Strokes, texts: Array) -> Iterator[int]:
    sizes = strokes.sizes
    is_sized = (sizes.min(axis=0) > LEAST_SIDE) & (sizes.max(axis=0) < MOST_SIDE)
    for piece in np.flatnonzero(is_sized).tolist():
        edges, (width, height) = strokes.boxes[piece], sizes[:, piece]
        inside = texts[gaps_between(texts, edges[None]).ravel() < -JOINT]
        has_word = (inside[:, RIGHT] - inside[:, LEFT] > max(WORD, width / 2)).any()
        if (
            not (has_word and width > 2 * height)
            and _is_ring(strokes.mask(piece).view(np.uint8), strokes.height / strokes.factor)
            and strokes.alone(np.array([piece]), edges).max() > DARK
        ):
            yield piece


def _is_ring(mask: Array, unit: float) -> bool:
    """It closes round more than a letter does, not with straight rules, and with a thin line."""
    [outline], _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    hull, rim, hole = cv2.convexHull(outline), 0 * mask, 0 * mask
    cv2.polylines(rim, [hull], True, [1])
    cv2.fillConvexPoly(hole, hull, [1])
    if cv2.dilate(mask, box(JOINT * unit, JOINT * unit))[rim > 0].mean() <= CLOSED:
        return False
    if cv2.distanceTransform(np.pad(hole & ~mask, 1), cv2.DIST_L2, 3).max() <= HOLE * unit:
        return False
    across, down, thick = (
        cv2.morphologyEx(mask, cv2.MORPH_OPEN, box(*shape), borderValue=[0])
        for shape in ((STRAIGHT * unit, 0), (0, STRAIGHT * unit), (THIN * unit,) * 2)
    )
    ruled, solid, ink = map(cv2.countNonZero, (across | down, thick, mask))
    return ruled < RULED * ink and 2 * solid < ink


def _bonded(strokes: Strokes) -> Iterator[int]:
    """Atoms with a level bond and an upright one, each of which leads to another atom."""
    boxes, sizes, middles = strokes.boxes, strokes.sizes, centres(strokes.boxes)
    atoms = np.flatnonzero((sizes[1] > JOINT) & (sizes.max(axis=0) < ATOM) & (sizes[0] > THIN))
    is_bond = (sizes[::-1] < THIN) & (sizes > SHORTEST_BOND) & (sizes < LONGEST_BOND)

    axes = middles[atoms].T.copy()

    def ends(bond: int, across: int) -> list[int]:
        in_line = atoms[abs(axes[across] - middles[bond, across]) < OFF_AXIS]
        gaps = gaps_between(boxes[in_line], boxes[[bond]]).ravel()
        own = in_line[(gaps > 0) & (gaps < JOINT)]
        return own.tolist() if len(own) == 2 and np.ptp(sizes[1, own]) < OFF_AXIS / 2 else []

    level, upright = map(np.flatnonzero, is_bond)
    has_both = (gaps_between(boxes[level], boxes[upright]) < ATOM + 2 * JOINT).any(axis=1)
    for atom in (atom for bond in level[has_both].tolist() for atom in ends(bond, 1)):
        near = upright[gaps_between(boxes[upright], boxes[[atom]]).ravel() < JOINT]
        if any(atom in ends(bond, 0) for bond in near.tolist()):
            yield atom


def _grown(strokes: Strokes, seed: int, is_free: Array) -> Array:
    """It, and all that small gaps join to it."""
    is_left = is_free & (strokes.sizes.max(axis=0) < MOST_SIDE)
    parts = [np.array([seed])]
    while len(parts[-1]):
        newest = strokes.boxes[parts[-1]]
        [near] = np.nonzero(
            is_left & (gaps_between(strokes.boxes, box_around(newest)[None])[:, 0] < PART)
        )
        parts.append(near[(gaps_between(strokes.boxes[near], newest) < PART).any(axis=1)])
        is_left[parts[-1]] = False
    return np.concatenate(parts)
