"""The Dirichlet, and its product with a normal, as pomegranate distributions."""

from typing import Any

import torch
from pomegranate.distributions import Normal
from pomegranate.distributions._distribution import Distribution
from torch import Tensor

from horof_bangla_strokes.shape import DIRECTIONS

MAX_STEPS = 200
_BOTH_WAYS = torch.tensor([1, 1, 1, -1, -1, -1])[:, None]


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
        self._forget()

    def _forget(self) -> None:
        self._weight, self._log_sum = 0.0, torch.zeros(self.d, dtype=torch.float64)

    _reset_cache = _forget  # pomegranate's hook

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
        self._forget()


class StrokeDistribution(Distribution):  # type: ignore[misc]
    """Equation 1, over (U1..U8, X, Y, L). Once `frozen`, it can be a state of many HMMs."""

    def __init__(self, most: float, ridge: float) -> None:
        super().__init__(inertia=0.0, frozen=False, check_data=False)
        self.name, self.d, self._initialized = "StrokeDistribution", DIRECTIONS + 3, True
        self.shares = Dirichlet(torch.ones(DIRECTIONS), most)
        self.ridge = ridge * torch.tensor([1, 1, 2], dtype=torch.float64)
        self.place = Normal(0 * self.ridge, torch.diag(self.ridge**2), check_data=False)

    def log_probability(self, X: Tensor) -> Tensor:
        shares, place = X[:, :DIRECTIONS], X[:, DIRECTIONS:]
        return self.shares.log_probability(shares) + self.place.log_probability(place)

    def summarize(self, X: Tensor, sample_weight: Any = None) -> None:
        if self.frozen:
            return
        weights = _weights(X, sample_weight)
        self.shares.summarize(X[:, :DIRECTIONS], weights)
        # Moving each place both ways along each axis adds the ridge: dots have no variance in L.
        for shift in (3**0.5 * torch.diag(self.ridge)).repeat(2, 1) * _BOTH_WAYS:
            self.place.summarize(X[:, DIRECTIONS:] + shift, weights[:, None])

    def from_summaries(self) -> None:
        if not self.frozen:
            self.shares.from_summaries()
            self.place.from_summaries()

    def _reset_cache(self) -> None:
        """pomegranate's hook. The parts forget their summaries by themselves."""
