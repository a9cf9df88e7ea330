"""The forward and Viterbi recursions over all the states at once."""

import numpy as np

from ocr_core import Array, States
from ocr_core.limits import MAX_MODEL_BYTES

MAX_DIAGONALS = 4


class _Diagonals:
    """For chains: arcs that span the same distance are followed together, by one shifted sum."""

    def __init__(self, states: States) -> None:
        source, target = states.arcs.T
        self._diagonals: list[tuple[slice, slice, Array]] = []
        for step in np.unique(target - source).tolist():
            weights = np.full(len(states), -np.inf, np.float32)
            chosen = target - source == step
            weights[source[chosen]] = states.weights[chosen]
            sources = slice(max(0, -step), len(states) - max(0, step))
            targets = slice(max(0, step), len(states) - max(0, -step))
            self._diagonals.append((sources, targets, weights[sources]))

    def __call__(self, before: Array, combine: np.ufunc, *, backwards: bool = False) -> Array:
        after = np.full_like(before, -np.inf)
        for sources, targets, weights in self._diagonals:
            if backwards:
                sources, targets = targets, sources
            combine(after[targets], before[sources] + weights, out=after[targets])
        return after


class _Blocks:
    """For fully connected units: one matrix each."""

    def __init__(self, states: States) -> None:
        sizes = np.diff(states.bounds)
        if len(sizes) * int(sizes.max()) ** 2 * 8 > MAX_MODEL_BYTES:
            raise ValueError("its fully connected units are too large")
        self._used = np.arange(sizes.max()) < sizes[:, None]
        unit = states.unit_of[states.arcs[:, 0]]
        source, target = (states.arcs - states.bounds[unit, None]).T
        self._logs = np.full((len(sizes), sizes.max(), sizes.max()), -np.inf)
        self._logs[unit, source, target] = states.weights
        self._matrices = np.exp(self._logs)

    def __call__(self, before: Array, combine: np.ufunc, *, backwards: bool = False) -> Array:
        padded = np.full(self._used.shape, -np.inf)
        padded[self._used] = before
        axes = (0, 2, 1) if backwards else (0, 1, 2)
        if combine is np.maximum:
            return (padded[..., None] + self._logs.transpose(axes)).max(axis=1)[self._used]
        peaks = padded.max(axis=1, keepdims=True).clip(-1e300)
        sums = np.exp(padded - peaks)[:, None] @ self._matrices.transpose(axes)
        with np.errstate(divide="ignore"):
            return (np.log(sums[:, 0]) + peaks)[self._used]


class Trellis:
    """Scores are `emitted`: (frames, states), which is `scores[:, states.column]`."""

    def __init__(self, states: States) -> None:
        self.states = states
        banded = np.ptp(np.diff(states.arcs)) < MAX_DIAGONALS if len(states.arcs) else True
        self._stepped = _Diagonals(states) if banded else _Blocks(states)
        self._null = states.null.astype(np.float32)
        longest = int(np.diff(states.bounds).max()) - 1 if np.isfinite(states.null).any() else 0
        self._null_runs = [2**power for power in range(longest.bit_length())]

    def _with_nulls(self, reached: Array, emitted: Array, combine: np.ufunc) -> Array:
        """Follow runs of null transitions, doubling the length covered in each round."""
        gain = np.append(np.float32(-np.inf), self._null[:-1] + emitted[1:])
        for distance in self._null_runs:
            reached[distance:] = combine(reached[distance:], reached[:-distance] + gain[distance:])
            gain[distance:] = gain[distance:] + gain[:-distance]
        return reached

    def isolated(self, emitted: Array, *, forward: bool = False) -> Array:
        """(units,): the log score of each unit alone over all the frames.

        It is that of the best path, or with `forward` the sum over all paths.
        """
        combine = np.logaddexp if forward else np.maximum
        reached = self.states.start.astype(emitted.dtype)
        for index, frame in enumerate(emitted):
            reached = (self._stepped(reached, combine) if index else reached) + frame
            if self._null_runs:
                reached = self._with_nulls(reached, frame, combine)
        return combine.reduceat(reached + self.states.end, self.states.bounds[:-1])

    def path(self, emitted: Array) -> Array:
        """(frames,): the states of the best path through one unit, without null transitions."""
        reached = [self.states.start + emitted[0]]
        for frame in emitted[1:]:
            reached.append(self._stepped(reached[-1], np.maximum) + frame)
        source, target = self.states.arcs.T
        path = [int((reached.pop() + self.states.end).argmax())]
        while reached:
            into = target == path[-1]
            path.append(
                source[into][(reached.pop()[source[into]] + self.states.weights[into]).argmax()]
            )
        return np.array(path[::-1])

    def shortfalls(self, emitted: Array, entry: float = 0.0) -> Array:
        """(frames, states): how far the best path through each point is from the best of all.

        Any unit may follow any other, for the log probability `entry`.
        """
        states = self.states
        if len(states) <= len(states.units) + 1:  # one state a unit: frames are independent
            return emitted.max(axis=1, keepdims=True) - emitted
        start, end = (states.start + entry).astype(np.float32), states.end.astype(np.float32)
        through = np.empty_like(emitted)
        reached = start
        for index, frame in enumerate(emitted):
            through[index] = reached = reached + frame
            reached = np.maximum(self._stepped(reached, np.maximum), (reached + end).max() + start)
        ahead = end
        for index in reversed(range(len(emitted))):
            through[index] += ahead
            ahead = ahead + emitted[index]
            onward = self._stepped(ahead, np.maximum, backwards=True)
            ahead = np.maximum(onward, (ahead + start).max() + end)
        best = through[0].max()
        return best - through if np.isfinite(best) else np.full_like(through, np.inf)
