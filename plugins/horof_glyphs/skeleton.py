"""Thins strokes to their skeleton."""

from functools import cache

import cv2
import numpy as np

from ocr_core import Array

__all__ = ["thinned"]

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
