"""Aligns a known text with scores in the blank-separated topology.

hmmlearn's cost grows with the square of the states, and a page of text has thousands.
"""

from collections.abc import Sequence

import numpy as np

from ocr_core import Array

__all__ = ["align"]


def align(scores: Array, columns: Sequence[int]) -> Array | None:
    """(frames,): the index into `columns` that each frame shows, or -1 for the blank (column 0).

    None if there are too few frames.
    """
    chain = np.zeros(2 * len(columns) + 1, int)
    chain[1::2] = columns
    leap = np.full(len(chain), -np.inf, np.float32)
    leap[3::2][chain[3::2] != chain[1:-2:2]] = 0
    reached = np.full(len(chain) + 2, -np.inf, np.float32)
    reached[2] = 0
    steps = np.empty((len(scores), len(chain)), np.int8)
    for frame, step in zip(scores, steps, strict=True):
        stayed, moved, leapt = reached[2:], reached[1:-1], reached[:-2] + leap
        best = np.maximum(stayed, moved)
        step[:] = np.where(leapt > best, 2, moved > stayed)
        reached[2:] = np.maximum(best, leapt) + frame[chain]
    state = len(chain) - 1 - int(reached[-2] > reached[-1])
    if not np.isfinite(reached[state + 2]):
        return None
    path = np.empty(len(scores), int)
    for index in reversed(range(len(scores))):
        path[index] = state // 2 if state % 2 else -1
        state -= int(steps[index, state])
    return path
