"""Skeletons, and two things made from them: a glyph in an even pen, and a pen's trajectory."""

from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import cv2
import numpy as np

from horof_glyphs.normalise import framed, ink_of, resized, tight
from horof_pen.ink_files import checked
from ocr_core import Array, Ink, InputError, Kind, Picture

# A pixel's neighbours as bits, clockwise from the one above.
_BITS = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)


@cache
def _survivors() -> list[Array]:
    """By neighbourhood, whether a pixel outlasts each of two passes (Guo and Hall 1989)."""
    n, ne, e, se, s, sw, w, nw = (np.arange(256) >> bit & 1 for bit in range(8))
    crossings = (~n & (ne | e)) + (~e & (se | s)) + (~s & (sw | w)) + (~w & (nw | n))
    pairs = np.minimum(
        (nw | n) + (ne | e) + (se | s) + (sw | w), (n | ne) + (e | se) + (s | sw) + (w | nw)
    )
    simple = (crossings == 1) & (pairs >= 2) & (pairs <= 3)
    first, second = (s | sw | ~nw) & w & 1, (n | ne | ~se) & e & 1
    return [(~simple | (side == 1)).astype(np.uint8) for side in (first, second)]


def thinned(ink: Array) -> Array:
    """Strokes of one pixel's width, connected as the ink was."""
    before = -1
    while (count := cv2.countNonZero(ink)) != before:
        before = count
        for table in _survivors():
            ink = ink & cv2.LUT(cv2.filter2D(ink, -1, _BITS, borderType=cv2.BORDER_CONSTANT), table)
    return ink


@dataclass(frozen=True)
class EvenPen:
    """Draws the skeleton again with one pen, so that the writer's pen makes no difference."""

    takes: ClassVar[Kind] = "image"

    width: int = 3  # px

    def apply(self, sample: Picture) -> Picture:
        pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (max(self.width, 1),) * 2)
        return sample.redrawn(255 - 255 * cv2.dilate(thinned(ink_of(sample)), pen))


@dataclass(frozen=True)
class SkeletonTrace:
    """A trajectory that depends on the shape alone: a walk around the outside of the skeleton.

    It starts at the point nearest the bottom left corner, and passes each stroke on both sides, so
    it never has to choose a branch. Separate pieces follow from the largest to the smallest.
    """

    takes: ClassVar[Kind] = "image"
    gives: ClassVar[Kind] = "ink"

    size: int = 56  # px; the glyph is stretched to a square
    bridge: int = 3  # px; narrower gaps are closed, since writers often just miss

    def apply(self, sample: Picture) -> Ink:
        if not ink_of(sample).any():
            raise InputError("the image is blank")
        square = framed(
            resized(tight(sample, ink_of(sample), 0), self.size, self.size), self.bridge + 2
        )
        pen = np.ones((max(self.bridge, 1),) * 2, np.uint8)
        skeleton = cv2.dilate(thinned((square.pixels < 160).view(np.uint8)), pen)
        outlines = cv2.findContours(skeleton, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
        walks = []
        for outline in sorted(outlines, key=len, reverse=True):
            points = outline[::-1, 0].astype(float)
            walks.append(np.roll(points, -int((points @ [1, -0.5]).argmin()), axis=0))
        return checked(Ink(tuple(square.locate(walk) for walk in walks)))
