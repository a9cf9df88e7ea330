"""The expectation step of Baum-Welch for one HMM, by hmmlearn, on scores from anywhere."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from hmmlearn.base import BaseHMM

from ocr_core.hmm.states import UnitModel
from ocr_core.samples import Array


class Expectation(NamedTuple):
    log_likelihood: float
    occupancy: list[Array]  # for each sequence, (frames, states)
    transitions: Array  # (states, states) expected counts


class _ScoredHMM(BaseHMM):  # type: ignore[misc]
    """Its observations are the log scores themselves, so that states can be tied elsewhere."""

    def _compute_log_likelihood(self, X: Array) -> Array:
        return X

    def _initialize_sufficient_statistics(self) -> dict[str, Any]:
        return super()._initialize_sufficient_statistics() | {"occupancy": []}

    def _accumulate_sufficient_statistics(
        self, stats: dict[str, Any], X: Array, lattice: Array, posteriors: Array, *rest: Array
    ) -> None:
        super()._accumulate_sufficient_statistics(stats, X, lattice, posteriors, *rest)
        stats["occupancy"].append(posteriors)


def expect(model: UnitModel, scores: Sequence[Array]) -> Expectation:
    """Forward-backward over sequences of scores: (frames, states), each long enough for the model.

    hmmlearn has no final states, so the probability of ending is added to the last frame's scores.
    """
    lengths = [len(each) for each in scores]
    stacked = np.concatenate(scores).astype(np.float64)
    with np.errstate(divide="ignore"):
        stacked[np.cumsum(lengths) - 1] += np.log(model.end)
    peaks = stacked.max(axis=1, keepdims=True)
    stacked -= peaks
    # Scaling is several times faster than logarithms, but fails on a very unlikely sequence.
    hmms = [_hmm(model, implementation) for implementation in ("scaling", "log")]
    parts = [_expected(hmms, part) for part in np.split(stacked, np.cumsum(lengths)[:-1])]
    return Expectation(
        float(peaks.sum()) + sum(likelihood for _, likelihood in parts),
        [stats["occupancy"][0] for stats, _ in parts],
        np.sum([stats["trans"] for stats, _ in parts], axis=0),
    )


def _hmm(model: UnitModel, implementation: str) -> _ScoredHMM:
    hmm = _ScoredHMM(len(model.start), params="t", implementation=implementation)
    hmm.startprob_, hmm.transmat_ = model.start, model.transitions
    return hmm


def _expected(hmms: Sequence[_ScoredHMM], scores: Array) -> tuple[dict[str, Any], float]:
    for hmm in hmms:
        with suppress(ValueError), np.errstate(all="ignore"):
            stats, likelihood = hmm._do_estep(scores, None)
            if np.isfinite(likelihood) and abs(stats["trans"].sum() - len(scores) + 1) < 1e-3:
                return stats, likelihood
    raise ValueError("the sequence is too short for its model")


def reestimated(model: UnitModel, found: Expectation, prior: float | Array) -> UnitModel:
    """The maximisation step. Every arc gets `prior` counts (one, or one for each target state)."""
    start = sum(each[0] for each in found.occupancy) + prior * (model.start > 0)
    end = sum(each[-1] for each in found.occupancy) + np.sum(prior) / 4 * (model.end > 0)
    transitions = found.transitions + prior * (model.transitions > 0)
    leaving = (transitions.sum(axis=1) + end).clip(1e-300)
    return UnitModel(
        model.columns, start / start.sum(), transitions / leaving[:, None], end / leaving
    )
