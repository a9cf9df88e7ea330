"""Viterbi beam search through any sequence of units, guided by a language model."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from horof_hmm.search.trellis import Trellis
from ocr_core import Array, States
from ocr_core.kit.models import BLANK


class Grammar(Protocol):
    """Prices sequences of units. Paths with equal contexts have equal futures."""

    def start(self) -> Hashable: ...

    def advance(self, context: Any, unit: int) -> tuple[float, Hashable]:
        """The log score of the unit, -inf if it can't come here, and the context after it."""

    def finish(self, context: Any) -> float: ...


# The search makes thousands of these for a page, so they are plain tuples.
# A path: its last unit, the frame where that began, a hash of all its units, the path before.
_Path: TypeAlias = "tuple[int, int, int, _Path] | tuple[int, int, int, None]"
# Paths that lost a merge: the margin, the loser, the winner, and earlier losses.
_Losses: TypeAlias = "tuple[float, _Path, _Path, _Losses] | None"
_Token: TypeAlias = "tuple[float, _Path, _Losses]"
Tokens: TypeAlias = dict[tuple[int, Hashable], _Token]  # by their state and context
Candidates: TypeAlias = list[tuple[int, float]]  # the states of a frame, with their scores


class Detour(NamedTuple):
    """A close runner-up: `units` in place of the best path's from `start` up to `end`."""

    start: int
    end: int
    units: tuple[int, ...]
    margin: float


class BestPath(NamedTuple):
    units: list[int]
    starts: list[int]  # the frame where each begins
    score: float
    detours: list[Detour]
    certainties: Sequence[float] = ()  # each unit's highest posterior; densities give no such thing


@dataclass(frozen=True)
class Pruning:
    states: float = 7.0  # nats by which a state may fall short on the image alone
    paths: float = 10.0  # nats by which a path may trail the best
    max_states: int = 6
    max_paths: int = 12
    entry: float = 0.0  # the typical log score of a unit, for judging states without a grammar
    highest: float = np.inf  # the log score that no unit passes; hopeless paths then go unpriced


