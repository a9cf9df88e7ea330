"""Diagonal Gaussian mixtures for many states, scored by matrix products."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocr_core import Array


@dataclass(frozen=True, eq=False)
class Mixtures:
    projection: Array  # (dims + 1, kept dims): an affine map that frames go through first
    means: Array  # (columns, components, kept dims)
    variances: Array  # (columns, components, kept dims)
    weights: Array  # (columns, components)

    @classmethod
    def stored(cls, arrays: Mapping[str, Array]) -> "Mixtures":
        names = "gmm/projection", "gmm/means", "gmm/variances", "gmm/weights"
        projection, means, variances, weights = (arrays[n].astype(np.float32) for n in names)
        if not means.shape == variances.shape == (*weights.shape, projection.shape[1]):
            raise ValueError("its mixtures' arrays don't fit together")
        return cls(projection, means, variances, weights)

    def arrays(self) -> dict[str, Array]:
        """Projected frames have unit scale, so half precision is enough."""
        return {
            "gmm/means": self.means.astype(np.float16),
            "gmm/variances": self.variances.astype(np.float16),
            "gmm/weights": self.weights.astype(np.float16),
            "gmm/projection": self.projection.astype(np.float32),
        }

    def project(self, frames: Array) -> Array:
        return (frames @ self.projection[:-1] + self.projection[-1]).astype(np.float32)

    @cached_property
    def _terms(self) -> Array:
        """(components, columns, 2 dims + 1): each log density as a dot product with (x², x, 1)."""
        precisions = 1 / self.variances
        spread = np.log(2 * np.pi * self.variances) + self.means**2 * precisions
        constant = np.log(self.weights.clip(1e-12)) - spread.sum(axis=2) / 2
        terms = np.dstack([-precisions / 2, self.means * precisions, constant])
        return np.ascontiguousarray(terms.transpose(1, 0, 2), np.float32)

    def log_densities(self, projected: Array, columns: Array | slice = slice(None)) -> Array:
        """(frames, columns)"""
        powers = np.column_stack([projected**2, projected, np.ones(len(projected), np.float32)])
        terms = self._terms[:, columns]
        each = (powers @ terms.reshape(-1, terms.shape[2]).T).reshape(len(powers), *terms.shape[:2])
        if len(terms) == 1:
            return each[:, 0]
        best = each.max(axis=1)
        each -= best[:, None]
        np.exp(np.maximum(each, -30, out=each), out=each)  # denormal numbers are slow
        return best + np.log(each.sum(axis=1))
