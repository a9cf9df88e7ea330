"""Fits the states' Gaussian mixtures to weighted frames, by pomegranate. It needs torch."""

from typing import Any

import numpy as np
import torch
from pomegranate.distributions import Normal
from pomegranate.gmm import GeneralMixtureModel

from ocr_core import Array

SPLIT_DISTANCE = 0.3  # standard deviations that the halves of a component start apart
TRACE = 1e-3  # a weight that changes no estimate


class SteadyNormal(Normal):  # type: ignore[misc]
    """A diagonal normal that few frames can't collapse. pomegranate never applies `min_cov`."""

    def __init__(self, means: Array, variances: Array, floor: float, prior: float) -> None:
        tensors = (torch.tensor(values, dtype=torch.float32) for values in (means, variances))
        super().__init__(*tensors, covariance_type="diag", check_data=False)
        self.floor, self.prior = floor, prior
        self.seen: list[tuple[Array, Array]] = []

    def summarize(self, X: Any, sample_weight: Any) -> None:
        super().summarize(X, sample_weight)
        self.seen.append((X.numpy(), sample_weight.numpy().reshape(len(X), -1)[:, 0]))

    def from_summaries(self) -> None:
        """Two made-up frames round the mean draw the variance towards 1, and add the floor."""
        frames = sum(float(weights.sum()) for _, weights in self.seen) + TRACE
        mean = (sum(weights @ X for X, weights in self.seen) + TRACE * self.means.numpy()) / frames
        weight = max(self.prior, TRACE * frames)
        reach = ((self.prior + self.floor * (frames + weight)) / weight) ** 0.5
        made_up = torch.from_numpy(np.stack([mean - reach, mean + reach]))
        super().summarize(made_up, torch.full_like(made_up, weight / 2))
        super().from_summaries()
        self.seen.clear()


class StateMixture:
    """One state's mixture. Tied states share one, and all their frames reach it in one update."""

    def __init__(self, dims: int, floor: float, prior: float) -> None:
        self._floor, self._prior = floor, prior
        self._become(np.zeros((1, dims)), np.ones((1, dims)), np.ones(1))

    def _become(self, means: Array, variances: Array, weights: Array) -> None:
        pairs = zip(means, variances, strict=True)
        self._parts = [SteadyNormal(*pair, self._floor, self._prior) for pair in pairs]
        self._whole: Any = self._parts[0]
        if len(weights) > 1:
            priors = torch.tensor(weights / weights.sum(), dtype=torch.float32)
            self._whole = GeneralMixtureModel(self._parts, priors, check_data=False)

    def parameters(self) -> tuple[Array, Array, Array]:
        """Means, variances and weights."""
        means = np.stack([part.means.numpy() for part in self._parts])
        variances = np.stack([part.covs.numpy() for part in self._parts])
        return means, variances, self._whole.priors.numpy() if len(means) > 1 else np.ones(1)

    def update(self, frames: Array, weights: Array) -> None:
        """One step of EM."""
        if len(frames):
            weighting = torch.from_numpy(weights.astype(np.float32))[:, None]
            self._whole.summarize(torch.from_numpy(frames), sample_weight=weighting)
            self._whole.from_summaries()

    def grow(self, components: int, random: np.random.Generator) -> None:
        """Split the heaviest components until there are so many."""
        means, variances, weights = self.parameters()
        if components <= len(weights):
            return
        while len(weights) < components:
            i = weights.argmax()
            step = SPLIT_DISTANCE * np.sqrt(variances[i]) * random.choice([-1, 1], means.shape[1])
            means, variances = (
                np.vstack([means, means[i] + step]),
                np.vstack([variances, variances[i]]),
            )
            means[i] -= step
            weights = np.append(weights, weights[i] / 2)
            weights[i] /= 2
        self._become(means, variances, weights.clip(1e-6))
