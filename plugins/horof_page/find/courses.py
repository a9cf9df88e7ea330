"""The courses of many lines in one array. A page has too many for a numpy call on each."""

from collections.abc import Sequence

import numpy as np

from horof_page.find.findings import Piece
from ocr_core import Array

OUT_OF_LINE = 0.8  # spreads
UNLIKE = 1.35  # times the other's spread


class Ragged:
    """Rows of different lengths, end to end. Only rows that aren't empty can be reduced."""

    def __init__(self, sizes: Array) -> None:
        self.sizes = sizes
        self.ends = sizes.cumsum()
        self.starts = self.ends - sizes
        self.owners = np.arange(len(sizes)).repeat(sizes)  # the row of each place

    @property
    def ranks(self) -> Array:
        """Each place's position in its row."""
        return np.arange(len(self.owners)) - self.starts[self.owners]

    def spaced(self, firsts: Array, lasts: Array) -> Array:
        """Each row evenly from its first value to its last."""
        steps = (lasts - firsts) / (self.sizes - 1).clip(1)
        return firsts[self.owners] + self.ranks * steps[self.owners]

    def reduced(self, how: np.ufunc, values: Array) -> Array:
        return how.reduceat(values, self.starts)

    def sums(self, values: Array) -> Array:
        return self.reduced(np.add, values)

    def split(self, values: Array) -> list[Array]:
        return [values[a:b] for a, b in zip(self.starts.tolist(), self.ends.tolist(), strict=True)]


class Courses:
    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.rows = Ragged(np.array([len(piece.course) for piece in pieces]))
        self.points = np.concatenate([piece.course for piece in pieces])
        self.spreads = np.array([piece.spread for piece in pieces])
        x = self.points[:, 0]
        self.lefts, self.rights = x[self.rows.starts], x[self.rows.ends - 1]
        self._period = x.max() - x.min() + 1  # laid so far apart, all courses make one function

    @property
    def lengths(self) -> Array:
        """In spreads."""
        return (self.rights - self.lefts) / self.spreads

    @property
    def middles(self) -> Array:
        return self.rows.sums(self.points) / self.rows.sizes[:, None]

    def straightened(self) -> tuple[Array, Array]:
        """The slope of the best straight line through each one's middle, and how far it strays."""
        x, y = (self.points - self.middles[self.rows.owners]).T
        slopes = self.rows.sums(x * y) / self.rows.sums(x * x).clip(1e-9)
        return slopes, self.rows.reduced(np.maximum, abs(y - x * slopes[self.rows.owners]))

    def heights(self, owners: Array, x: Array) -> Array:
        """The y of these courses at these x. They go on level beyond their ends."""
        inside = np.minimum(np.maximum(x, self.lefts[owners]), self.rights[owners])
        knots = self.points[:, 0] + self._period * self.rows.owners
        return np.interp(inside + self._period * owners, knots, self.points[:, 1])

    def sequels(self, least: float, most: float) -> Array:
        """(pairs, 2): a line, and one that may go on from it after a gap of so many spreads."""
        order, spreads, y = np.argsort(self.lefts), self.spreads, self.points[:, 1]
        reaches = [self.rights + gap * spreads for gap in (least, most)]
        first, end = np.searchsorted(self.lefts[order], reaches)
        near = Ragged(end - first)
        before, after = near.owners, order[first[near.owners] + near.ranks]
        drops = y[self.rows.starts[after]] - y[self.rows.ends[before] - 1]
        meet = abs(drops) < OUT_OF_LINE * spreads[before]
        alike = abs(np.log(spreads[before] / spreads[after])) < np.log(UNLIKE)
        onward = self.lefts[after] > self.lefts[before]
        onward &= self.rights[after] > self.rights[before]
        return np.column_stack([before, after])[meet & alike & onward]
