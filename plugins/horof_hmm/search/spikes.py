"""The beam search for a network's scores, in which a unit is a spike between blanks.

Most spikes have no rival, and are taken a stretch at a time. Paths are followed only from a frame
that is in doubt until one of them is left.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np

from horof_hmm.search.beam import (
    BeamSearch,
    BestPath,
    Detour,
    Grammar,
    Pruning,
    Tokens,
    merge,
    traced,
)
from horof_hmm.search.peaks import BLANK_STATE, Peaks, changes, peaks_of
from ocr_core import Array, States

_UNASKED = -1


class ForgetfulGrammar(Grammar, Protocol):
    """One that can pass over units without pricing them."""

    def may_follow(self, before: int, unit: int) -> bool:
        """A line starts after the unit -1."""

    def after(self, context: Any, units: Sequence[int]) -> Hashable: ...


class _Steps(NamedTuple):
    """For each peak. A path names the peaks at which its units begin."""

    frames: list[int]
    units: list[int]
    odds: list[float]
    has_rivals: list[bool]
    ends: list[int]  # of its rivals; or else of the peaks that follow on from it without any


class SpikeSearch(BeamSearch):
    """A path's score leaves out what all paths share."""

    def __init__(self, states: States, grammar: ForgetfulGrammar, pruning: Pruning) -> None:
        super().__init__(states, grammar, pruning)
        self._may_follow, self._after = grammar.may_follow, grammar.after
        self._follows = np.full((len(states),) * 2, _UNASKED, np.int8)

    def best(self, scores: Array) -> BestPath | None:
        return next(self.each_best([scores]))

    def each_best(self, lines: Sequence[Array]) -> Iterator[BestPath | None]:
        peaks = peaks_of(list(map(self._by_state, lines)), self._pruning.states)
        steps, certainties = self._steps_among(peaks), np.exp(peaks.heights.clip(None, 0)).tolist()
        for first, last in pairwise(peaks.lines.searchsorted(range(len(lines) + 1)).tolist()):
            units, places, score, detours, _ = self._path(steps, first, last)
            starts, own = [steps.frames[at] for at in places], [certainties[at] for at in places]
            yield BestPath(units, starts, score, detours, own) if units else None

    def _steps_among(self, peaks: Peaks) -> _Steps:
        lines, frames, states, odds, _ = peaks
        opens = changes(lines) | changes(frames)
        has_rivals = ~(opens & np.roll(opens, -1))
        # A stretch without rivals also ends where a unit repeats, or can't follow the last.
        [on] = np.nonzero(~(has_rivals | np.roll(has_rivals, 1) | changes(lines)))
        repeats = (states[on] == states[on - 1]) & (frames[on] == frames[on - 1] + 1)
        opens[on] = repeats | ~self._well_formed(states[on - 1], states[on])
        ends = np.append(np.flatnonzero(opens), len(opens))[opens.cumsum()]
        return _Steps(*(each.tolist() for each in (frames, states - 1, odds, has_rivals, ends)))

    def _well_formed(self, before: Array, after: Array) -> Array:
        is_new = self._follows[before, after] == _UNASKED
        for one, other in {*zip(before[is_new].tolist(), after[is_new].tolist(), strict=True)}:
            self._follows[one, other] = self._may_follow(one - 1, other - 1)
        return self._follows[before, after] > 0

    def _path(self, steps: _Steps, first: int, last: int) -> BestPath:
        """Through the peaks of one line. Its starts are places among the peaks."""
        units: list[int] = []
        places: list[int] = []
        detours: list[Detour] = []
        [(state, context)], score, at, priced = self._first_tokens(), 0.0, first, 0
        while at < last:
            before = units[-1] if units else -1
            if steps.has_rivals[at]:
                start = state, self._after(context, units[priced:])
                tokens: Tokens = {start: (score, (before, 0, 0, None), None)}
                while at < last and (len(tokens) > 1 or steps.has_rivals[at]):
                    end = steps.ends[at] if steps.has_rivals[at] else at + 1
                    tokens, at = self._among_rivals(tokens, steps, at, end), end
                if at == last:
                    tokens = self._ended(tokens) or tokens
                [((state, context), token)] = tokens.items()
                own, known = traced(*token), len(units)
                detours += (
                    Detour(known + a, known + b, other, by) for a, b, other, by in own.detours
                )
                units += own.units
                places += own.starts
                score, priced = own.score, len(units)
            elif self._lasts(state, steps, at) or not self._may_follow(before, steps.units[at]):
                at += 1
            else:
                units += steps.units[at : (end := steps.ends[at])]
                places += range(at, end)
                state, at = units[-1] + 1, end
        return BestPath(units, places, score, detours)

    @staticmethod
    def _lasts(state: int, steps: _Steps, at: int) -> bool:
        return state == steps.units[at] + 1 and steps.frames[at] == steps.frames[at - 1] + 1

    def _among_rivals(self, tokens: Tokens, steps: _Steps, first: int, end: int) -> Tokens:
        """A frame that only ill-formed paths could cross is passed over."""
        extended: Tokens = {}
        frames, units, odds, *_ = steps
        advance, adjoins = self._grammar.advance, frames[first] == frames[first - 1] + 1
        best, reach = -math.inf, self._pruning.paths + self._pruning.highest
        rivals = range(first, min(end, first + self._pruning.max_states))
        for (state, context), (before, path, losses) in tokens.items():
            for at in rivals:
                if (score := before + odds[at]) + reach < best:
                    break
                after, longer, target = context, path, (unit := units[at]) + 1
                if target != BLANK_STATE and not (adjoins and target == state):
                    price, after = advance(context, unit)
                    if price == -math.inf:
                        continue
                    score, longer = score + price, (unit, at, hash((path[2], unit)), path)
                merge(extended, (target, after), (score, longer, losses))
                if score > best:
                    best = score
        return (self._pruned(extended) if len(extended) > 1 else extended) or tokens
