"""Cuts straightened grey strips along lines. Lengths are in spreads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from horof_page.imaging import runs, weighted_median
from horof_page.ridges import Piece
from ocr_core import Array, Picture, Region

STRIP_REACH = 3.6  # above and below the course
BOX_ABOVE, BOX_BELOW = 2.7, 2.9  # the edges that are reported
MARGIN = 1.6  # before and after the ink
STRIP_SPREAD_PX = 40 / 6  # strips are cut at the size that the line network reads
WORD_GAP = 10.0  # pieces of a row that are closer are read as one
MAX_STRIP_PX = 30_000


def usual_spread(rows: Sequence[Sequence[Piece]]) -> float:
    spreads, ink = np.array([(piece.spread, piece.ink) for row in rows for piece in row]).T
    return weighted_median(spreads, ink)


def merged(row: Sequence[Piece], usual: float) -> Iterator[tuple[Piece, tuple[Piece, ...]]]:
    """The row with neighbours joined, so that they are read in context; each with its parts.

    Words with few tall letters have a small spread, and would be cut too closely for their marks.
    They take that of their paragraph.
    """

    def sized(piece: Piece) -> Piece:
        return replace(piece, spread=usual) if 0.62 * usual < piece.spread < usual else piece

    piece, parts = sized(row[0]), [row[0]]
    for part in row[1:]:
        other = sized(part)
        main, minor = sorted((piece, other), key=lambda each: -each.ink)
        mark = minor.right - minor.left < 3 * main.spread and minor.spread < 1.5 * main.spread
        alike = mark or abs(np.log(piece.spread / other.spread)) < 0.35
        if alike and other.left - piece.right < WORD_GAP * main.spread:
            piece = _joined(piece, other, main, mark)
            parts.append(part)
        else:
            yield piece, tuple(parts)
            piece, parts = other, [part]
    yield piece, tuple(parts)


def _joined(first: Piece, second: Piece, main: Piece, mark: bool) -> Piece:
    course = np.concatenate([first.course, second.course])
    course = course[np.argsort(course[:, 0], kind="stable")]
    if mark:  # a quote or a comma says little about where the line runs
        course[:, 1] = np.interp(course[:, 0], *main.course.T)
    ink = first.ink + second.ink
    return Piece(course, (first.spread * first.ink + second.spread * second.ink) / ink, ink)


def strip(picture: Picture, piece: Piece) -> Region:
    spread = piece.spread
    left, right = piece.left - MARGIN * spread, piece.right + MARGIN * spread
    # Sampling more coarsely than every other pixel would lose thin strokes.
    step = max(min(spread / STRIP_SPREAD_PX, 1.6), (right - left) / MAX_STRIP_PX)
    width, half = max(4, 4 * round((right - left) / step / 4)), round(STRIP_REACH * spread / step)
    x = left + (np.arange(width) + 0.5) * step
    down = (np.arange(-half, half) + 0.5) * step
    y = np.interp(x, *piece.course.T).astype(np.float32) + down.astype(np.float32)[:, None]
    across = np.tile(x.astype(np.float32) - 0.5, (len(y), 1))
    pixels = cv2.remap(picture.pixels, across, y - 0.5, cv2.INTER_LINEAR, borderValue=(255,))
    knots = np.linspace(left, left + width * step, len(piece.course) + 1)
    centre = np.interp(knots, *piece.course.T)
    top, bottom = (
        picture.locate(np.column_stack([knots, centre + reach * spread]))
        for reach in (-BOX_ABOVE, BOX_BELOW)
    )
    gaps = _gaps(pixels[half // 3 : 2 * half - half // 3])
    return Region(Picture(pixels), top, bottom, spread=(half, spread / step), gaps=gaps)


def _gaps(core: Array) -> Array:
    darkest = core.min(axis=0)
    return runs(darkest > 0.45 * darkest.min() + 0.55 * darkest.max()) / len(darkest)
