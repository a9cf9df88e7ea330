"""Section 5: a letter's fully connected HMM, counted and then trained by pomegranate."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from pomegranate.hmm import DenseHMM
from torch import Tensor

from horof_bangla_strokes.dirichlet import StrokeDistribution
from ocr_core import Array, UnitModel


class _LetterHMM(DenseHMM):  # type: ignore[misc]
    """It keeps the expected counts, since the priors that pomegranate lacks are added to those."""

    def __init__(self, model: UnitModel, strokes: Sequence[StrokeDistribution]) -> None:
        arrays = model.transitions, model.start, model.end
        super().__init__(list(strokes), *map(torch.from_numpy, arrays), max_iter=1)
        self.visits = np.zeros(len(strokes))

    def forward_backward(self, *arguments: Any, **keywords: Any) -> tuple[Tensor, ...]:
        found: tuple[Tensor, ...] = super().forward_backward(*arguments, **keywords)
        self.visits += found[1].exp().sum(dim=(0, 1)).numpy()
        return found


def letter_hmm(
    columns: Array,
    strokes: Sequence[StrokeDistribution],
    priors: Array,
    samples: Sequence[Array],
    *,
    iterations: int,
    smoothing: float,
) -> UnitModel:
    """`strokes` are its states, and `priors` their p_i. A state's arcs get `smoothing` counts."""
    rows = torch.from_numpy(np.concatenate(samples))
    densities = np.column_stack([stroke.log_probability(rows) for stroke in strokes])
    scores = np.split(densities, np.cumsum([len(each) for each in samples])[:-1])
    extra = smoothing * priors
    model = _smoothed(
        columns, counted([(s + np.log(priors)).argmax(axis=1) for s in scores], len(priors)), extra
    )
    longer = [torch.from_numpy(each) for each in samples if len(each) > 1]
    lone = [each[0] for each in scores if len(each) == 1]
    for _ in range(iterations):
        counts = _baum_welch(model, strokes, longer) + _of_lone_strokes(model, lone)
        model = _smoothed(columns, counts, extra)
    return model


def counted(paths: Sequence[Array], states: int) -> Array:
    """Equations 7 and 8: (from, to). The last row is the start, and the last column the end."""
    counts = np.zeros((states + 1, states + 1))
    for path in paths:
        np.add.at(counts, (np.append(states, path), np.append(path, states)), 1)
    return counts


def _baum_welch(
    model: UnitModel, strokes: Sequence[StrokeDistribution], samples: Sequence[Tensor]
) -> Array:
    """One iteration, as expected counts."""
    counts = np.zeros((len(strokes) + 1,) * 2)
    if samples:
        hmm = _LetterHMM(model, strokes).double().fit(list(samples))
        leaving = torch.column_stack([hmm.edges, hmm.ends]).exp().nan_to_num().numpy()
        counts[:-1] = leaving * hmm.visits[:, None]
        counts[-1, :-1] = len(samples) * hmm.starts.exp().numpy()
    return counts


def _of_lone_strokes(model: UnitModel, scores: Sequence[Array]) -> Array:
    """pomegranate can't fit a sequence of one frame."""
    counts = np.zeros((len(model.start) + 1,) * 2)
    for own in scores:
        odds = np.exp(own - own.max()) * model.start * model.end
        counts[-1, :-1] += odds / odds.sum()
        counts[:-1, -1] += odds / odds.sum()
    return counts


def _smoothed(columns: Array, counts: Array, extra: Array) -> UnitModel:
    counts = counts + np.append(extra, extra.sum() / 4)
    start, leaving = counts[-1, :-1], counts[:-1] / counts[:-1].sum(axis=1, keepdims=True)
    return UnitModel(columns, start / start.sum(), leaving[:, :-1], leaving[:, -1])
