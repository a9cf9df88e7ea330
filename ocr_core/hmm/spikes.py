"""The beam search for a network's scores, in which a unit is a spike between blanks.

Most spikes have no rival. The search spends time only round those that have.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any, Protocol

import numpy as np

from ocr_core.hmm.beam import BeamSearch, BestPath, Candidates, Grammar, Pruning, Tokens
from ocr_core.hmm.states import States
from ocr_core.samples import Array

_BLANK = 0
_SURE_BLANK: Candidates = [(_BLANK, 0.0)]


class ForgetfulGrammar(Grammar, Protocol):
    """One that can pass over units without pricing them."""

    def may_follow(self, before: int, unit: int) -> bool:
        """A line starts after the unit -1."""

    def after(self, context: Any, units: Sequence[int]) -> Hashable: ...


@dataclass(slots=True)
class _Spike:
    """The adjacent frames in which a state is plausible."""

    state: int
    last: int
    peak: float  # its best score, against the best state's
    unrivalled: bool = False  # in some frame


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
        """The candidates that could change the text, and not only when a unit begins or ends.

        A spike's shoulder is dropped where something else is likelier, and the blank is dropped
        beside a spike that has no rival.
        """
        relative = emitted - emitted.max(axis=1, keepdims=True)
        blanks, floor, last = relative[:, _BLANK].tolist(), -self._pruning.states, -1
        for frame, present in _spikes(relative, blanks, floor):
            if frame > last + 1:
                yield last + 1, _SURE_BLANK
            last, candidates, settled = frame, [], False
            for spike, score in present:
                if score == spike.peak:
                    candidates.append((spike.state, score))
                    settled |= spike.unrivalled
            if blanks[frame] > floor and not settled:
                candidates.append((_BLANK, blanks[frame]))
            if len(candidates) > self._pruning.max_states:
                candidates.sort(key=lambda candidate: -candidate[1])
            if candidates:
                yield frame, candidates[: self._pruning.max_states]


def _spikes(
    relative: Array, blanks: list[float], floor: float
) -> list[tuple[int, list[tuple[_Spike, float]]]]:
    """The frames in which a unit is plausible, each with its spikes and their scores there."""
    frames, units = np.divmod(np.flatnonzero(relative[:, 1:] > floor), relative.shape[1] - 1)
    states = units + 1
    points = zip(frames.tolist(), states.tolist(), relative[frames, states].tolist(), strict=True)
    latest: dict[int, _Spike] = {}
    found = []
    for frame, in_frame in groupby(points, itemgetter(0)):
        present = []
        for _, state, score in in_frame:
            spike = latest.get(state)
            if spike is None or spike.last < frame - 1:
                spike = latest[state] = _Spike(state, frame, score)
            elif score > spike.peak:
                spike.peak = score
            spike.last = frame
            present.append((spike, score))
        if len(present) == 1 and blanks[frame] <= floor:
            present[0][0].unrivalled = True
        found.append((frame, present))
    return found
