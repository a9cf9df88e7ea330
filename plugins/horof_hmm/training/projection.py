"""Affine maps that decorrelate frames and give them unit scale, as diagonal Gaussians want."""

from typing import Any

import numpy as np
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from ocr_core import Array

MAX_FRAMES = 200_000  # more add nothing to a covariance
DITHER = 0.03  # of the frames' deviation; a direction in which they never vary mustn't be magnified


def _some(frames: Array) -> Array:
    return frames[:: 1 + len(frames) // MAX_FRAMES]


def _dithered(frames: Array) -> Array:
    scale = DITHER * frames.var(axis=0).mean() ** 0.5 + 1e-6
    return frames + np.float32(scale) * np.random.default_rng(0).standard_normal(frames.shape, "f4")


def _affine(fitted: Any, frames: Array) -> Array:
    """A linear transformer as a matrix with one more row, which centres the frames."""
    images = fitted.transform(np.eye(frames.shape[1] + 1, frames.shape[1]))
    matrix = images[:-1] - images[-1]
    return np.vstack([matrix, -frames.mean(axis=0) @ matrix]).astype(np.float32)


def standardising(frames: Array) -> Array:
    """Each dimension by itself."""
    frames = _some(frames).astype(np.float64)
    scale = 1 / frames.std(axis=0).clip(1e-3)
    return np.vstack([np.diag(scale), -frames.mean(axis=0) * scale]).astype(np.float32)


def principal(frames: Array, dims: int) -> Array:
    """The directions of most variance."""
    frames = _dithered(_some(frames))
    pca = PCA(min(dims, *frames.shape), whiten=True, svd_solver="covariance_eigh")
    return _affine(pca.fit(frames), frames)


def discriminant(frames: Array, states: Array, dims: int) -> Array:
    """The directions that best tell the states apart (LDA), with unit variance within a state."""
    frames, states = _dithered(_some(frames)), _some(states)
    if len(np.unique(states)) < 2:
        return principal(frames, dims)
    return _affine(LinearDiscriminantAnalysis().fit(frames, states), frames)[:, :dims]
