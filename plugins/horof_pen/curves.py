"""Measuring, smoothing and resampling a pen's path."""

import numpy as np

from ocr_core import Array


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
