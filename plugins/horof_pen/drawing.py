"""Ink as a picture, for recognizers of images."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_pen.ink_files import checked
from ocr_core import Ink, Kind, Picture, Sample

__all__ = ["Draw"]

SUBPIXEL_BITS = 4


def drawn(ink: Ink, height: int = 96, pen: int = 5) -> Picture:
    strokes = checked(ink).strokes
    points = np.concatenate(strokes)
    extent, margin = np.ptp(points, axis=0), 4 * pen
    scale = height / max(extent[1], extent[0] / 30)
    width, rows = (extent * scale).astype(int) + 2 * margin
    pixels = np.full((rows, width), 255, np.uint8)
    corner = points.min(axis=0) - margin / scale
    for stroke in strokes:
        path = (np.vstack([stroke, stroke[-1]]) - corner) * scale * 2**SUBPIXEL_BITS
        cv2.polylines(pixels, [path.astype(np.int32)], False, 0, pen, cv2.LINE_AA, SUBPIXEL_BITS)
    return Picture(
        pixels, np.array([[1 / scale, 0, corner[0]], [0, 1 / scale, corner[1]], [0, 0, 1]])
    )


@dataclass(frozen=True)
class Draw:
    """Draws ink, and lets pictures pass."""

    takes: ClassVar[tuple[Kind, ...]] = ("image", "ink")
    gives: ClassVar[Kind] = "image"

    def apply(self, sample: Sample) -> Picture:
        return drawn(sample) if isinstance(sample, Ink) else sample
