"""The description of states and transitions that stands beside a matrix of scores."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ocr_core.samples import Array

BLANK = -1  # the unit of the state between units


class WeightedFrames(NamedTuple):
    """The frames that train one column of scores."""

    frames: Array  # (frames, dims)
    weights: Array  # (frames,) the probability that each is in a state of that column


class UnitModel(NamedTuple):
    """One unit's HMM in probabilities, over its own n states."""

    columns: Array  # (n,) the column of scores for each state; states that share one are tied
    start: Array  # (n,)
    transitions: Array  # (n, n)
    end: Array  # (n,) of leaving the unit from each state
    # (n,) of moving to the next state within the same frame, which is then scored again
    null: Array | None = None

    @classmethod
    def chain(cls, columns: Array, stay: Array) -> "UnitModel":
        """Left to right: each state repeats with probability `stay`, or else moves on."""
        place = np.arange(len(columns))
        transitions = np.diag(stay) + np.diag(1 - stay[:-1], 1)
        return cls(columns, 1.0 * (place == 0), transitions, (1 - stay) * (place == place[-1]))

    def then(self, other: "UnitModel") -> "UnitModel":
        """This model followed by another."""
        ours, theirs = 0 * self.end, 0 * other.end
        transitions = np.block(
            [
                [self.transitions, np.outer(self.end, other.start)],
                [np.outer(theirs, ours), other.transitions],
            ]
        )
        nulls = (
            ours if self.null is None else self.null,
            theirs if other.null is None else other.null,
        )
        return UnitModel(
            np.append(self.columns, other.columns),
            np.append(self.start, theirs),
            transitions,
            np.append(ours, other.end),
            np.append(*nulls),
        )


@dataclass(frozen=True, eq=False)
class States:
    """The HMMs of all the units side by side, in log probabilities. A unit's states are adjacent.

    If one state has the unit BLANK, it may come between any units, and must between equal ones.
    """

    units: tuple[str, ...]
    unit_of: Array  # (states,) index into units
    column: Array  # (states,)
    start: Array  # (states,)
    end: Array  # (states,)
    null: Array  # (states,)
    arcs: Array  # (arcs, 2) source and target within a unit, sorted
    weights: Array = field(repr=False)  # (arcs,)

    def __post_init__(self) -> None:
        count = len(self.unit_of)
        per_state = self.unit_of, self.column, self.start, self.end, self.null
        indices = self.unit_of, self.column, self.arcs
        if not (
            count
            and all(isinstance(unit, str) and unit for unit in self.units)
            and all(array.shape == (count,) for array in per_state)
            and all(array.dtype.kind == "i" for array in indices)
            and self.arcs.shape == (len(self.weights), 2)
            and BLANK <= self.unit_of.min() <= self.unit_of.max() == len(self.units) - 1
            and (np.diff(self.unit_of) >= 0).all()
            and self.column.min() >= 0
            and ((self.arcs >= 0) & (self.arcs < count)).all()
        ):
            raise ValueError("the states and transitions don't fit together")

    @classmethod
    def of(cls, units: Sequence[str], models: Sequence[UnitModel]) -> "States":
        sizes = [len(model.columns) for model in models]
        firsts = np.cumsum([0, *sizes[:-1]])
        arcs = [np.argwhere(m.transitions) + first for m, first in zip(models, firsts, strict=True)]

        def logs(arrays: Sequence[Array]) -> Array:
            with np.errstate(divide="ignore"):
                return np.log(np.concatenate(arrays).astype(np.float64))

        return cls(
            tuple(units),
            np.repeat(np.arange(len(units), dtype=np.int32), sizes),
            np.concatenate([model.columns for model in models]).astype(np.int32),
            logs([model.start for model in models]),
            logs([model.end for model in models]),
            logs([0 * model.end if model.null is None else model.null for model in models]),
            np.concatenate(arcs).astype(np.int32),
            logs([model.transitions[model.transitions > 0] for model in models]),
        )

    @classmethod
    def blank_separated(cls, units: Sequence[str]) -> "States":
        """The CTC topology: column 0 is the blank, and each unit has one state."""
        states = np.arange(len(units) + 1, dtype=np.int32)
        free, never = np.zeros(len(states)), np.full(len(states), -np.inf)
        loops = np.column_stack([states, states])
        return cls(tuple(units), states - 1, states, free, free, never, loops, free)

    @classmethod
    def classes(cls, units: Sequence[str]) -> "States":
        """A classifier's: one state for each unit."""
        one = np.ones(1)
        models = [UnitModel(np.array([i]), one, np.ones((1, 1)), one) for i in range(len(units))]
        return cls.of(units, models)

    def __len__(self) -> int:
        return len(self.unit_of)

    @property
    def has_blank(self) -> bool:
        return bool(self.unit_of[0] == BLANK)

    @cached_property
    def bounds(self) -> Array:
        """(units + 1,): the states of unit i are those from bounds[i] up to bounds[i + 1]."""
        return np.searchsorted(self.unit_of, np.arange(len(self.units) + 1))

    def model_of(self, unit: int) -> UnitModel:
        first, last = self.bounds[unit : unit + 2]
        own = slice(*np.searchsorted(self.arcs[:, 0], [first, last]))
        transitions = np.zeros((last - first, last - first))
        transitions[tuple((self.arcs[own] - first).T)] = np.exp(self.weights[own])
        start, end, null = (np.exp(logs[first:last]) for logs in (self.start, self.end, self.null))
        return UnitModel(self.column[first:last], start, transitions, end, null)

    def arrays(self) -> dict[str, Array]:
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "units"}
