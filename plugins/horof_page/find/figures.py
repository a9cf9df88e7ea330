"""Charts and diagrams, which are lines with labels; and photographs that were found as one.

Lengths are in text heights.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from horof_page.find.findings import Findings
from horof_page.find.strokes import Strokes
from horof_page.imaging import box, runs
from ocr_core import Array

LEAST_SIDE, MOST_PAGE = 4.0, 0.7  # of a drawing, and its share of the page
FRAMED = 0.8  # of its box, that a table or a frame encloses
SHAPES, SHAPE = 3, 0.9  # bars or boxes so wide, at least
LABEL, LABEL_GAP = 7.0, 1.8  # the longest label outside a drawing, and how far from it
PROSE = 16.0  # no drawing has so long a line
GUTTER, SOLID = 0.6, 0.8  # between photographs, and the share of their boxes that isn't paper


def with_figures(found: Findings, strokes: Strokes) -> Findings:
    texts = np.array([_around(p.course, p.height / 2) for p in found.pieces]) / strokes.height
    pictures = [part for outline in found.pictures for part in _parted(outline, strokes)]
    for edges in (strokes.height * each for each in _diagrams(strokes, texts)):
        if not any(
            _holds(_around(outline, strokes.height), edges.reshape(2, 2)) for outline in pictures
        ):
            pictures = [*_outside(pictures, edges), _corners(edges)]
            found = replace(
                found, across=_outside(found.across, edges), down=_outside(found.down, edges)
            )
    return replace(found, pictures=pictures)


def _around(points: Array, margin: float = 0.0) -> Array:
    return np.append(points.min(axis=0) - [0, margin], points.max(axis=0) + np.array([0, margin]))


def _corners(edges: Array) -> Array:
    return edges[[[0, 1], [2, 1], [2, 3], [0, 3]]]


def _holds(edges: Array, points: Array) -> bool:
    return bool(((edges[:2] <= points) & (points <= edges[2:])).all())


def _outside(shapes: Sequence[Array], edges: Array) -> list[Array]:
    return [shape for shape in shapes if not _holds(edges, shape.mean(axis=0))]


def _diagrams(strokes: Strokes, texts: Array) -> Iterator[Array]:
    """Their boxes, with their labels."""
    (widths, heights), lengths = strokes.sizes, texts[:, 2] - texts[:, 0]
    page = np.prod(strokes.picture.size) / strokes.height**2
    is_large = (np.minimum(widths, heights) > LEAST_SIDE) & (widths * heights < MOST_PAGE * page)
    for piece in np.flatnonzero(is_large).tolist():
        edges = strokes.boxes[piece]
        apart = np.maximum(texts[:, :2] - edges[2:], edges[:2] - texts[:, 2:]).max(axis=1)
        labels = texts[(apart < LABEL_GAP) & (lengths < LABEL)]
        if (
            len(labels) >= SHAPES
            and not (lengths[apart < -0.5] > PROSE).any()
            and _has_shapes(strokes, piece)
        ):
            yield _around(np.vstack([edges, labels]).reshape(-1, 2)) + np.array([-1, -1, 1, 1]) / 3


def _has_shapes(strokes: Strokes, piece: int) -> bool:
    """Several bars or boxes that only lines join. A table's cells make one shape."""
    unit = strokes.height / strokes.factor
    left, top, right, bottom = (strokes.boxes[piece] * unit).round().astype(int)
    mask = (strokes.labels[top:bottom, left:right] == piece + 1).view(np.uint8)
    outlines, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    cv2.drawContours(mask, outlines, -1, [1], cv2.FILLED)
    shapes = cv2.morphologyEx(mask, cv2.MORPH_OPEN, box(SHAPE * unit, SHAPE * unit))
    count, _, stats, _ = cv2.connectedComponentsWithStats(shapes)
    are_boxes = stats[1:, 4] > 0.7 * stats[1:, 2] * stats[1:, 3]
    return bool(mask.mean() < FRAMED and are_boxes.sum() >= max(SHAPES, 0.7 * (count - 1)))


def _parted(outline: Array, strokes: Strokes) -> list[Array]:
    """At the strips of bare paper that run right down it, between solid pictures."""
    edges = _around(outline)
    rows, columns = strokes.window(edges / strokes.height)
    pixels = strokes.picture.pixels
    if min((part := pixels[rows, columns][::2]).shape) < 2 * LEAST_SIDE:
        return [outline]
    paper = np.percentile(pixels[::16, ::16], 90)
    inked = (part < 0.94 * paper).mean(axis=0)
    stretches = runs(inked > 0.02)
    is_apart = (stretches[1:, 0] - stretches[:-1, 1] > GUTTER * strokes.height).all()
    are_solid = all(
        inked[a:b].mean() > SOLID and b - a > LEAST_SIDE * strokes.height for a, b in stretches
    )
    if len(stretches) < 2 or not (is_apart and are_solid):
        return [outline]
    return [_corners(np.array([a, edges[1], b, edges[3]])) for a, b in columns.start + stretches]
