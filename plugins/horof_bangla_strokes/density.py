"""Equations 1 to 3 in numpy, so that reading needs no torch."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from horof_bangla_strokes.shape import DIRECTIONS
from ocr_core import Array, Model, Scorer, UsageError


def softened(frames: Array, smoothing: float) -> Array:
    """The Dirichlet density is 0 or infinite at a share of zero, and most strokes have some."""
    shares = (frames[:, :DIRECTIONS] + smoothing) / (1 + DIRECTIONS * smoothing)
    return np.column_stack([shares, frames[:, DIRECTIONS:]])


@dataclass(frozen=True)
class StrokeDensities:
    """Each stroke class is a Dirichlet over the shares times a normal over X, Y and L."""

    def scorer(self, model: Model) -> Scorer:
        if not model.has("strokes"):
            raise UsageError(f"'dirichlet-normal' needs stroke classes, and {model.name} has none")
        return scorer_of(model.part("strokes"))


def scorer_of(arrays: Mapping[str, Array]) -> Scorer:
    alphas, means, covariances = (
        arrays[n].astype(float) for n in ("alphas", "means", "covariances")
    )
    log_gamma = np.vectorize(math.lgamma)
    constant = log_gamma(alphas.sum(axis=1)) - log_gamma(alphas).sum(axis=1)
    constant -= np.linalg.slogdet(2 * np.pi * covariances)[1] / 2
    precisions = np.linalg.inv(covariances)
    pulls = np.einsum("cij,cj->ci", precisions, means)
    constant -= (pulls * means).sum(axis=1) / 2
    terms = np.column_stack([alphas - 1, pulls, -precisions.reshape(len(means), -1) / 2])

    def score(frames: Array) -> Array:
        shares, place = np.split(softened(frames, float(arrays["smoothing"])), [DIRECTIONS], axis=1)
        squares = (place[:, :, None] * place[:, None]).reshape(len(place), -1)
        return np.column_stack([np.log(shares), place, squares]) @ terms.T + constant

    return score
