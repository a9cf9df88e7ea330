"""The columns that a page's text stands in. Lengths are in ems of its body."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from horof_structure.upright import Row
from ocr_core import Array

FAR_APART = 8  # lines in reading order; neighbours that are further apart are of two columns
LEAST_VOTES = 3  # lines on one side of a gutter; one of justified prose counts twice
LONG, FLUSH = 9.0, 0.4


class Frame(NamedTuple):
    left: float
    right: float
    is_whole: bool = True  # no other column is beside it

    @property
    def width(self) -> float:
        return max(self.right - self.left, 1)


def frames_of(blocks: Sequence[Sequence[Row]], others: Array, em: float) -> list[Frame]:
    """For each block, in reading order. `others`: (n, 4) are the boxes of tables."""
    rows = [row for block in blocks for row in block]
    if not rows:
        return []
    lefts, rights, ys = np.array([(row.reach[0], row.reach[1], row.y) for row in rows]).T / em
    owners = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    sides = np.zeros((len(rows), 0), int)
    for x, y in _gutters(lefts, rights, ys, owners):
        crossing = ys[(lefts < x - FLUSH) & (x + FLUSH < rights)]
        top, bottom = (
            crossing[crossing < y].max(initial=-np.inf),
            crossing[crossing > y].min(initial=np.inf),
        )
        beside = (top + 0.5 < ys) & (ys < bottom - 0.5)
        sides = np.column_stack([sides, np.where(beside, np.sign(lefts + rights - 2 * x), 0)])
    firsts = np.searchsorted(owners, np.arange(len(blocks)))
    tables = np.reshape(others, (-1, 4))[:, ::2] / em
    frames: dict[bytes, Frame] = {}
    for own in sides[firsts]:
        if own.tobytes() not in frames:
            # It has the lines that no gutter parts from it, and that its own gutters bound too.
            alike = ((sides == own) | (own == 0)).all(axis=1)
            edges = [
                lefts[alike].min(),
                rights[alike].max(),
                *tables.ravel()[: tables.size * (not own.any())],
            ]
            frames[own.tobytes()] = Frame(em * min(edges), em * max(edges), not own.any())
    return [frames[own.tobytes()] for own in sides[firsts]]


def _gutters(lefts: Array, rights: Array, ys: Array, owners: Array) -> list[tuple[float, float]]:
    """A point on each."""
    gaps = np.where(abs(ys[:, None] - ys) < 0.8, lefts - rights[:, None], np.inf)
    gaps[gaps < 0] = np.inf
    own = np.flatnonzero(np.isfinite(gaps.min(axis=1)))
    other = gaps[own].argmin(axis=1)
    meets = (np.diff(owners) == 0) & (abs(np.diff(rights)) < FLUSH)
    is_prose = (np.append(meets, False) | np.append(False, meets)) & (rights - lefts > LONG)
    both = is_prose[own] & ((rights - lefts)[other] > LONG)
    votes = np.where(both, 2, abs(own - other) > FAR_APART)
    starts, ends, found = rights[own], lefts[other], []
    while votes.sum() >= LEAST_VOTES:
        covers = (starts < ends[:, None]) & (ends[:, None] <= ends)
        if (totals := covers @ votes).max() < LEAST_VOTES:
            break
        voters = covers[totals.argmax()] & (votes > 0)
        x = (starts[voters].max() + ends[voters].min()) / 2
        y = np.sort(ys[own][voters])[voters.sum() // 2]
        crossing = ys[(lefts < x - FLUSH) & (x + FLUSH < rights)]
        parted = (np.minimum(ys[own], y)[:, None] < crossing) & (
            crossing < np.maximum(ys[own], y)[:, None]
        )
        found.append((float(x), float(y)))
        votes[voters & ~parted.any(axis=1)] = 0
    return found
