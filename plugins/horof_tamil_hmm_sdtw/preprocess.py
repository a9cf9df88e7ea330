"""Section III-A for pen strokes, and a way from an image to a trajectory."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_glyphs.normalise import framed, ink_of, resized, tight
from horof_glyphs.skeleton import thinned
from horof_pen.curves import box_by_moments, distances_along, points_at, smoothed, without_repeats
from horof_pen.ink_files import checked
from ocr_core import Ink, InputError, Kind, Picture, UsageError


@dataclass(frozen=True)
class Resample:
    """Gaussian smoothing, equidistant points, a unit square.

    The strokes become one trajectory, with straight lines where the pen was up.
    """

    takes: ClassVar[Kind] = "ink"

    points: int = 60
    smoothing: float = 1.0  # the filter's deviation, in recorded points
    by_moments: bool = False  # the ink's deviations set the size, and not its box

    def __post_init__(self) -> None:
        if not 5 <= self.points <= 1000 or not 0 < self.smoothing <= 100:
            raise UsageError("'resample' takes 5 to 1000 points, and smoothing above 0")

    def apply(self, sample: Ink) -> Ink:
        ink = checked(sample)
        reach = int(3 * self.smoothing) + 1
        kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / self.smoothing) ** 2)
        path = np.concatenate([smoothed(without_repeats(stroke), kernel) for stroke in ink.strokes])
        corner, extent = path.min(axis=0), np.ptp(path, axis=0)
        if self.by_moments:
            corner, extent = box_by_moments(ink.strokes)
        path = (path - corner) / extent.clip(extent.max() / 5)  # a thin glyph stays thin
        return ink.redrawn(
            [points_at(path, np.linspace(0, distances_along(path)[-1], self.points))]
        )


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
