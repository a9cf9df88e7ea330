"""Section 3.4: an MLP, then a smaller one for each confusable group."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ocr_core import Array, Model, Scorer, UsageError


def probabilities(layers: Mapping[str, Array], frames: Array) -> Array:
    """Each layer is (inputs + 1, outputs), named by its number. Hidden units are rectified."""
    for number in range(len(layers)):
        layer = layers[str(number)]
        frames = (frames.clip(0) if number else frames) @ layer[:-1] + layer[-1]
    odds = np.exp(frames - frames.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Perceptrons:
    # A group's own MLP has this much of the say within the group. The paper gives it all.
    second_stage: float = 0.5

    def scorer(self, model: Model) -> Scorer:
        if not model.has("mlp"):
            raise UsageError(f"'mlp' needs perceptrons, and {model.name} has none")
        first, group_of = model.part("mlp/first"), model.arrays["mlp/groups"]
        groups = [(group_of == g, model.part(f"mlp/group{g}")) for g in range(group_of.max() + 1)]
        if len(group_of) != len(model.states) or not first:
            raise ValueError("its perceptrons score other classes than it names")

        def score(frames: Array) -> Array:
            shares = probabilities(first, frames)
            for own, frame in zip(shares, frames, strict=True):
                if (group := group_of[own.argmax()]) >= 0:
                    members, layers = groups[group]
                    second = own[members].sum() * probabilities(layers, frame[None])[0]
                    own[members] += self.second_stage * (second - own[members])
            return np.log(shares.clip(1e-30))

        return score
