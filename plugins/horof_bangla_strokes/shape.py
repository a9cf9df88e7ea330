"""Section 4: one frame (U1..U8, X, Y, L) for each stroke."""

from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from horof_pen.curves import distances_along
from ocr_core import Array, Kind, Region

DIRECTIONS = 8
_AXES = np.array([[1, 0, 1, 1], [0, 1, 1, -1]])  # x, y, x + y and x − y


@dataclass(frozen=True)
class StrokeShape:
    takes: ClassVar[Kind] = "ink"

    # If set, a longer stroke is cut into equal parts, each a frame. The paper never cuts.
    longest: float = 0.0

    def extract(self, region: Region) -> Array:
        return np.array(
            [shape(part) for stroke in region.ink.strokes for part in self._parts(stroke)]
        )

    def _parts(self, stroke: Array) -> list[Array]:
        count = int(distances_along(stroke)[-1] // self.longest) + 1 if self.longest > 0 else 1
        cuts = np.linspace(0, len(stroke) - 1, min(count, len(stroke)) + 1).round().astype(int)
        return [stroke[start : end + 1] for start, end in pairwise(cuts)]


def extremum_points(stroke: Array) -> Array:
    """The ends, and the points where the pen turns back along x, y or a diagonal."""
    if len(stroke) < 3:
        return stroke
    steps = np.sign(np.diff(stroke @ _AXES, axis=0).round(9))
    return stroke[np.r_[True, (steps[:-1] != steps[1:]).any(axis=1), True]]


def shape(stroke: Array) -> Array:
    """A dot has no direction, so its shares are equal."""
    steps = np.diff(extremum_points(stroke), axis=0)
    bins = np.floor(np.arctan2(-steps[:, 1], steps[:, 0]) / (np.pi / 4) + 0.5) % DIRECTIONS
    lengths = np.bincount(bins.astype(int), np.hypot(*steps.T), DIRECTIONS)
    shares = lengths / lengths.sum() if lengths.any() else np.full(DIRECTIONS, 1 / DIRECTIONS)
    return np.r_[shares, stroke.mean(axis=0), distances_along(stroke)[-1]]
