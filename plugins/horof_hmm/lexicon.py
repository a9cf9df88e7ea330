"""The closed-vocabulary decoder: a region is exactly one entry of the model's lexicon."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from horof_hmm.search.trellis import Trellis
from ocr_core import Array, Match, Model, Rival, Script, Search, Span, States, UnitModel, UsageError

MAX_RIVALS = 20


def lexicon_arrays(entries: Sequence[Sequence[int]]) -> dict[str, Array]:
    """For a model whose entries are chains of its units. Otherwise each unit is an entry."""
    return {
        "lexicon/units": np.concatenate(entries).astype(np.int32),
        "lexicon/lengths": np.array([len(entry) for entry in entries], np.int32),
    }


@dataclass(frozen=True)
class Lexicon:
    """Scores every entry by its best path, or with `forward` by the sum over its paths."""

    forward: bool = False
    # The evidence of so many independent frames makes a confidence; 0 counts every frame.
    evidence: float = 0.0
    # If set, a region is unknown when its best entry trails the frames' own best states by more
    # than so many nats a frame.
    reject: float = 0.0

    def search(self, model: Model, script: Script) -> Search:
        if model.states.has_blank or model.has("language"):
            raise UsageError(
                f"'lexicon' needs a closed vocabulary, and {model.name} has an open one"
            )
        return _LexiconSearch(model, self)


class _LexiconSearch:
    def __init__(self, model: Model, options: Lexicon) -> None:
        self._units, self._options = model.states, options
        self._entries = [[unit] for unit in range(len(model.states.units))]
        self._states = model.states
        if model.has("lexicon"):
            ends = model.arrays["lexicon/lengths"].cumsum()[:-1]
            self._entries = [e.tolist() for e in np.split(model.arrays["lexicon/units"], ends)]
            models = [model.states.model_of(unit) for unit in range(len(model.states.units))]
            chains = [reduce(UnitModel.then, [models[unit] for unit in e]) for e in self._entries]
            self._states = States.of([str(entry) for entry in self._entries], chains)
        self._trellis = Trellis(self._states)
        self._names = [tuple(model.states.units[unit] for unit in e) for e in self._entries]

    def __call__(self, scores: Array) -> list[Match]:
        options, stretch = self._options, 1
        emitted = scores.take(self._states.column, axis=1)
        totals = self._trellis.isolated(emitted, forward=options.forward)
        if not np.isfinite(totals).any():  # too few frames for any chain
            stretch = math.ceil(np.diff(self._states.bounds).min() / len(scores))
            emitted = emitted.repeat(stretch, axis=0)
            totals = self._trellis.isolated(emitted, forward=options.forward)
        order = np.argsort(-totals)[: 4 * MAX_RIVALS]
        best = order[0]
        shortfall = (stretch * scores.max(axis=1).sum() - totals[best]) / len(emitted)
        if not np.isfinite(shortfall) or 0 < options.reject < shortfall:
            return []
        odds = np.exp((totals[order] - totals[best]) * (options.evidence / len(emitted) or 1))
        answers: dict[tuple[str, ...], float] = {}
        for entry, share in zip(order, odds, strict=True):  # a class may have several variants
            answers.setdefault(self._names[entry], float(share))
        total = sum(answers.values())
        rivals = [Rival(names, share / total) for names, share in answers.items() if share > 0]
        edges = [edge // stretch for edge in self._boundaries(best, emitted)]
        spans = (
            Span(name, *ends) for name, ends in zip(self._names[best], pairwise(edges), strict=True)
        )
        return [Match(tuple(spans), 1 / total, tuple(rivals[1 : MAX_RIVALS + 1]), aligned=True)]

    def _boundaries(self, entry: int, emitted: Array) -> list[int]:
        """The frames at which the entry's units begin, and its end."""
        units, (first, last) = self._entries[entry], self._states.bounds[entry : entry + 2]
        if len(units) == 1:
            return [0, len(emitted)]
        alone = Trellis(States.of(["entry"], [self._states.model_of(entry)]))
        starts = np.cumsum([0, *np.diff(self._units.bounds)[units]])
        return np.searchsorted(alone.path(emitted[:, first:last]), starts).tolist()
