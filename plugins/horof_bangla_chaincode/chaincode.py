"""Section 3.3: histograms of Freeman codes in a grid of blocks."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_glyphs.normalise import ink_of
from horof_glyphs.skeleton import thinned
from ocr_core import Array, Kind, Region, UsageError

_FREEMAN = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])  # by the step down and across, from -1
DEVIATIONS = 4.0  # across the grid
MOST_SLANT = 0.4


@dataclass(frozen=True)
class Chaincode:
    """One frame for the glyph."""

    takes: ClassVar[Kind] = "image"

    shape: str = "contour"  # or "skeleton"
    blocks: int = 7  # a side
    downsample: bool = True  # to every other block, through a Gaussian filter: 7 × 7 becomes 4 × 4
    directions: int = 4  # 8 keeps opposite codes apart, and so the two sides of a stroke
    power: float = 1.0  # 0.5 makes counts more nearly normal
    by_moments: bool = False  # the grid is set by the points' deviations, and not by their box

    def __post_init__(self) -> None:
        known = self.shape in ("contour", "skeleton") and self.directions in (4, 8)
        if not known or not 1 <= self.blocks <= 32:
            raise UsageError(
                "'chaincode' takes the shape contour or skeleton, 4 or 8 directions, "
                "and 1 to 32 blocks"
            )

    def extract(self, region: Region) -> Array:
        ink = ink_of(region.picture)
        points, codes = chain_codes(thinned(ink) if self.shape == "skeleton" else ink)
        counts = np.zeros((self.blocks, self.blocks, self.directions))
        if len(points):
            extent = np.ptp(points, axis=0) + 1
            places = _by_moments(points) if self.by_moments else (points - points.min(0)) / extent
            column, row = (places * self.blocks + 1e-9).astype(int).clip(0, self.blocks - 1).T
            np.add.at(counts, (row, column, codes % self.directions), 1 / extent.sum())
        if self.downsample:
            places = np.arange(self.blocks)
            gaussian = np.exp(-0.5 * ((places[::2, None] - places) / (2 * np.sqrt(2) / np.pi)) ** 2)
            counts = np.einsum("jc,icd->ijd", gaussian, np.tensordot(gaussian, counts, 1))
        return counts.reshape(1, -1) ** self.power


def _by_moments(points: Array) -> Array:
    """From 0 to 1, without the slant. Each side of the centre has a deviation of its own."""
    offsets = points - points.mean(axis=0)
    x, y = offsets.T
    x -= y * np.clip(x @ y / max(y @ y, 1), -MOST_SLANT, MOST_SLANT)
    after = offsets > 0
    sides = [np.sqrt((offsets**2 * side).sum(0) / side.sum(0).clip(1)) for side in (~after, after)]
    return 0.5 + offsets / (DEVIATIONS * np.where(after, sides[1], sides[0]).clip(1))


def chain_codes(ink: Array) -> tuple[Array, Array]:
    """The points: (n, 2) along every border, and the code of the step from each to the next."""
    borders = [
        b[:, 0]
        for b in cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
        if len(b) > 1
    ]
    if not borders:
        return np.zeros((0, 2), int), np.zeros(0, int)
    across, down = np.concatenate([np.roll(border, -1, axis=0) - border for border in borders]).T
    return np.concatenate(borders), _FREEMAN[down + 1, across + 1]
