"""Viterbi alignment with null transitions: the time warping of SDTW, which hmmlearn lacks."""

from collections.abc import Sequence

import numpy as np

from horof_hmm.training.baum_welch import Expectation
from ocr_core import Array, UnitModel

STAY, MOVE, NULL = range(3)


def warp(model: UnitModel, scores: Sequence[Array]) -> tuple[Expectation, Array]:
    """The best path of each sequence through a chain, as counts; and those of null transitions."""
    size = len(model.start)
    counts, total = np.zeros((3, size)), 0.0
    occupancy: list[Array] = [np.zeros(0)] * len(scores)
    for length in {len(each) for each in scores}:
        chosen = [i for i, each in enumerate(scores) if len(each) == length]
        score, steps = _best_steps(model, np.stack([scores[i] for i in chosen]))
        total += score
        for index, visited in zip(chosen, _traced(steps, counts), strict=True):
            occupancy[index] = visited
    transitions = np.diag(counts[STAY]) + np.diag(counts[MOVE, :-1], 1)
    return Expectation(total, occupancy, transitions), counts[NULL]


def _best_steps(model: UnitModel, scores: Array) -> tuple[float, Array]:
    """For scores: (sequences, frames, states), the kind of step that best reaches each point."""
    assert model.null is not None
    stay, move = np.log(model.transitions.diagonal()), np.log(model.transitions.diagonal(1))
    null = np.log(model.null[:-1])
    steps = np.zeros(scores.shape, np.int8)
    reached = np.full(scores[:, 0].shape, -np.inf)
    for frame in range(scores.shape[1]):
        stayed, moved = reached + stay, np.full_like(reached, -np.inf)
        moved[:, 1:] = reached[:, :-1] + move
        moved[:, 0] = -np.inf if frame else 0
        direct = np.maximum(stayed, moved) + scores[:, frame]
        # Along a run of nulls the gains add up, so a running maximum finds where it best began.
        gains = np.pad(np.cumsum(null + scores[:, frame, 1:], axis=1), ((0, 0), (1, 0)))
        best = np.maximum.accumulate(direct - gains, axis=1)
        steps[:, frame] = np.where(best > direct - gains, NULL, moved > stayed)
        reached = best + gains
    return float(reached[:, -1].sum() + len(scores) * np.log(model.end[-1])), steps


def _traced(steps: Array, counts: Array) -> Array:
    visited = np.zeros(steps.shape, np.float32)
    sequence = np.arange(len(steps))
    frame, state = (np.full(len(steps), size - 1) for size in steps.shape[1:])
    while len(sequence):
        visited[sequence, frame, state] = 1
        going = (frame > 0) | (state > 0)
        sequence, frame, state = sequence[going], frame[going], state[going]
        step = steps[sequence, frame, state]
        frame, state = frame - (step != NULL), state - (step != STAY)
        np.add.at(counts, (step, state), 1)
    return visited
