"""Section 3: strokes of one size, smoothed and in equal steps."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from horof_pen.curves import box_by_moments, distances_along, points_at, smoothed, without_repeats
from horof_pen.ink_files import checked
from ocr_core import Ink, Kind, UsageError

HEIGHT = 100.0


@dataclass(frozen=True)
class EvenStrokes:
    """100 units high, smoothed twice, in equal steps."""

    takes: ClassVar[Kind] = "ink"

    step: float = 10.0
    # Beyond the paper: each axis is scaled by the ink's deviation, which a long tail hardly moves.
    by_moments: bool = False

    def __post_init__(self) -> None:
        if self.step < 0.5:
            raise UsageError("the step of 'even-strokes' is at least 0.5")

    def apply(self, sample: Ink) -> Ink:
        ink = checked(sample)
        points = np.concatenate(ink.strokes)
        width, height = np.ptp(points, axis=0)
        scale = HEIGHT / max(height, width / 20)  # a level line has no height to scale by
        corner = points.min(axis=0)
        if self.by_moments:
            corner, size = box_by_moments(ink.strokes)
            scale = HEIGHT / size
        strokes = []
        for stroke in ink.strokes:
            stroke = (without_repeats(stroke) - corner) * scale
            stroke = smoothed(smoothed(stroke, np.ones(3)), np.ones(3))
            length = distances_along(stroke)[-1]
            strokes.append(points_at(stroke, np.append(np.arange(0, length, self.step), length)))
        return ink.redrawn(strokes)
