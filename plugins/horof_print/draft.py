"""A quick network scores a whole line, and the full one only the places where that is in doubt."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ocr_core import Array, Scorer

TRACE, SURE = 0.01, 0.97  # a unit whose probability is between these is in doubt
REACH = 3  # frames on each side of a doubt that are scored again
CONTEXT = 8  # more frames on each side, that the full network sees
SHIFT = 2  # frames, by which the two may place a unit apart
NEIGHBOURS = np.array([[-1], [0], [1]])


@dataclass(frozen=True)
class CheckedDraft:
    quick: Scorer
    full: Scorer
    thread_safe: ClassVar[bool] = True

    @property
    def thorough(self) -> Scorer:
        return self.full

    def __call__(self, frames: Array) -> Array:
        scores = self.quick(frames)
        if not (doubts := doubtful_frames(scores)).any():
            return scores
        # The places go in end to end, and their context keeps them apart.
        seen = np.flatnonzero(_widened(doubts, REACH + CONTEXT))
        by_frame = frames.T.reshape(frames.shape[1], len(scores), -1)
        checked = self.full(by_frame.take(seen, axis=1).reshape(len(by_frame), -1).T)
        taken, differs = _widened(doubts, REACH)[seen], scores[seen].argmax(1) != checked.argmax(1)
        # A unit that the two put on either side of a seam would be lost or doubled.
        taken |= differs & _widened(taken & differs, SHIFT)
        scores[seen[taken]] = checked[taken]
        return scores


def doubtful_frames(scores: Array) -> Array:
    """Doubt about the frame in which a unit stands doesn't count."""
    traces = scores > math.log(TRACE)
    traces[:, 0] = False  # the blank
    places, states = np.flatnonzero(traces), scores.shape[1]
    near = scores.take(places + states * NEIGHBOURS, mode="wrap")  # the ends are blank
    doubts = np.zeros(len(scores), bool)
    doubts[places[np.exp(near).sum(axis=0) < SURE] // states] = True
    return doubts


def _widened(flags: Array, by: int) -> Array:
    return np.convolve(flags, np.ones(2 * by + 1, bool))[by:-by]
