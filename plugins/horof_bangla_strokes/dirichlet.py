"""The Dirichlet, and its product with a normal, as pomegranate distributions."""

from typing import Any

import torch
from pomegranate.distributions import Normal
from pomegranate.distributions._distribution import Distribution
from torch import Tensor

from horof_bangla_strokes.shape import DIRECTIONS

MAX_STEPS = 200


def _weights(rows: Tensor, sample_weight: Any) -> Tensor:
    given = torch.ones(len(rows)) if sample_weight is None else torch.as_tensor(sample_weight)
    return given.reshape(len(rows), -1)[:, 0].to(torch.float64)


class Dirichlet(Distribution):  # type: ignore[misc]
    """Over rows of positive shares that sum to 1. `most` caps the sum of the alphas."""

    def __init__(self, alphas: Any, most: float = 1e6) -> None:
        super().__init__(inertia=0.0, frozen=False, check_data=False)
        self.name, self.most, self._initialized = "Dirichlet", most, True
        self.alphas = torch.as_tensor(alphas, dtype=torch.float64)
        self.d = len(self.alphas)
        self._reset_cache()

    def _reset_cache(self) -> None:
        self._weight, self._log_sum = 0.0, torch.zeros(self.d, dtype=torch.float64)

    def log_probability(self, X: Any) -> Tensor:
        """Equation 2."""
        normaliser = self.alphas.sum().lgamma() - self.alphas.lgamma().sum()
        return torch.as_tensor(X).double().log() @ (self.alphas - 1) + normaliser

    def summarize(self, X: Any, sample_weight: Any = None) -> None:
        shares = torch.as_tensor(X).double()
        weights = _weights(shares, sample_weight)
        self._weight += float(weights.sum())
        self._log_sum += weights @ shares.log()

    def from_summaries(self) -> None:
        """Maximum likelihood by Newton's method; the Hessian is diagonal plus a constant."""
        alphas = self.alphas
        for _ in range(MAX_STEPS if self._weight > 1e-6 else 0):
            gradient = alphas.sum().digamma() - alphas.digamma() + self._log_sum / self._weight
            curvature, shared = -alphas.polygamma(1), alphas.sum().polygamma(1)
            offset = (gradient / curvature).sum() / (1 / shared + (1 / curvature).sum())
            step = (gradient - offset) / curvature
            alphas = alphas - step / max(1.0, 2 * float((step / alphas).max()))  # stay positive
            if alphas.sum() > self.most:  # equal samples would send it to infinity
                alphas = alphas * self.most / alphas.sum()
                break
            if (step / alphas).abs().max() < 1e-7:
                break
        self.alphas = alphas
        self._reset_cache()


class _RidgedNormal(Normal):  # type: ignore[misc]
    """`ridge` is added to the variances: a class of dots has none in its length."""

    def __init__(self, ridge: Tensor) -> None:
        self.ridge = ridge
        super().__init__(torch.zeros_like(ridge), torch.diag(ridge), check_data=False)

    def from_summaries(self) -> None:
        if self._w_sum[0] > 1e-6:
            self._xxw_sum += torch.diag(self.ridge) * self._w_sum[0]
            super().from_summaries()
        else:
            self._reset_cache()


class StrokeDistribution(Distribution):  # type: ignore[misc]
    """Equation 1, over (U1..U8, X, Y, L)."""

    def __init__(self, most: float, ridge: float) -> None:
        super().__init__(inertia=0.0, frozen=False, check_data=False)
        self.name, self.d, self._initialized = "StrokeDistribution", DIRECTIONS + 3, True
        self.shares = Dirichlet(torch.ones(DIRECTIONS), most)
        self.place = _RidgedNormal(torch.tensor([1, 1, 4], dtype=torch.float64) * ridge**2)

    def log_probability(self, X: Tensor) -> Tensor:
        shares, place = X[:, :DIRECTIONS], X[:, DIRECTIONS:]
        return self.shares.log_probability(shares) + self.place.log_probability(place)

    def summarize(self, X: Tensor, sample_weight: Any = None) -> None:
        weights = _weights(X, sample_weight)
        self.shares.summarize(X[:, :DIRECTIONS], weights)
        self.place.summarize(X[:, DIRECTIONS:], weights[:, None])

    def from_summaries(self) -> None:
        self.shares.from_summaries()
        self.place.from_summaries()
