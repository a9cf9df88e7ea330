"""The states that could change the text of some lines, and not only when a unit begins or ends.

A spike is the adjacent frames in which a state is plausible, and only its peak contends, with the
odds of all the ways to take in its slopes. The blank doesn't contend with a spike that somewhere
has no rival, and frames that are left to the blank alone have no peaks.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocr_core import Array

BLANK_STATE = 0


class Peaks(NamedTuple):
    """Line after line and frame after frame, the likeliest of a frame first."""

    lines: Array
    frames: Array  # within their line
    states: Array
    odds: Array  # against the best state of that frame
    heights: Array  # the highest score of their spike


def peaks_of(lines: Sequence[Array], doubt: float) -> Peaks:
    """Each line is scores: (frames, states). A page has too many for all of this on each."""
    found = [_plausible(scores, doubt) for scores in lines]
    frames, states, scores, odds = map(np.concatenate, zip(*found, strict=True))
    owners = np.arange(len(lines)).repeat([len(own[0]) for own in found])
    # A spare frame keeps a spike from running on into the next line.
    times = frames + np.cumsum([0, *(len(line) + 1 for line in lines)])[owners]
    blank, alone = states == BLANK_STATE, (np.bincount(times) == 1)[times]
    by_state = states.astype(np.min_scalar_type(lines[0].shape[1])).argsort(kind="stable")
    # Along a spike, the frame and the place in this order go up together.
    opens = changes(states[by_state]) | changes(times[by_state] - np.arange(len(times)))
    starts, spikes = np.flatnonzero(opens), np.empty_like(times)
    spikes[by_state] = opens.cumsum() - 1
    peaks = (odds == np.maximum.reduceat(odds[by_state], starts)[spikes]) & ~blank
    unrivalled = np.logical_or.reduceat(alone[by_state], starts)[spikes]
    is_open = np.zeros(times.max(initial=0) + 1, bool)
    is_open[times[peaks]] = True
    is_open[times[peaks & unrivalled]] = False
    slopes = np.bincount(spikes, np.log1p(np.exp(odds)) * ~(peaks | blank))
    odds = odds + (slopes / np.bincount(spikes, peaks).clip(1))[spikes]
    heights = np.maximum.reduceat(scores[by_state], starts)[spikes]
    kept = np.flatnonzero(peaks | (blank & is_open[times]))
    kept = kept[np.lexsort((-odds[kept], times[kept]))]
    return Peaks(*(each[kept] for each in (owners, frames, states, odds, heights)))


def _plausible(scores: Array, doubt: float) -> tuple[Array, Array, Array, Array]:
    """Frames, states, their scores, and those against the best of their frame."""
    best = scores[np.arange(len(scores)), scores.argmax(axis=1)]  # faster than max
    frames, states = np.divmod(np.flatnonzero(scores > (best - doubt)[:, None]), scores.shape[1])
    own = scores[frames, states]
    return frames, states, own, own - best[frames]


def changes(values: Array) -> Array:
    """Which differ from the one before. The first does."""
    differs = np.empty(len(values), bool)
    differs[:1] = True
    np.not_equal(values[1:], values[:-1], out=differs[1:])
    return differs
