"""Measuring, smoothing and resampling a pen's path."""

from collections.abc import Sequence

import numpy as np

from ocr_core import Array

__all__ = ["box_by_moments", "distances_along", "points_at", "smoothed", "without_repeats"]

DEVIATIONS = 3.5  # of its ink, in the size of a usual glyph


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


def box_by_moments(strokes: Sequence[Array]) -> tuple[Array, Array]:
    """The corner and the size of a box round the ink's centre, whatever the pen's speed.

    A thin glyph is given a third of its other deviation, so that it stays thin.
    """
    middles = np.concatenate([(s[1:] + s[:-1]) / 2 if len(s) > 1 else s for s in strokes])
    lengths = [np.diff(distances_along(s)) if len(s) > 1 else np.zeros(len(s)) for s in strokes]
    weights = np.concatenate(lengths) + 1e-9
    centre = np.average(middles, axis=0, weights=weights)
    spread = np.average((middles - centre) ** 2, axis=0, weights=weights) ** 0.5
    least = np.ptp(np.concatenate(strokes), axis=0).max() / 12
    size = DEVIATIONS * spread.clip(max(spread.max() / 3, least))
    return centre - size / 2, size
