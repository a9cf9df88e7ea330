"""Beyond the paper: every writer gets the same pen, and the same proportions."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_glyphs.normalise import MARGIN, ink_of, tight
from horof_glyphs.skeleton import thinned
from ocr_core import Array, Kind, Picture

MOST_SLANT = 0.5
DOT_LENGTH = 0.12  # of the glyph's height, at most
BLOT_DEPTH = 1.55  # of a stroke's, at least
DEVIATIONS = 2.3  # from a glyph's centre to its top, and to its bottom


@dataclass(frozen=True)
class EvenPen:
    """Draws the skeleton again with one pen, so that the writer's pen makes no difference."""

    takes: ClassVar[Kind] = "image"
    for_glyphs: ClassVar[bool] = True

    width: int = 3  # px
    upright: bool = False  # takes out the slant
    by_moments: bool = False  # sets the rows by the ink's deviations, so a long tail moves little
    blots: bool = False  # keeps dots and filled loops bold; thinning leaves little of them

    def apply(self, sample: Picture) -> Picture:
        if self.upright and ink_of(sample).any():
            sample = _upright(sample)
        skeleton = thinned(ink_of(sample))
        blots = _blots(ink_of(sample), skeleton) if self.blots else np.zeros_like(skeleton)
        if self.by_moments and skeleton.any():
            skeleton, blots = thinned(_centred(skeleton, skeleton)), _centred(blots, skeleton)
        pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (max(self.width, 1),) * 2)
        return sample.redrawn(255 - 255 * cv2.dilate(skeleton | cv2.dilate(blots, pen), pen))


def _upright(picture: Picture) -> Picture:
    """Sheared so that its edges lean neither way on the whole."""
    smooth = cv2.GaussianBlur(picture.pixels.astype(np.float32), (0, 0), 1.5)
    down, across = np.gradient(np.pad(smooth, 1, "edge"))
    slant = np.clip(-(across * down).sum() / max((across**2).sum(), 1), -MOST_SLANT, MOST_SLANT)
    width, height = picture.size
    shear = np.array([[1, slant, -max(0, slant * height)], [0, 1, 0], [0, 0, 1]])
    size = width + round(abs(slant) * height), height
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR
    pixels = cv2.warpAffine(picture.pixels, shear[:2], size, flags=flags, borderValue=255)
    sheared = picture.redrawn(pixels, shear)
    return tight(sheared, ink_of(sheared))


def _blots(ink: Array, skeleton: Array) -> Array:
    """Dots, and the cores of ink that is much thicker than the pen."""
    if not skeleton.any():
        return skeleton
    depths = cv2.distanceTransform(ink, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    radius = np.median(depths[skeleton > 0])
    _, labels, stats, _ = cv2.connectedComponentsWithStats(skeleton)
    dots = (stats[:, cv2.CC_STAT_AREA] < DOT_LENGTH * len(ink))[labels] & (skeleton > 0)
    return cv2.dilate(dots.view(np.uint8), np.ones((3, 3))) | (depths > BLOT_DEPTH * radius)


def _centred(marks: Array, skeleton: Array) -> Array:
    """Each side of the skeleton's centre is stretched by its deviation, to half of the height."""
    rows = np.nonzero(skeleton)[0]
    own, offsets = rows - rows.mean(), np.arange(len(skeleton) + 1) - 0.5 - rows.mean()
    above, below = (np.sqrt(np.mean(side**2)) + 1 for side in (own[own <= 0], own[own >= 0]))
    places = (offsets / np.where(offsets < 0, above, below) / DEVIATIONS).clip(-1, 1)
    middle = (len(skeleton) - 1) / 2
    edges = (middle + places * max(middle - MARGIN, 0)).round().astype(int)
    moved, (rows, columns) = np.zeros_like(marks), np.nonzero(marks)
    for step in range(np.diff(edges).max() + 1):  # a row that is stretched fills several
        moved[np.minimum(edges[rows] + step, edges[rows + 1]), columns] = 1
    return moved
