"""Embedded training: each sample is aligned to the chain of its units' left-to-right HMMs.

No sample needs boundaries. A unit's states are tied wherever it occurs, so they pool its frames.
Where each sample is one unit, nothing is tied, and hmmlearn's `fit` trains each HMM by itself.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from horof_hmm.mixtures import Mixtures
from horof_hmm.training import projection
from horof_hmm.training.baum_welch import ARC_PRIOR, Expectation, baum_welch, expect
from horof_hmm.training.fitting import StateMixture
from horof_hmm.training.warping import warp
from ocr_core import Array, States, UnitModel, UsageError, WeightedFrames

MIN_OCCUPANCY = 0.01  # a frame that is less likely in a state doesn't train it


@dataclass(frozen=True)
class Plan:
    """How the states' densities are trained."""

    mixtures: int = 1  # components in each state, reached by doubling
    iterations: int = 2  # at each number of components
    first_iterations: int = 4  # with single Gaussians
    warping: bool = False  # null transitions and segmental k-means (SDTW), not Baum-Welch
    dims: int = 0  # if set, frames are projected to so many discriminant directions
    floor: float = 0.02  # added to each variance, where that of all frames is 1
    prior: float = 0.0  # frames' worth of pull on each variance towards 1
    component_frames: int = 0  # a state gets one more component for so many frames

    def __post_init__(self) -> None:
        counts = self.mixtures, self.iterations, self.first_iterations
        if min(counts) < 1 or self.floor <= 0 or min(self.dims, self.prior) < 0:
            raise UsageError("mixtures, iterations and floor must be above 0, and nothing negative")

    def stages(self) -> list[tuple[int, int]]:
        """Each one's components and iterations. Discriminants are learnt after the first."""
        doublings = range(1, (self.mixtures - 1).bit_length() + 1)
        later = self.first_iterations // 2
        single = [(1, self.first_iterations - later), (1, later)][: 1 + bool(later)]
        return single + [(min(2**each, self.mixtures), self.iterations) for each in doublings]


class Transcribed(NamedTuple):
    frames: Array  # (frames, dims)
    units: tuple[int, ...]


class Densities(NamedTuple):
    """An emission model of another kind than Gaussian mixtures."""

    fit: Callable[[Sequence[WeightedFrames], Array], Mapping[str, Array]]
    scorer: Callable[[States, Mapping[str, Array]], Callable[[Array], Array]]


class Trained(NamedTuple):
    models: list[UnitModel]
    arrays: Mapping[str, Array]  # of the emission model, as a model stores them
    log_likelihoods: list[float]  # for each frame, before each iteration's update


class _Counts:
    """What one pass over the samples found."""

    def __init__(self, columns: int) -> None:
        self.stays, self.moves, self.nulls = np.zeros((3, columns))
        self.log_likelihood = 0.0
        self._visits: list[tuple[Array, Array, Array]] = []

    def add(self, columns: Array, rows: Array, found: Expectation, nulls: Array | int = 0) -> None:
        """`rows` are the places of the sequences' frames among all frames."""
        occupancy = np.concatenate(found.occupancy)
        frame, state = np.nonzero(occupancy > MIN_OCCUPANCY)
        self._visits.append(
            (columns[state], rows[frame], occupancy[frame, state].astype(np.float32))
        )
        self.log_likelihood += found.log_likelihood
        np.add.at(self.stays, columns, found.transitions.diagonal())
        np.add.at(
            self.moves, columns, np.append(found.transitions.diagonal(1), len(found.occupancy))
        )
        np.add.at(self.nulls, columns, nulls)

    def visits(self) -> tuple[Array, Array, Array]:
        """Columns, in order, with the rows of their frames and the weights of those."""
        columns, rows, weights = map(np.concatenate, zip(*self._visits, strict=True))
        order = np.argsort(columns, kind="stable")
        return columns[order], rows[order], weights[order]

    def by_column(self) -> list[tuple[Array, Array]]:
        """The rows of each one's frames, and their weights."""
        columns, rows, weights = self.visits()
        bounds = np.searchsorted(columns, np.arange(len(self.stays) + 1))
        return [(rows[first:last], weights[first:last]) for first, last in pairwise(bounds)]


