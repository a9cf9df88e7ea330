"""What a line finder sees on a page, in the px of its picture."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ocr_core import Array

USUAL_BASELINE = 1.6  # spreads below the centre, for a finder that can't tell


@dataclass(frozen=True, eq=False)
class Piece:
    """A stretch of one line."""

    course: Array  # (points, 2) along the centre of its ink, left to right
    spread: float  # the standard deviation of its ink about the course
    ink: float  # px²
    baseline: float = USUAL_BASELINE
    light: bool = False  # on a dark ground
    certainty: float = 0.0  # that it is text at all

    @property
    def left(self) -> float:
        return float(self.course[0, 0])

    @property
    def right(self) -> float:
        return float(self.course[-1, 0])

    @property
    def length(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        """A text height, as the spread implies it."""
        return 3.6 * self.spread

    def between(self, left: float, right: float) -> "Piece":
        """Cut short, or drawn out level."""
        x = np.linspace(left, right, len(self.course))
        course = np.column_stack([x, np.interp(x, *self.course.T)])
        return replace(self, course=course, ink=self.ink * (right - left) / self.length)


@dataclass(frozen=True)
class Findings:
    pieces: Sequence[Piece]
    across: Sequence[Array] = ()  # rules, each (points, 2) from left to right
    down: Sequence[Array] = ()  # and from top to bottom
    pictures: Sequence[Array] = ()  # outlines, each (points, 2)
    sideways: Sequence[Array] = ()  # outlines of text that runs up or down
    hints: Sequence[Array] = ()  # and of what may be a part of such text
