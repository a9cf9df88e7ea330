"""Sections 3.1 and 3.2."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_glyphs.normalise import ink_of, tight
from ocr_core import Kind, Picture

_SQUARE = np.ones((3, 3), np.uint8)


@dataclass(frozen=True)
class RestrictedMean:
    """A 3 × 3 mean filter that leaves a pixel alone where it could join two pieces of ink."""

    takes: ClassVar[Kind] = "image"
    for_glyphs: ClassVar[bool] = True

    def apply(self, sample: Picture) -> Picture:
        pixels = sample.pixels
        ink = cv2.threshold(pixels, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
        count, labels = cv2.connectedComponents(ink)
        mean = cv2.blur(pixels, (3, 3))
        if count > 2:
            labels = labels.astype(np.float32)
            highest = cv2.dilate(labels, _SQUARE, iterations=2)
            lowest = cv2.erode(np.where(ink, labels, np.float32(count)), _SQUARE, iterations=2)
            mean = np.where((lowest < highest) & (ink == 0), pixels, mean)
        return sample.redrawn(mean)


@dataclass(frozen=True)
class TrimHeadline:
    """Shortens a headline that runs on past the glyph's body, since it would widen the grid."""

    takes: ClassVar[Kind] = "image"
    for_glyphs: ClassVar[bool] = True

    allowed: float = 0.15  # of the body's width, on each side

    def apply(self, sample: Picture) -> Picture:
        ink = ink_of(sample)
        _, top, width, height = cv2.boundingRect(ink)
        if not width:
            return sample
        rows = np.arange(len(ink))[:, None]
        lowest, highest = (rows * ink).max(axis=0), np.where(ink, rows, len(ink)).min(axis=0)
        inked = ink.any(axis=0)
        # A column of bare headline has one thin run of ink, in the glyph's upper part.
        pen = np.median(ink.sum(axis=0)[inked])
        bare = (lowest < top + 0.45 * height) & (lowest - highest <= pen)
        body = np.flatnonzero(inked & ~bare)
        if len(body) < 0.3 * width:
            return sample
        slack = round(self.allowed * (body[-1] - body[0]))
        kept = np.zeros_like(ink)
        columns = slice(max(0, body[0] - slack), body[-1] + slack + 1)
        kept[:, columns] = ink[:, columns]
        return tight(sample, kept)
