"""Viterbi beam search through any sequence of units, guided by a language model."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from heapq import nlargest
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from ocr_core.hmm.states import BLANK, States
from ocr_core.hmm.trellis import Trellis
from ocr_core.samples import Array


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


@dataclass(frozen=True)
class Pruning:
    states: float = 7.0  # nats by which a state may fall short on the image alone
    paths: float = 10.0  # nats by which a path may trail the best
    max_states: int = 6
    max_paths: int = 12
    peaks_only: bool = False  # for the blank-separated topology
    entry: float = 0.0  # the typical log score of a unit, for judging states without a grammar


class BeamSearch:
    def __init__(self, states: States, grammar: Grammar, pruning: Pruning) -> None:
        self._states, self._grammar, self._pruning = states, grammar, pruning
        self._trellis = Trellis(states)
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

    def best(self, scores: Array) -> BestPath | None:
        """None if no path is left."""
        emitted = scores if self._untied else scores[:, self._states.column]
        tokens: dict[tuple[int, Hashable], _Token] = {
            (-1, self._grammar.start()): (0.0, (BLANK, 0, 0, None), None)
        }
        for frame, candidates in self._candidates(emitted):
            # A frame that only ill-formed paths could cross is passed over.
            if len(candidates) == 1 and candidates[0][0] == self._blank and len(tokens) == 1:
                # Half of all frames are a sure blank after a sure unit.
                [((_, context), (score, path, losses))] = tokens.items()
                tokens = {(self._blank, context): (score + candidates[0][1], path, losses)}
                continue
            extended = self._extended(tokens, frame, candidates)
            tokens = (self._pruned(extended) if len(extended) > 1 else extended) or tokens
        ended: dict[tuple[int, Hashable], _Token] = {}
        for (state, context), (score, path, losses) in tokens.items():
            if state >= 0 and self._end[state] > -np.inf:
                score += self._end[state] + max(self._grammar.finish(context), -30.0)
                _merge(ended, (0, 0), (score, path, losses))
        return _traced(*ended[0, 0]) if ended else None

    def _candidates(self, emitted: Array) -> Iterator[tuple[int, list[tuple[int, float]]]]:
        """Frames with their plausible states. Frames that repeat a certainty are left out."""
        pruning = self._pruning
        shortfalls = self._trellis.shortfalls(emitted, pruning.entry)
        frames, states = np.divmod(np.flatnonzero(shortfalls < pruning.states), len(self._unit_of))
        shortfall = shortfalls[frames, states]
        if pruning.peaks_only and self._states.has_blank:
            kept = _at_peaks(frames, states, shortfall)
            frames, states, shortfall = frames[kept], states[kept], shortfall[kept]
        order = np.lexsort((shortfall, frames))
        frames, states = frames[order], states[order]
        pairs = list(zip(states.tolist(), emitted[frames, states].tolist(), strict=True))
        bounds = np.searchsorted(frames, np.arange(len(emitted) + 1))
        counts = np.diff(bounds)
        wanted = np.flatnonzero(counts)
        if self._states.has_blank:
            only = np.where(counts[wanted] == 1, states[bounds[wanted]], -1)
            wanted = wanted[(only < 0) | (np.diff(only, prepend=-1) != 0)]
        firsts, sizes = (
            bounds[wanted].tolist(),
            counts[wanted].clip(max=pruning.max_states).tolist(),
        )
        return zip(
            wanted.tolist(),
            [pairs[i : i + n] for i, n in zip(firsts, sizes, strict=True)],
            strict=True,
        )

    def _extended(
        self,
        tokens: dict[tuple[int, Hashable], _Token],
        frame: int,
        candidates: list[tuple[int, float]],
    ) -> dict[tuple[int, Hashable], _Token]:
        extended: dict[tuple[int, Hashable], _Token] = {}
        advance, starts, never = self._grammar.advance, self._start, -np.inf
        unit_of, repeats = self._unit_of, self._blank < 0
        for (state, context), (score, path, losses) in tokens.items():
            arcs, left = self._arcs[state], score + self._end[state]
            for target, emission in candidates:
                unit, moved = unit_of[target], left + starts[target] + emission
                if target in arcs:
                    _merge(
                        extended, (target, context), (score + arcs[target] + emission, path, losses)
                    )
                if moved == never or (target == state and not repeats):
                    continue
                if unit == BLANK:
                    _merge(extended, (target, context), (moved, path, losses))
                    continue
                price, after = advance(context, unit)
                if price > never:
                    longer = unit, frame, hash((path[2], unit)), path
                    _merge(extended, (target, after), (moved + price, longer, losses))
        return extended

    def _pruned(
        self, tokens: dict[tuple[int, Hashable], _Token]
    ) -> dict[tuple[int, Hashable], _Token]:
        scores = [token[0] for token in tokens.values()]
        floor = max(scores) - self._pruning.paths
        if len(scores) > self._pruning.max_paths:
            floor = max(floor, nlargest(self._pruning.max_paths, scores)[-1])
        return {key: token for key, token in tokens.items() if token[0] >= floor}


def _at_peaks(frames: Array, states: Array, shortfall: Array) -> Array:
    """Which candidates could change the text, and not only when a unit begins or ends.

    A network shows a unit as a spike with shoulders. A shoulder is dropped where something else is
    likelier, and the blank is dropped beside a spike that has no rival.
    """
    order = np.lexsort((frames, states))
    fresh = np.ones(len(order), bool)
    fresh[1:] = (np.diff(states[order]) != 0) | (np.diff(frames[order]) != 1)
    spike = np.empty(len(order), int)
    spike[order] = fresh.cumsum() - 1
    at_peak = shortfall == np.minimum.reduceat(shortfall[order], np.flatnonzero(fresh))[spike]
    alone = np.bincount(frames)[frames] == 1
    settled = (np.bincount(spike, alone) > 0)[spike] & (states > 0) & (shortfall == 0)
    needs_blank = np.bincount(frames, settled)[frames] == 0
    return np.where(states > 0, at_peak, needs_blank)


def _merge(tokens: dict[tuple[int, Hashable], _Token], key: tuple[int, Any], new: _Token) -> None:
    old = tokens.get(key)
    if old is not None:
        new, loser = (new, old) if new[0] > old[0] else (old, new)
        if new[1][2] != loser[1][2]:
            new = new[0], new[1], (new[0] - loser[0], loser[1], new[1], new[2])
    tokens[key] = new


def _steps(path: _Path) -> list[_Path]:
    steps: list[_Path] = []
    while path[3] is not None:
        steps.append(path)
        path = path[3]
    return steps[::-1]


def _traced(score: float, path: _Path, losses: _Losses) -> BestPath:
    steps = _steps(path)
    units = [step[0] for step in steps]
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