class _Trainer:
    def __init__(self, samples: Sequence[Transcribed], sizes: Sequence[int], plan: Plan) -> None:
        self.plan, self.firsts = plan, np.cumsum([0, *sizes])
        self.groups: dict[tuple[int, ...], list[Array]] = defaultdict(list)
        stretched, used = [], 0
        for frames, units in samples:
            # hmmlearn gives a sample that is shorter than its chain a meaningless path.
            length = max(len(frames), 1 if plan.warping else sum(sizes[unit] for unit in units))
            stretched.append(frames[np.arange(length) * len(frames) // length])
            self.groups[units].append(np.arange(used, used := used + length))
        self.raw = np.concatenate(stretched, dtype=np.float32)
        self.random = np.random.default_rng(0)
        self.apart = not plan.warping and all(len(units) == 1 for units in self.groups)

    def columns(self, units: Sequence[int]) -> Array:
        return np.concatenate([np.arange(self.firsts[u], self.firsts[u + 1]) for u in units])

    def start_over(self, affine: Array, counts: _Counts) -> None:
        """Single Gaussians on newly projected frames."""
        self.affine, self.frames = affine, self.raw @ affine[:-1] + affine[-1]
        shape = affine.shape[1], self.plan.floor, self.plan.prior
        self.states = [StateMixture(*shape) for _ in range(self.firsts[-1])]
        self.update(counts)

    def equal_slices(self) -> _Counts:
        counts = _Counts(self.firsts[-1])
        for units, sequences in self.groups.items():
            size = len(columns := self.columns(units))
            slices = [_equal_slices(len(rows), size) for rows in sequences]
            stays = np.diag(sum(each.sum(axis=0) - 1 for each in slices))
            moves = np.eye(size, k=1) * len(slices)
            counts.add(columns, np.concatenate(sequences), Expectation(0, slices, stays + moves))
        return counts

    def model(self, columns: Array) -> UnitModel:
        stay, null = self.stay[columns], self.null[columns]
        chain = UnitModel.chain(columns, stay)
        if not self.plan.warping:
            return chain
        null = np.append(null[:-1], 0)
        return chain._replace(transitions=chain.transitions - np.diag(null[:-1], 1), null=null)

    def iterate(self, components: int, iterations: int) -> tuple[_Counts, list[float]]:
        """The last pass's counts, and the log likelihood before each update."""
        if self.apart:
            return self._fit_each(components, iterations)
        history = []
        for _ in range(iterations):
            mixtures = self.mixtures(range(self.firsts[-1]))
            counts = self._align(partial(self._scores, mixtures))
            history.append(counts.log_likelihood)
            self.update(counts, components)
        return counts, history

    def _fit_each(self, components: int, iterations: int) -> tuple[_Counts, list[float]]:
        counts, history = _Counts(self.firsts[-1]), np.zeros(iterations)
        for units, sequences in self.groups.items():
            columns = self.columns(units)
            scores = self._scores(self.mixtures(columns), slice(None), sequences)
            refit = partial(self._refitted, columns, sequences, components)
            model, passes = baum_welch(self.model(columns), scores, iterations, refit)
            self.stay[columns] = model.transitions.diagonal()
            counts.add(columns, np.concatenate(sequences), passes[-1])
            history += [found.log_likelihood for found in passes]
        return counts, history.tolist()

    def _refitted(
        self, columns: Array, sequences: list[Array], components: int, occupancy: list[Array]
    ) -> list[Array]:
        rows = np.concatenate(sequences)
        for column, weights in zip(columns, np.concatenate(occupancy).T, strict=True):
            there = weights > MIN_OCCUPANCY
            self._fit_state(column, rows[there], weights[there], components)
        return self._scores(self.mixtures(columns), slice(None), sequences)

    def _scores(
        self, mixtures: Mixtures, columns: Array | slice, sequences: list[Array]
    ) -> list[Array]:
        stacked = mixtures.log_densities(self.frames[np.concatenate(sequences)], columns)
        return np.split(stacked, np.cumsum([len(each) for each in sequences])[:-1])

    def _align(self, scores_of: Callable[[Array, list[Array]], list[Array]]) -> _Counts:
        counts = _Counts(self.firsts[-1])
        for units, sequences in self.groups.items():
            model = self.model(self.columns(units))
            scores = scores_of(model.columns, sequences)
            found = warp(model, scores) if self.plan.warping else (expect(model, scores), 0)
            counts.add(model.columns, np.concatenate(sequences), *found)
        return counts

    def update(self, counts: _Counts, components: int = 1) -> None:
        self._update_transitions(counts)
        for column, (rows, weights) in enumerate(counts.by_column()):
            self._fit_state(column, rows, weights, components)

    def models(self) -> list[UnitModel]:
        return [self.model(self.columns([unit])) for unit in range(len(self.firsts) - 1)]

    def fit_other(self, densities: Densities, counts: _Counts, history: list[float]) -> Trained:
        """From the Gaussians' alignment, it is fitted and aligns in turn."""
        for iteration in range(self.plan.iterations + 1):
            frames = [WeightedFrames(self.raw[rows], own) for rows, own in counts.by_column()]
            arrays = densities.fit(frames, self.affine)
            if iteration < self.plan.iterations:
                models = self.models()
                score = densities.scorer(States.of(["?"] * len(models), models), arrays)
                counts = self._align(partial(self._other_scores, score))
                self._update_transitions(counts)
                history = [*history, counts.log_likelihood / len(self.raw)]
        return Trained(self.models(), arrays, history)

    def _other_scores(
        self, score: Callable[[Array], Array], columns: Array, sequences: list[Array]
    ) -> list[Array]:
        return [np.asarray(score(self.raw[rows]))[:, columns] for rows in sequences]

    def _update_transitions(self, counts: _Counts) -> None:
        nulls = (counts.nulls + ARC_PRIOR) * self.plan.warping
        total = counts.stays + counts.moves + nulls + 2 * ARC_PRIOR
        self.stay, self.null = (counts.stays + ARC_PRIOR) / total, nulls / total

    def _fit_state(self, column: int, rows: Array, weights: Array, components: int) -> None:
        affordable = 1 + weights.sum() // max(self.plan.component_frames, 1e-9)
        self.states[column].grow(int(min(components, affordable)), self.random)
        self.states[column].update(self.frames[rows], weights)

    def mixtures(self, columns: Iterable[int]) -> Mixtures:
        parameters = [self.states[column].parameters() for column in columns]
        shape = len(parameters), max(len(p[2]) for p in parameters), self.affine.shape[1]
        means, variances, weights = np.zeros(shape), np.ones(shape), np.zeros(shape[:2])
        for column, own in enumerate(parameters):
            for array, values in zip((means, variances, weights), own, strict=True):
                array[column, : len(values)] = values
        return Mixtures(self.affine, means, variances, weights)


def _equal_slices(frames: int, states: int) -> Array:
    steps = np.arange(max(frames, states))
    occupancy = np.zeros((frames, states))
    occupancy[steps * frames // len(steps), steps * states // len(steps)] = 1
    return occupancy


def train_chains(
    samples: Sequence[Transcribed],
    sizes: Sequence[int],
    plan: Plan,
    *,
    affine: Array | None = None,
    densities: Densities | None = None,
    report: Callable[[float, str], None] = lambda share, message: None,
) -> Trained:
    """`sizes` are the units' numbers of states. An `affine` projection, if given, is kept."""
    trainer = _Trainer(samples, sizes, plan)
    raw, learns_projection = trainer.raw, affine is None and plan.dims > 0
    if affine is None:
        affine = (
            projection.principal(raw, plan.dims) if plan.dims else projection.standardising(raw)
        )
    trainer.start_over(affine, trainer.equal_slices())
    stages = [each for each in plan.stages() if each[0] == 1 or not densities]
    history: list[float] = []
    for stage, (components, iterations) in enumerate(stages, 1):
        counts, likelihoods = trainer.iterate(components, iterations)
        history += [likelihood / len(raw) for likelihood in likelihoods]
        if learns_projection and stage == 1:
            columns, rows, weights = counts.visits()
            sure = weights > 0.5
            trainer.start_over(
                projection.discriminant(raw[rows[sure]], columns[sure], plan.dims), counts
            )
        report(stage / len(stages), f"{components} components, log likelihood {history[-1]:.2f}")
    if densities:
        return trainer.fit_other(densities, counts, history)
    return Trained(trainer.models(), trainer.mixtures(range(trainer.firsts[-1])).arrays(), history)
