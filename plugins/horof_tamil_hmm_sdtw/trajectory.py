"""The six kinds of feature in section III-B, one frame for each point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np

from ocr_core import Array, Kind, Region, UsageError

KINDS = ("xy", "angle", "d1", "d2", "curvature", "polynomial")
FIT_REACH, FIT_DEGREE = 3, 3


@dataclass(frozen=True)
class Trajectory:
    takes: ClassVar[Kind] = "ink"

    kinds: str = "xy+d1+curvature"

    def __post_init__(self) -> None:
        if not set(self.kinds.split("+")) <= set(KINDS):
            raise UsageError(f"the kinds of 'trajectory' are {', '.join(KINDS)}, joined by +")

    def extract(self, region: Region) -> Array:
        points = np.concatenate(region.ink.strokes)
        first = derivative(points)
        heading, turning = _unit(first), _unit(derivative(first))
        features: dict[str, Callable[[], Array]] = {
            "xy": lambda: points,
            "angle": lambda: direction_angle(points),
            "d1": lambda: heading,
            "d2": lambda: turning,
            # The paper's denominator is 1 for a unit first derivative.
            "curvature": lambda: heading[:, 0] * turning[:, 1] - turning[:, 0] * heading[:, 1],
            "polynomial": lambda: polynomial_fit(points),
        }
        return np.column_stack([features[kind]() for kind in self.kinds.split("+")])


def _neighbours(values: Array, reach: int) -> Array:
    """(points, 2 reach + 1, 2), with the ends repeated."""
    around = np.arange(len(values))[:, None] + np.arange(-reach, reach + 1)
    return values[around.clip(0, len(values) - 1)]


def derivative(values: Array) -> Array:
    """Σ i (x[j+i] − x[j−i]) / (2 Σ i²) over i = 1, 2."""
    return np.arange(-2, 3) / 10 @ _neighbours(values, 2)


def _unit(vectors: Array) -> Array:
    """Rounding error on a straight line has no direction."""
    return vectors / np.hypot(*vectors.T).clip(1e-6)[:, None]


def direction_angle(points: Array) -> Array:
    """Towards the next point, from 0 to 2π."""
    steps = np.diff(points, axis=0) if len(points) > 1 else points * 0
    angles = np.arctan2(steps[:, 1], steps[:, 0]) % (2 * np.pi)
    return np.append(angles, angles[-1])[: len(points)]


@cache
def _fitting_matrix() -> Array:
    moments = np.linspace(-1, 1, 2 * FIT_REACH + 1)
    return np.polynomial.polynomial.polyfit(moments, np.eye(len(moments)), FIT_DEGREE)[1:]


def polynomial_fit(points: Array) -> Array:
    """The least-squares cubics x(t) and y(t) around each point, without their constants."""
    return (_fitting_matrix() @ _neighbours(points, FIT_REACH)).reshape(len(points), -1)
