"""Gaussian mixtures as an emission model."""

from dataclasses import dataclass

from horof_hmm.mixtures import Mixtures
from ocr_core import Array, Model, Scorer, UsageError


@dataclass(frozen=True)
class Gaussians:
    # Overlapping frames are far from independent, so densities overstate their evidence.
    scale: float = 1.0

    def scorer(self, model: Model) -> Scorer:
        if not model.has("gmm"):
            raise UsageError(f"'gmm' needs Gaussian mixtures, and {model.name} has none")
        mixtures = Mixtures.stored(model.arrays)
        if model.states.column.max() >= len(mixtures.means):
            raise ValueError("it has states with no mixture")

        def score(frames: Array) -> Array:
            return self.scale * mixtures.log_densities(mixtures.project(frames))

        return score
