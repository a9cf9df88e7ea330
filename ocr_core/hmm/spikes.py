"""The beam search for a network's scores, in which a unit is a spike between blanks.

Most spikes have no rival. The search spends time only round those that have.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from ocr_core.hmm.beam import BeamSearch, BestPath, Candidates, Grammar, Pruning, Tokens
from ocr_core.hmm.states import States
from ocr_core.samples import Array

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
        tokens, steps = self._first_tokens(), list(self._steps(self._by_state(scores)))
        at = 0
        while at < len(steps):
            if len(tokens) == 1 and len(steps[at][1]) == 1:
                tokens, at = self._without_rivals(tokens, steps, at)
            else:
                tokens, at = self._stepped(tokens, *steps[at]), at + 1
        return self._finished(tokens)

    def _without_rivals(
        self, tokens: Tokens, steps: list[tuple[int, Candidates]], at: int
    ) -> tuple[Tokens, int]:
        """Follow the only path as far as it has no choice."""
        [((state, context), (score, path, losses))] = tokens.items()
        units = []
        while at < len(steps) and len(steps[at][1]) == 1:
            frame, [(target, _)] = steps[at]
            at += 1
            if target == _BLANK:
                state = target
            elif target != state and self._may_follow(path[0], unit := target - 1):
                state, path = target, (unit, frame, hash((path[2], unit)), path)
                units.append(unit)
        if at < len(steps):  # at the end, no rival is left to be priced
            context = self._after(context, units)
        return {(state, context): (score, path, losses)}, at

    def _steps(self, emitted: Array) -> Iterator[tuple[int, Candidates]]:
        """The candidates that could change the text, and not only when a unit begins or ends."""
        frames, states, scores = _contenders(emitted, self._pruning.states)
        order = np.lexsort((-scores, frames))
        pairs = list(zip(states[order].tolist(), scores[order].tolist(), strict=True))
        firsts, most = np.flatnonzero(_changes(frames)), self._pruning.max_states
        ends = np.minimum(np.append(firsts[1:], len(pairs)), firsts + most)
        own = map(pairs.__getitem__, map(slice, firsts.tolist(), ends.tolist()))
        return zip(frames[firsts].tolist(), own, strict=True)


def _contenders(emitted: Array, doubt: float) -> tuple[Array, Array, Array]:
    """Their frames in order, their states, and their scores against the best in that frame.

    A spike is the adjacent frames in which a state is plausible, and only its peak contends. The
    blank doesn't contend with a spike that somewhere has no rival, nor after a frame of its own.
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
    settled = np.zeros(len(emitted), bool)
    settled[frames[peaks & unrivalled]] = True
    pause = blank & alone
    kept = peaks | (blank & ~settled[frames] & (_changes(pause) | ~pause))
    return frames[kept], states[kept], scores[kept]


def _changes(values: Array) -> Array:
    """Which differ from the one before. The first does."""
    changes = np.empty(len(values), bool)
    changes[:1] = True
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return changes
