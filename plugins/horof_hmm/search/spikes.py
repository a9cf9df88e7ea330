"""The beam search for a network's scores, in which a unit is a spike between blanks.

Most spikes have no rival. The search spends time only round those that have.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from horof_hmm.search.beam import BeamSearch, BestPath, Candidates, Grammar, Pruning, Tokens, merge
from ocr_core import Array, States

_BLANK = 0


class ForgetfulGrammar(Grammar, Protocol):
    """One that can pass over units without pricing them."""

    def may_follow(self, before: int, unit: int) -> bool:
        """A line starts after the unit -1."""

    def after(self, context: Any, units: Sequence[int]) -> Hashable: ...


class SpikeSearch(BeamSearch):
    """A path's score leaves out what all paths share."""

    def __init__(self, states: States, grammar: ForgetfulGrammar, pruning: Pruning) -> None:
        super().__init__(states, grammar, pruning)
        self._may_follow, self._after = grammar.may_follow, grammar.after

    def best(self, scores: Array) -> BestPath | None:
        frames, states, odds = _contenders(self._by_state(scores), self._pruning.states)
        contested = [*(frames[1:] == frames[:-1]).nonzero()[0].tolist(), len(frames)]
        order = np.lexsort((-odds, frames))
        times, targets = frames.tolist(), states[order].tolist()
        candidates = list(zip(targets, odds[order].tolist(), strict=True))
        tokens, at, most = self._first_tokens(), 0, self._pruning.max_states
        while at < len(times):
            last = times[at - 1] if at else -1
            if len(tokens) == 1 and at < (end := contested[bisect_left(contested, at)]):
                steps = zip(times[at:end], targets[at:end], strict=True)
                tokens = self._without_rivals(tokens, last, steps, is_last=end == len(times))
            else:
                end = bisect_right(times, times[at], at)
                tokens = self._among_rivals(tokens, last, times[at], candidates[at:end][:most])
            at = end
        return self._finished(tokens)

    def _without_rivals(
        self, tokens: Tokens, last: int, steps: Iterable[tuple[int, int]], *, is_last: bool
    ) -> Tokens:
        """Follow the only path through frames that have one unit each, on from the frame `last`."""
        [((state, context), (score, path, losses))] = tokens.items()
        units, may_follow = [], self._may_follow
        for frame, target in steps:
            if (target != state or frame > last + 1) and may_follow(path[0], unit := target - 1):
                state, path = target, (unit, frame, hash((path[2], unit)), path)
                units.append(unit)
            last = frame
        if not is_last:  # at the end, no rival is left to be priced
            context = self._after(context, units)
        return {(state, context): (score, path, losses)}

    def _among_rivals(
        self, tokens: Tokens, last: int, frame: int, candidates: Candidates
    ) -> Tokens:
        """A frame that only ill-formed paths could cross is passed over."""
        extended: Tokens = {}
        advance, adjoins = self._grammar.advance, frame == last + 1
        best, reach = -math.inf, self._pruning.paths + self._pruning.highest
        for (state, context), (before, path, losses) in tokens.items():
            for target, odds in candidates:
                if (score := before + odds) + reach < best:
                    break
                after, longer = context, path
                if target != _BLANK and not (adjoins and target == state):
                    price, after = advance(context, unit := target - 1)
                    if price == -math.inf:
                        continue
                    score, longer = score + price, (unit, frame, hash((path[2], unit)), path)
                merge(extended, (target, after), (score, longer, losses))
                if score > best:
                    best = score
        return (self._pruned(extended) if len(extended) > 1 else extended) or tokens


def _contenders(emitted: Array, doubt: float) -> tuple[Array, Array, Array]:
    """The states that could change the text, and not only when a unit begins or ends.

    It gives their frames in order, the states, and their scores against the best in that frame.
    A spike is the adjacent frames in which a state is plausible, and only its peak contends,
    with the odds of all the ways to take in its slopes. The blank doesn't contend with a spike that
    somewhere has no rival. Frames that are left to the blank alone are not given.
    """
    best = emitted[np.arange(len(emitted)), emitted.argmax(axis=1)]  # faster than max
    plausible = np.flatnonzero(emitted > (best - doubt)[:, None])
    frames, states = np.divmod(plausible, emitted.shape[1])
    scores, blank = emitted[frames, states] - best[frames], states == _BLANK
    alone = (np.bincount(frames) == 1)[frames]
    by_state = states.argsort(kind="stable")
    # Along a spike, the frame and the place in this order go up together.
    opens = _changes(states[by_state]) | _changes(frames[by_state] - np.arange(len(frames)))
    starts, spikes = np.flatnonzero(opens), np.empty_like(frames)
    spikes[by_state] = opens.cumsum() - 1
    peaks = (scores == np.maximum.reduceat(scores[by_state], starts)[spikes]) & ~blank
    unrivalled = np.logical_or.reduceat(alone[by_state], starts)[spikes]
    is_open = np.zeros(len(emitted), bool)
    is_open[frames[peaks]] = True
    is_open[frames[peaks & unrivalled]] = False
    kept = peaks | (blank & is_open[frames])
    slopes = np.bincount(spikes, np.log1p(np.exp(scores)) * ~(peaks | blank))
    scores = scores + (slopes / np.bincount(spikes, peaks).clip(1))[spikes]
    return frames[kept], states[kept], scores[kept]


def _changes(values: Array) -> Array:
    """Which differ from the one before. The first does."""
    changes = np.empty(len(values), bool)
    changes[:1] = True
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return changes
