"""Joins lines that were found in parts: at wide spaces, or at seams. Lengths are in spreads.

A seam, where parts touch, may run through a word. It is right only where the ground turns from
light to dark, as at the edge of a selection, and the network places that edge only roughly.
"""

from dataclasses import replace
from math import log

import cv2
import numpy as np

from horof_page.find.courses import Courses
from horof_page.find.findings import Piece
from horof_page.find.ground import Ground
from horof_page.imaging import chains, runs
from ocr_core import Array

TOUCH = 1.0  # the blank or the overlap at a seam, at most
LAPSE = 3.0  # over which a ridge may fail although the ink goes on
SOUGHT = 7.0  # on each side of a seam, for the ground's edge
CLEAR = 1.5  # a line ends so far from that edge, and its strip's margin reaches up to it
LEAST_STEP = 50  # grey levels between two grounds
WIDEST_SPACE = 8.0
SAME_SIZE = 1.12  # times the other's spread
NEXT_LINE = np.arange(3.0, 10.0)  # how far above or below a line the next one is sought
SURE = 0.8  # the certainty of a piece that may be joined over a space


def across_spaces(lines: list[Piece], claimed: Ground) -> list[Piece]:
    """Join over each gap that text spans just above and below, since that is no gutter."""
    if not lines:
        return lines
    courses = Courses(lines)
    pairs = courses.sequels(LAPSE, WIDEST_SPACE)
    (before, after), spreads = pairs.T, courses.spreads
    inner = np.linspace(courses.rights[before], courses.lefts[after], 7)[1:-1]
    y, spread = courses.points[courses.rows.ends[before] - 1, 1], spreads[before]

    def covered(drops: Array) -> Array:
        """(places along the gap, pairs)"""
        return claimed.taken(claimed.places(inner, y + drops[:, None, None] * spread)).max(axis=0)

    spanned = (covered(-NEXT_LINE) & covered(NEXT_LINE)).all(axis=0)
    empty = ~covered(np.array([-1, 0, 1]))[1:-1].any(axis=0)
    plain = np.array([line.certainty > SURE and not line.light for line in lines])
    alike = plain[before] & plain[after] & (abs(np.log(spread / spreads[after])) < log(SAME_SIZE))
    parts = chains(range(len(lines)), pairs[spanned & empty & alike].tolist())
    return [_bridged([lines[index] for index in part]) for part in parts]


def _bridged(parts: list[Piece]) -> Piece:
    if len(parts) == 1:
        return parts[0]
    longest = max(parts, key=lambda piece: piece.length)
    course = np.concatenate([piece.course for piece in parts])
    return replace(longest, course=course, ink=sum(piece.ink for piece in parts))


def mended(lines: list[Piece], pixels: Array) -> list[Piece]:
    whole = []
    near = Courses(lines).sequels(-TOUCH, LAPSE).tolist() if lines else []
    seams = ((a, b) for a, b in near if _touch(lines[a], lines[b], pixels))
    for first, *others in chains(range(len(lines)), seams):
        whole.append(lines[first])
        for after in (lines[index] for index in others):
            before = whole.pop()
            edge = _edge(before, after, pixels) if before.light != after.light else None
            if edge is None:
                whole.append(_joined(before, after))
            else:
                whole.append(before.between(before.left, edge - CLEAR * before.spread))
                whole.append(after.between(edge + CLEAR * after.spread, after.right))
    return whole


def _touch(before: Piece, after: Piece, pixels: Array) -> bool:
    (x, y), spread = before.course[-1], before.spread
    if after.left - x < TOUCH * spread:
        return True
    patch = _patch(pixels, x - spread, after.left + spread, y, 1.5 * spread)
    if not patch.size:
        return False
    contrasts = np.ptp(patch, axis=0)
    blanks = runs(contrasts < contrasts.max() / 2)
    return bool(np.diff(blanks).max(initial=0) < TOUCH * spread)


def _patch(pixels: Array, left: float, right: float, y: float, reach: float) -> Array:
    top, bottom, start, end = (max(0, round(edge)) for edge in (y - reach, y + reach, left, right))
    return pixels[top:bottom, start:end]


def _edge(before: Piece, after: Piece, pixels: Array) -> float | None:
    """The x near their seam at which the ground changes most, if it does."""
    (x, y), spread = before.course[-1], before.spread
    room = (CLEAR + 0.5) * max(spread, after.spread)
    left = max(0, round(max(x - SOUGHT * spread, before.left + room)))
    patch = _patch(pixels, left, min(x + SOUGHT * spread, after.right - room), y, 3 * spread)
    if min(patch.shape) < 3:
        return None
    ground = np.median(patch, axis=0).astype(np.uint8)[None]
    ground = cv2.medianBlur(ground, min(2 * round(spread) + 1, 255))[0].astype(float)
    cut = int(abs(np.cumsum(ground - ground.mean())[:-1]).argmax()) + 1
    return left + cut if abs(ground[:cut].mean() - ground[cut:].mean()) > LEAST_STEP else None


def _joined(before: Piece, after: Piece) -> Piece:
    onward = after.course[after.course[:, 0] > before.course[-2, 0]]
    course = np.concatenate([before.course[:-1], onward])
    longer = max(before, after, key=lambda piece: piece.length)
    return replace(longer, course=course, ink=before.ink + after.ink)
