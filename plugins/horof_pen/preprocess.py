"""Clean-up of pen strokes, as the Bangla and the Tamil paper each do it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from horof_pen.ink_files import checked
from ocr_core import Array, Ink, Kind, UsageError

HEIGHT = 100.0


def without_repeats(points: Array) -> Array:
    return points[np.append(True, np.diff(points, axis=0).any(axis=1))]


def distances_along(points: Array) -> Array:
    return np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())


def points_at(points: Array, distances: Array) -> Array:
    along = distances_along(points)
    return np.column_stack([np.interp(distances, along, axis) for axis in points.T])


def smoothed(points: Array, kernel: Array) -> Array:
    """The first and the last point stay."""
    if len(points) < 3:
        return points
    reach = len(kernel) // 2
    padded = points[np.arange(-reach, len(points) + reach).clip(0, len(points) - 1)]
    smooth = np.column_stack(
        [np.convolve(axis, kernel / kernel.sum(), "valid") for axis in padded.T]
    )
    smooth[[0, -1]] = points[[0, -1]]
    return smooth


@dataclass(frozen=True)
class EvenStrokes:
    """Section 3 of the strokes paper: 100 units high, smoothed twice, in equal steps."""

    takes: ClassVar[Kind] = "ink"

    step: float = 10.0

    def __post_init__(self) -> None:
        if self.step < 0.5:
            raise UsageError("the step of 'even-strokes' is at least 0.5")

    def apply(self, sample: Ink) -> Ink:
        ink = checked(sample)
        points = np.concatenate(ink.strokes)
        width, height = np.ptp(points, axis=0)
        scale = HEIGHT / max(height, width / 20)  # a level line has no height to scale by
        strokes = []
        for stroke in ink.strokes:
            stroke = (without_repeats(stroke) - points.min(axis=0)) * scale
            stroke = smoothed(smoothed(stroke, np.ones(3)), np.ones(3))
            length = distances_along(stroke)[-1]
            strokes.append(points_at(stroke, np.append(np.arange(0, length, self.step), length)))
        return ink.redrawn(strokes)


@dataclass(frozen=True)
class Resample:
    """Section III-A of the Tamil paper: Gaussian smoothing, equidistant points, a unit square.

    The strokes become one trajectory, with straight lines where the pen was up.
    """

    takes: ClassVar[Kind] = "ink"

    points: int = 60
    smoothing: float = 1.0  # the filter's deviation, in recorded points

    def __post_init__(self) -> None:
        if not 5 <= self.points <= 1000 or not 0 < self.smoothing <= 100:
            raise UsageError("'resample' takes 5 to 1000 points, and smoothing above 0")

    def apply(self, sample: Ink) -> Ink:
        ink = checked(sample)
        reach = int(3 * self.smoothing) + 1
        kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / self.smoothing) ** 2)
        path = np.concatenate([smoothed(without_repeats(stroke), kernel) for stroke in ink.strokes])
        extent = np.ptp(path, axis=0)
        path = (path - path.min(axis=0)) / extent.clip(extent.max() / 5)  # a thin glyph stays thin
        return ink.redrawn(
            [points_at(path, np.linspace(0, distances_along(path)[-1], self.points))]
        )
