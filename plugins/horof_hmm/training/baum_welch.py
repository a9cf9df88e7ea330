"""Baum-Welch for one HMM, by hmmlearn's `fit` and its hooks, on scores from anywhere."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from hmmlearn.base import BaseHMM, ConvergenceMonitor

from ocr_core import Array, UnitModel

ARC_PRIOR = 0.1  # counts


class Expectation(NamedTuple):
    log_likelihood: float
    occupancy: list[Array]  # for each sequence, (frames, states)
    transitions: Array  # (states, states) expected counts


# Fits the states' densities to an occupancy, and gives each sequence's scores under the new ones.
Refit = Callable[[list[Array]], Sequence[Array]]


class _EveryIteration(ConvergenceMonitor):  # type: ignore[misc]
    """Priors and floors may lower the likelihood a little, which is no reason to stop or warn."""

    converged = False

    def __init__(self, history: list[float]) -> None:
        super().__init__(tol=0, n_iter=0, verbose=False)
        self.report = history.append


class _ScoredHMM(BaseHMM):  # type: ignore[misc]
    """Its observations are the numbers of rows in a table of log scores.

    hmmlearn has no final states. So there is one more state, which alone emits the closing row that
    follows each sequence, and the arcs into it are the probabilities of ending.
    """

    def __init__(self, model: UnitModel, scores: Sequence[Array], prior: float) -> None:
        size = len(model.start)
        closing = np.eye(size + 1)[-1]
        super().__init__(size + 1, transmat_prior=1 + prior + np.diag(closing), params="t")
        self.startprob_ = np.append(model.start, 0)
        self.transmat_ = np.vstack([np.column_stack([model.transitions, model.end]), closing])
        self.lengths = np.array([len(each) + 1 for each in scores])
        self.refit: Refit | None = None
        self.passes: list[Expectation] = []  # with only the peaks of the scores as likelihoods
        self._tabulate(scores)

    def _tabulate(self, scores: Sequence[Array]) -> None:
        stacked = np.concatenate(scores).astype(np.float64)
        peaks, closes = stacked.max(axis=1, keepdims=True), np.zeros(self.lengths.sum(), bool)
        closes[self.lengths.cumsum() - 1] = True
        self._table = np.full((len(closes), self.n_components), -np.inf)
        self._table[~closes, :-1], self._table[closes, -1] = stacked - peaks, 0
        self._peaks = float(peaks.sum())

    def _init(self, X: Array, lengths: Array) -> None:
        """The model is given."""

    def _compute_log_likelihood(self, X: Array) -> Array:
        return self._table[X[0, 0] : X[-1, 0] + 1]

    def _initialize_sufficient_statistics(self) -> dict[str, Any]:
        return super()._initialize_sufficient_statistics() | {"occupancy": []}

    def _accumulate_sufficient_statistics(
        self, stats: dict[str, Any], X: Array, lattice: Array, posteriors: Array, *rest: Array
    ) -> None:
        super()._accumulate_sufficient_statistics(stats, X, lattice, posteriors, *rest)
        stats["occupancy"].append(posteriors[:-1, :-1])

    def _do_mstep(self, stats: dict[str, Any]) -> None:
        if not abs(stats["trans"].sum() - (self.lengths - 1).sum()) < 0.01:
            raise ValueError("the forward pass underflowed")
        super()._do_mstep(stats)
        self.passes.append(Expectation(self._peaks, stats["occupancy"], stats["trans"][:-1, :-1]))
        if self.refit:
            self._tabulate(self.refit(stats["occupancy"]))


def baum_welch(
    model: UnitModel,
    scores: Sequence[Array],
    iterations: int = 1,
    refit: Refit | None = None,
    prior: float = ARC_PRIOR,
) -> tuple[UnitModel, list[Expectation]]:
    """The model with new transitions, and what each iteration found before its update.

    `scores` are (frames, states) for each sequence, which must be long enough for the model. Every
    arc gets `prior` counts.
    """
    hmm, likelihoods = _ScoredHMM(model, scores, prior), list[float]()
    hmm.refit, hmm.monitor_ = refit, _EveryIteration(likelihoods)
    # Scaling is several times faster than logarithms, but fails on a very unlikely sequence.
    for hmm.implementation in "scaling", "log":
        hmm.n_iter = iterations - len(likelihoods)
        try:
            with np.errstate(all="ignore"):
                hmm.fit(np.arange(hmm.lengths.sum())[:, None], hmm.lengths)
        except ValueError as error:
            if "underflow" not in str(error):
                raise
        if len(likelihoods) == iterations:
            arcs = hmm.transmat_[:-1]
            return model._replace(transitions=arcs[:, :-1], end=arcs[:, -1]), [
                found._replace(log_likelihood=found.log_likelihood + rest)
                for found, rest in zip(hmm.passes, likelihoods, strict=True)
            ]
    raise ValueError("a sequence is too short for its model")


def expect(model: UnitModel, scores: Sequence[Array]) -> Expectation:
    """Forward-backward alone, for a chain whose states are tied to those of others."""
    return baum_welch(model, scores)[1][0]
