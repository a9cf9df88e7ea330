"""Any image of a glyph, or its ink, as a dark glyph on white of a standard size."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_pen.drawing import Draw
from ocr_core import Array, Kind, Picture, Sample, UsageError

__all__ = ["MARGIN", "framed", "ink_of", "resized", "tight"]

MARGIN = 3  # px
MIN_CONTRAST = 24  # grey levels; an image with less is blank
SPECK_SHARE = 0.004  # of the ink


@dataclass(frozen=True)
class Glyph:
    takes: ClassVar[tuple[Kind, ...]] = ("image", "ink")
    for_glyphs: ClassVar[bool] = True
    gives: ClassVar[Kind] = "image"

    size: int = 80  # px, of the longer side

    def __post_init__(self) -> None:
        if not 16 <= self.size <= 1000:
            raise UsageError("the size of 'glyph' is from 16 to 1000 px")

    def apply(self, sample: Sample) -> Picture:
        picture = Draw().apply(sample)
        pixels = picture.pixels
        if np.ptp(pixels) < MIN_CONTRAST:
            return picture.redrawn(np.full((1, 1), 255, np.uint8))
        light = cv2.threshold(pixels, 0, 1, cv2.THRESH_OTSU)[1]
        if not _paper_is(light):
            pixels, light = ~pixels, 1 - light
        paper, ink = (cv2.mean(pixels, mask)[0] for mask in (light, 1 - light))
        levels = np.interp(np.arange(256), [ink, paper], [0, 255]).astype(np.uint8)
        cropped = tight(picture.redrawn(cv2.LUT(pixels, levels)), _without_specks(1 - light), 0)
        return framed(resized(cropped, *(np.array(cropped.size) * self.size / max(cropped.size))))


def _paper_is(mask: Array) -> bool:
    """Paper covers most of an image, and most of its rim."""
    rim = np.concatenate([mask[0], mask[-1], mask[:, 0], mask[:, -1]])
    return bool(rim.mean() + mask.mean() > 1)


def _without_specks(ink: Array) -> Array:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    areas = np.append(0, stats[1:, cv2.CC_STAT_AREA])
    large = areas >= min(SPECK_SHARE * areas.sum(), areas.max())
    return ink if large[1:].all() else large.astype(np.uint8)[labels]


def ink_of(picture: Picture) -> Array:
    return (picture.pixels < 128).view(np.uint8)


def tight(picture: Picture, ink: Array, margin: int = MARGIN) -> Picture:
    """Cropped to the ink, if there is any, and framed in white."""
    left, top, width, height = cv2.boundingRect(ink)
    if width:
        shift = np.array([[1, 0, left], [0, 1, top], [0, 0, 1]])
        picture = picture.redrawn(picture.pixels[top : top + height, left : left + width], shift)
    return framed(picture, margin)


def framed(picture: Picture, margin: int = MARGIN) -> Picture:
    pixels = cv2.copyMakeBorder(picture.pixels, *[margin] * 4, cv2.BORDER_CONSTANT, value=255)
    return picture.redrawn(pixels, np.array([[1, 0, -margin], [0, 1, -margin], [0, 0, 1]]))


def resized(picture: Picture, width: float, height: float) -> Picture:
    """A thin pen stays dark when it is reduced."""
    size, pixels = (max(1, round(width)), max(1, round(height))), picture.pixels
    factors = np.divide(picture.size, size)
    if factors.max() > 1.5:
        pixels = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
        dark = 255 - pixels
        stroke = np.percentile(dark[dark > 8], 60) if (dark > 8).any() else 255
        pixels = 255 - cv2.convertScaleAbs(dark, alpha=255 / stroke)
    else:
        pixels = cv2.resize(pixels, size)
    return picture.redrawn(pixels, np.diag([*factors, 1]))
