"""Beyond the paper: every writer gets the same pen, and the same proportions."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_glyphs.normalise import MARGIN, ink_of, tight
from horof_glyphs.skeleton import thinned
from ocr_core import Array, Kind, Picture

MOST_SLANT = 0.5
DEVIATIONS = 2.3  # from a glyph's centre to its top, and to its bottom


@dataclass(frozen=True)
class EvenPen:
    """Draws the skeleton again with one pen, so that the writer's pen makes no difference."""

    takes: ClassVar[Kind] = "image"
    for_glyphs: ClassVar[bool] = True

    width: int = 3  # px
    upright: bool = False  # takes out the slant
    by_moments: bool = False  # sets the rows by the ink's deviations, so a long tail moves little

    def apply(self, sample: Picture) -> Picture:
        if self.upright and ink_of(sample).any():
            sample = _upright(sample)
        skeleton = thinned(ink_of(sample))
        if self.by_moments and skeleton.any():
            skeleton = _centred(skeleton)
        pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (max(self.width, 1),) * 2)
        return sample.redrawn(255 - 255 * cv2.dilate(skeleton, pen))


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


def _centred(skeleton: Array) -> Array:
    """Each side of the centre is stretched by its own deviation, to half of the height."""
    rows, columns = np.nonzero(skeleton)
    own, offsets = rows - rows.mean(), np.arange(len(skeleton) + 1) - 0.5 - rows.mean()
    above, below = (np.sqrt(np.mean(side**2)) + 1 for side in (own[own <= 0], own[own >= 0]))
    places = (offsets / np.where(offsets < 0, above, below) / DEVIATIONS).clip(-1, 1)
    middle = (len(skeleton) - 1) / 2
    edges = (middle + places * max(middle - MARGIN, 0)).round().astype(int)
    moved = np.zeros_like(skeleton)
    for step in range(np.diff(edges).max() + 1):  # a row that is stretched fills several
        moved[np.minimum(edges[rows] + step, edges[rows + 1]), columns] = 1
    return thinned(moved)
