"""Charts and diagrams, which are lines with labels; and photographs that were found as one.

Lengths are in text heights.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from horof_page.find.courses import Courses
from horof_page.find.drawings import DARK, drawings_in, gaps_between
from horof_page.find.findings import Findings, Piece
from horof_page.find.strokes import Strokes
from horof_page.group.plan import box_around
from horof_page.imaging import box, runs
from ocr_core import Array

LEAST_SIDE, MOST_PAGE = 4.0, 0.7  # of a drawing, and its share of the page
FRAMED = 0.8  # of its box, that a table or a frame encloses
SHAPES, SHAPE = 3, 0.9  # bars or boxes so wide, at least
LABEL, LABEL_GAP = 7.0, 1.8  # the longest label outside a drawing, and how far from it
PROSE = 16.0  # no drawing has so long a line
GUTTER, SOLID = 0.6, 0.8  # between photographs, and the share of their boxes that isn't paper
LARGE = 1.5  # a label is no taller
TONE = 8  # grey levels within which a tint is flat
MARGIN = np.array([-1, -1, 1, 1]) / 3


def with_figures(found: Findings, strokes: Strokes) -> Findings:
    texts = _boxes_of(found.pieces) / strokes.height
    outlines = (each for each in found.pictures if not _is_watermark(each, strokes, texts))
    pictures = [part for outline in outlines for part in _parted(outline, strokes)]
    figures = [*_diagrams(strokes, texts), *_together(drawings_in(strokes, texts))]
    for edges in (strokes.height * (each + MARGIN) for each in figures):
        if not any(
            _holds(_around(outline, strokes.height), edges.reshape(2, 2)) for outline in pictures
        ):
            pictures = [*_outside(pictures, edges), _corners(edges)]
            found = replace(
                found,
                pieces=[piece for piece in found.pieces if not _is_drawn(piece, edges, strokes)],
                across=_outside(found.across, edges),
                down=_outside(found.down, edges),
            )
    return replace(found, pictures=pictures)


def is_in_a_picture(point: Array, found: Findings, strokes: Strokes) -> bool:
    around = (each for each in found.pictures if _holds(_around(each), point * strokes.height))
    texts = _boxes_of(found.pieces) / strokes.height
    return not all(_is_watermark(each, strokes, texts) for each in around)


def _boxes_of(pieces: Sequence[Piece]) -> Array:
    """In px."""
    courses, heights = Courses(pieces), np.array([each.height for each in pieces])
    corners = [courses.rows.reduced(how, courses.points) for how in (np.minimum, np.maximum)]
    return np.hstack(corners) + np.outer(heights / 2, [0, -1, 0, 1])


def _together(drawings: Iterable[Array]) -> list[Array]:
    """Those that stand close are one figure."""
    figures = np.empty((0, 4))
    for edges in drawings:
        is_near = gaps_between(figures, edges[None]).ravel() < LABEL_GAP
        figures = np.vstack([figures[~is_near], box_around(np.vstack([figures[is_near], edges]))])
    return list(figures)


def _is_drawn(piece: Piece, edges: Array, strokes: Strokes) -> bool:
    """The line finder took the drawing itself for large letters."""
    return piece.height > LARGE * strokes.height and _holds(edges, piece.course.mean(axis=0))


def _is_watermark(outline: Array, strokes: Strokes, texts: Array) -> bool:
    """But for the text that is printed over it, it is strokes of one pale tone."""
    pixels, edges = strokes.picture.pixels, _around(outline) / strokes.height
    rows, columns = strokes.window(edges)
    depths = np.float32(strokes.paper) - pixels[rows, columns]
    is_text = texts[:, 3] - texts[:, 1] < 2 * LARGE  # a picture's own shapes can pass for a line
    for text in texts[is_text & (gaps_between(texts, edges[None]).ravel() < 0)]:
        depths[strokes.window(text + 2 * MARGIN - np.tile(edges[:2], 2))] = 0
    if np.count_nonzero(depths > DARK) >= strokes.height**2 / 10:
        return False
    if not 0 < len(tones := depths[depths > TONE]) < SOLID * depths.size:
        return False
    return bool((abs(tones - np.median(tones)) < TONE).mean() > SOLID)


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
        apart = gaps_between(texts, edges[None]).ravel()
        labels = texts[(apart < LABEL_GAP) & (lengths < LABEL)]
        if (
            len(labels) >= SHAPES
            and not (lengths[apart < -0.5] > PROSE).any()
            and _has_shapes(strokes, piece)
        ):
            yield _around(np.vstack([edges, labels]).reshape(-1, 2))


def _has_shapes(strokes: Strokes, piece: int) -> bool:
    """Several bars or boxes that only lines join. A table's cells make one shape."""
    unit, mask = strokes.height / strokes.factor, strokes.mask(piece).view(np.uint8)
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
    if min((part := strokes.picture.pixels[rows, columns][::2]).shape) < 2 * LEAST_SIDE:
        return [outline]
    inked = (part < np.uint8(np.ceil(0.94 * strokes.paper))).mean(axis=0)
    stretches = runs(inked > 0.02)
    is_apart = (stretches[1:, 0] - stretches[:-1, 1] > GUTTER * strokes.height).all()
    are_solid = all(
        inked[a:b].mean() > SOLID and b - a > LEAST_SIDE * strokes.height for a, b in stretches
    )
    if len(stretches) < 2 or not (is_apart and are_solid):
        return [outline]
    return [_corners(np.array([a, edges[1], b, edges[3]])) for a, b in columns.start + stretches]
