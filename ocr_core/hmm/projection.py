"""Affine maps that decorrelate frames and give them unit scale, as diagonal Gaussians want."""

import numpy as np

from ocr_core.samples import Array

MAX_FRAMES = 200_000  # more add nothing to a covariance


def _affine(mean: Array, matrix: Array) -> Array:
    return np.vstack([matrix, -mean @ matrix]).astype(np.float32)


def standardising(frames: Array) -> Array:
    """Each dimension by itself."""
    frames = frames[:: 1 + len(frames) // MAX_FRAMES].astype(np.float64)
    return _affine(frames.mean(axis=0), np.diag(1 / frames.std(axis=0).clip(1e-3)))


def principal(frames: Array, dims: int) -> Array:
    """The directions of most variance."""
    frames = frames[:: 1 + len(frames) // MAX_FRAMES].astype(np.float64)
    variances, directions = np.linalg.eigh(np.atleast_2d(np.cov(frames.T)))
    scaled = directions / np.sqrt(variances.clip(1e-6 * variances.max() + 1e-12))
    return _affine(frames.mean(axis=0), scaled[:, ::-1][:, :dims])


def discriminant(frames: Array, states: Array, dims: int) -> Array:
    """The directions that best tell the states apart (LDA), with unit variance within a state."""
    from scipy import linalg, sparse

    counts = np.bincount(states).clip(1)
    members = sparse.csr_array((np.ones(len(states), np.float32), (states, np.arange(len(states)))))
    means = members @ frames / counts[:, None]
    some = slice(None, None, 1 + len(frames) // MAX_FRAMES)
    within = np.atleast_2d(np.cov((frames[some] - means[states[some]]).T))
    within += np.eye(len(within)) * (1e-3 * within.diagonal().mean() + 1e-9)
    between = np.atleast_2d(np.cov(means[states[some]].T))
    directions = linalg.eigh(between, within)[1]
    return _affine(frames[some].mean(axis=0), directions[:, ::-1][:, :dims])