class BeamSearch:
    def __init__(self, states: States, grammar: Grammar, pruning: Pruning) -> None:
        self._states, self._grammar, self._pruning = states, grammar, pruning
        self._unit_of: list[int] = states.unit_of.tolist()
        self._start: list[float] = states.start.tolist()
        self._end: list[float] = [
            *states.end.tolist(),
            0.0,
        ]  # the last is the state -1, where paths start
        self._blank = 0 if states.has_blank else -1
        self._arcs: list[dict[int, float]] = [{} for _ in self._end]
        for (source, target), weight in zip(states.arcs.tolist(), states.weights, strict=True):
            self._arcs[source][target] = float(weight)
        self._untied = np.array_equal(states.column, np.arange(len(states)))

    @cached_property
    def _trellis(self) -> Trellis:
        return Trellis(self._states)

    def best(self, scores: Array) -> BestPath | None:
        """None if no path is left."""
        tokens = self._first_tokens()
        for frame, candidates in self._steps(self._by_state(scores)):
            # A frame that only ill-formed paths could cross is passed over.
            if extended := self._extended(tokens, frame, candidates):
                tokens = self._pruned(extended)
        ended = self._ended(tokens)
        return traced(*ended[0, 0]) if ended else None

    def each_best(self, lines: Sequence[Array]) -> Iterator[BestPath | None]:
        return map(self.best, lines)

    def _by_state(self, scores: Array) -> Array:
        return scores if self._untied else scores[:, self._states.column]

    def _first_tokens(self) -> Tokens:
        return {(-1, self._grammar.start()): (0.0, (BLANK, 0, 0, None), None)}

    def _ended(self, tokens: Tokens) -> Tokens:
        """As one. If pruning left only paths that stop inside a unit, the best of those will do."""
        ends = {state: self._end[state] for state, _ in tokens if state >= 0}
        ends = {s: end for s, end in ends.items() if end > -np.inf} or dict.fromkeys(ends, 0.0)
        ended: Tokens = {}
        for (state, context), (score, path, losses) in tokens.items():
            if state in ends:
                score += ends[state] + max(self._grammar.finish(context), -30.0)
                merge(ended, (0, 0), (score, path, losses))
        return ended

    def _steps(self, emitted: Array) -> Iterator[tuple[int, Candidates]]:
        """Frames with their plausible states, the likeliest first."""
        shortfalls = self._trellis.shortfalls(emitted, self._pruning.entry)
        frames, states = np.nonzero(shortfalls < self._pruning.states)
        order = np.lexsort((shortfalls[frames, states], frames))
        frames, states = frames[order], states[order]
        pairs = list(zip(states.tolist(), emitted[frames, states].tolist(), strict=True))
        bounds = np.searchsorted(frames, np.arange(len(emitted) + 1)).tolist()
        for frame, (first, end) in enumerate(pairwise(bounds)):
            if end > first:
                yield frame, pairs[first : min(end, first + self._pruning.max_states)]

    def _extended(self, tokens: Tokens, frame: int, candidates: Candidates) -> Tokens:
        extended: Tokens = {}
        advance, starts, never = self._grammar.advance, self._start, -np.inf
        unit_of, repeats = self._unit_of, self._blank < 0
        best, reach = never, self._pruning.paths + self._pruning.highest
        for (state, context), (score, path, losses) in tokens.items():
            arcs, left = self._arcs[state], score + self._end[state]
            for target, emission in candidates:
                unit, moved = unit_of[target], left + starts[target] + emission
                if target in arcs:
                    merge(
                        extended, (target, context), (score + arcs[target] + emission, path, losses)
                    )
                if moved == never or (target == state and not repeats):
                    continue
                if unit == BLANK:
                    merge(extended, (target, context), (moved, path, losses))
                elif moved + reach < best:
                    continue
                else:
                    price, after = advance(context, unit)
                    if (moved := moved + price) > never:
                        longer = unit, frame, hash((path[2], unit)), path
                        merge(extended, (target, after), (moved, longer, losses))
                if moved > best:
                    best = moved
        return extended

    def _pruned(self, tokens: Tokens) -> Tokens:
        """The best come first."""
        ranked = sorted(tokens.items(), key=_score, reverse=True)
        del ranked[self._pruning.max_paths :]
        floor = _score(ranked[0]) - self._pruning.paths
        while ranked[-1][1][0] < floor:
            ranked.pop()
        return dict(ranked)


def _score(item: tuple[Any, _Token]) -> float:
    return item[1][0]


def merge(tokens: Tokens, key: tuple[int, Any], new: _Token) -> None:
    """Of two tokens with one future, the better stays, and notes by how much the other lost."""
    old = tokens.get(key)
    if old is not None:
        new, loser = (new, old) if new[0] > old[0] else (old, new)
        if new[1][2] != loser[1][2]:
            new = new[0], new[1], (new[0] - loser[0], loser[1], new[1], new[2])
    tokens[key] = new


def _links(path: _Path) -> list[_Path]:
    steps: list[_Path] = []
    while path[3] is not None:
        steps.append(path)
        path = path[3]
    return steps[::-1]


def traced(score: float, path: _Path, losses: _Losses) -> BestPath:
    steps = _links(path)
    units = [step[0] for step in steps]
    if not losses:
        return BestPath(units, [step[1] for step in steps], score, [])
    length_at = {0: 0} | {step[2]: length for length, step in enumerate(steps, 1)}
    margins: dict[tuple[int, int, tuple[int, ...]], float] = {}
    while losses:
        margin, loser, winner, losses = losses
        other = []
        while loser[2] not in length_at or length_at[loser[2]] > length_at[winner[2]]:
            other.append(loser[0])
            assert loser[3] is not None
            loser = loser[3]
        change = _trimmed(units, length_at[loser[2]], length_at[winner[2]], other[::-1])
        margins[change] = min(margin, margins.get(change, margin))
    detours = [Detour(*change, margin) for change, margin in margins.items()]
    return BestPath(units, [step[1] for step in steps], score, detours)


def _trimmed(
    units: Sequence[int], start: int, end: int, other: list[int]
) -> tuple[int, int, tuple[int, ...]]:
    """Paths merge only some units after they last differed."""
    while other and end > start and other[-1] == units[end - 1]:
        other.pop()
        end -= 1
    return start, end, tuple(other)
