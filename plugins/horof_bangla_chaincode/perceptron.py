"""Section 3.4: an MLP or a committee of them, then a smaller one for each confusable group."""

from collections.abc import Mapping, Sequence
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


Member = tuple[slice, Mapping[str, Array]]  # the part of a frame that it sees, and its layers


def verdict(committee: Sequence[Member], frames: Array) -> Array:
    """The geometric mean of the members' probabilities."""
    votes = [probabilities(layers, frames[:, view]).clip(1e-30) for view, layers in committee]
    odds = np.exp(np.log(votes).mean(axis=0))
    return odds / odds.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Perceptrons:
    # A group's own MLP has this much of the say within the group. The paper gives it all.
    second_stage: float = 0.5

    def scorer(self, model: Model) -> Scorer:
        if not model.has("mlp"):
            raise UsageError(f"'mlp' needs perceptrons, and {model.name} has none")

        def layers_of(name: str) -> dict[str, Array]:
            return {n: layer.astype(np.float32) for n, layer in model.part(f"mlp/{name}").items()}

        first, group_of = layers_of("first"), model.arrays["mlp/groups"]
        groups = [(group_of == g, layers_of(f"group{g}")) for g in range(group_of.max() + 1)]
        views = enumerate(model.part("committee").get("views", ()))
        committee = [(slice(None), first), *((slice(*v), layers_of(f"view{n}")) for n, v in views)]
        if len(group_of) != len(model.states) or not first:
            raise ValueError("its perceptrons score other classes than it names")

        def score(frames: Array) -> Array:
            shares = verdict(committee, frames.astype(np.float32))
            for own, frame in zip(shares, frames, strict=True):
                if (group := group_of[own.argmax()]) >= 0:
                    members, layers = groups[group]
                    second = own[members].sum() * probabilities(layers, frame[None])[0]
                    own[members] += self.second_stage * (second - own[members])
            return np.log(shares.clip(1e-30))

        return score
