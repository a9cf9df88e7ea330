"""Reading order: columns one after the other, and tables and forms row by row.

Lengths are in text heights.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from horof_page.imaging import chains, weighted_median
from horof_page.ridges import Piece
from ocr_core import Array

GUTTERS = (0.35, 0.9)  # the least widths that are tried
MIN_COLUMN_LINES = 3
WORD_SPACE = 1.5  # at its widest
RIVER_LINES = 6  # word spaces can line up by chance for fewer lines than this
PROSE_WIDTH = 9.0  # lines at least this long are no table cells
LABEL_WIDTH = 3.5  # page numbers, list marks and the like are shorter
SAME_ROW = 0.55
LEANS = np.linspace(-0.06, 0.06, 25)  # slopes of a margin that are tried
MAX_DRIFT = 1.6  # of a page number from its row
UNPAIRED_COST = 2.0

Row = list[Piece]


class Layout:
    """The pieces' places with the page's skew taken out."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = pieces
        starts, ends = (np.array([piece.course[i] for piece in pieces]) for i in (0, -1))
        self._starts, self._ends = starts, ends
        self.width = ends[:, 0] - starts[:, 0]
        self._heights = np.array([piece.height for piece in pieces])
        self.height = weighted_median(self._heights, self.width)
        middles = (starts + ends) / 2
        slopes = (ends[:, 1] - starts[:, 1]) / self.width
        trust = np.minimum(self.width / self._heights, 25) ** 3
        skew = weighted_median(slopes, trust)
        self.left, self.right = _upright(np.stack([starts, ends]), skew, self.height)
        self.y = middles[:, 1] - skew * middles[:, 0]
        # In a photo the slope changes over the page, so each piece takes its neighbourhood's.
        apart = np.linalg.norm((middles[:, None] - middles) * [0.3, 1], axis=2) / self.height
        weights = trust / (1 + (apart / 3) ** 4)
        self._slopes = (weights @ slopes + 50 * skew) / (weights.sum(axis=1) + 50)

    def columns(self, among: Array | None = None) -> Iterator[list[Row]]:
        """The rows of each column or full-width stretch, in reading order."""
        among = np.argsort(self.y) if among is None else among
        if not len(among):
            return
        for left, right in self._gutters(among):
            if self._are_columns(left, right):
                inside = np.concatenate([left, right])
                rest = among[~np.isin(among, inside)]
                above = self.y[rest] < np.median(self.y[inside])
                for part in rest[above], left, right, rest[~above]:
                    yield from self.columns(part)
                return
        yield [[self._pieces[i] for i in row] for row in self._rows_with_numbers(among)]

    def _rows_with_numbers(self, among: Array) -> list[list[int]]:
        """A contents page's numbers are far from their titles, and a curled page shifts them."""
        narrow = among[self.width[among] < LABEL_WIDTH * self.height]
        beyond = (
            np.percentile(self.right[np.setdiff1d(among, narrow)], 90)
            if len(narrow) < len(among)
            else np.inf
        )
        numbers = narrow[self.left[narrow] > beyond]
        if len(numbers):
            numbers = numbers[
                abs(self.right[numbers] - np.median(self.right[numbers])) < 2 * self.height
            ]
        if len(numbers) < RIVER_LINES:
            return self._rows(among)
        rows = self._rows(among[~np.isin(among, numbers)])
        labels = self._rows(numbers)  # a number may be in pieces
        ends, starts = (np.array([r[i] for r in part]) for part, i in ((rows, -1), (labels, 0)))
        for label, row in zip(labels, _paired(self._signed_offsets(ends, starts).T), strict=True):
            if row is None:
                rows.append(label)
            else:
                rows[row] = sorted(rows[row] + label, key=lambda i: self.left[i])
        return self._top_down(rows)

    def _gutters(self, among: Array) -> list[tuple[Array, Array]]:
        """The pieces on the two sides of each upright strip of white, the clearest first."""
        left, right, y = self.left[among], self.right[among], self.y[among]
        found: dict[tuple[bytes, bytes], tuple[float, Array, Array]] = {}
        step = min(GUTTERS) * self.height / 2
        for x, margin in product(np.unique(left // step) * step, np.array(GUTTERS) * self.height):
            on_left, on_right = right <= x - margin, left >= x
            if min(on_left.sum(), on_right.sum()) < MIN_COLUMN_LINES:
                continue
            crossing = y[~on_left & ~on_right]
            for top, bottom in pairwise([-np.inf, *crossing, np.inf]):
                if bottom - top < MIN_COLUMN_LINES * self.height:
                    continue
                between = (y > top + SAME_ROW * self.height) & (y < bottom - SAME_ROW * self.height)
                sides = among[between & on_left], among[between & on_right]
                if min(map(len, sides)) >= MIN_COLUMN_LINES:
                    breadth = self.left[sides[1]].min() - self.right[sides[0]].max()
                    # A word space in a line across both columns may chance to lie in the gutter.
                    merit = between.sum() * min(breadth / self.height, 1) + breadth / 1e4
                    found[sides[0].tobytes(), sides[1].tobytes()] = merit, *sides
        return [sides[1:] for sides in sorted(found.values(), key=lambda sides: -sides[0])[:40]]

    def _are_columns(self, left: Array, right: Array) -> bool:
        rows = [self._rows(side) for side in (left, right)]
        breadth = (self.left[right].min() - self.right[left].max()) / self.height
        if min(map(len, rows)) < (MIN_COLUMN_LINES if breadth > WORD_SPACE else RIVER_LINES):
            return False
        # Each row's cell next to the gutter: pieces that only a word space parts are one.
        widths = [
            np.array([self._cell_width(row[::step]) for row in side]) / self.height
            for side, step in zip(rows, (-1, 1), strict=True)
        ]
        extents = [(self.right[s].max() - self.left[s].min()) / self.height for s in (left, right)]
        if min(extents) < 1.5 * LABEL_WIDTH or np.median(widths[1]) < LABEL_WIDTH:
            return False
        facing = [
            np.array([row[end] for row in side]) for side, end in zip(rows, (-1, 0), strict=True)
        ]
        level = abs(self._signed_offsets(*facing)) < 0.25
        aligned = level.any(axis=int(len(facing[0]) <= len(facing[1]))).mean() > 0.75
        prose = [_is_prose(side) for side in widths]
        if not aligned:
            overlap = min(self.y[left].max(), self.y[right].max()) - max(
                self.y[left].min(), self.y[right].min()
            )
            return bool(overlap > 2 * self.height and (any(prose) or min(map(len, rows)) > 4))
        if np.median([self.width[row[-1]] for row in rows[1]]) < LABEL_WIDTH * self.height:
            return bool(np.median(widths[0]) < LABEL_WIDTH)  # two tables, or the middle of one
        long = [np.median(side) >= PROSE_WIDTH for side in widths]
        return (
            all(long)
            or (prose[1] and extents[0] > 1.5 * PROSE_WIDTH)
            or (prose[0] and extents[1] > PROSE_WIDTH)
        )

    def _cell_width(self, row: list[int]) -> float:
        cell = row[:1]
        for before, i in pairwise(row):
            if (
                max(self.left[i] - self.right[before], self.left[before] - self.right[i])
                > WORD_SPACE * self.height
            ):
                break
            cell.append(i)
        return float(self.right[cell].max() - self.left[cell].min())

    def _signed_offsets(self, left: Array, right: Array) -> Array:
        """(left, right): how far each right piece starts from where each left one would go on."""
        step = self._starts[right] - self._ends[left][:, None]
        slopes = (self._slopes[left][:, None] + self._slopes[right]) / 2
        heights = np.maximum(
            np.maximum.outer(self._heights[left], self._heights[right]), 0.8 * self.height
        )
        return (step[..., 1] - slopes * step[..., 0]) / heights

    def _rows(self, among: Array) -> list[list[int]]:
        offsets = abs(self._signed_offsets(among, among))
        gaps = (self._starts[among, 0] - self._ends[among, 0][:, None]) / self.height
        middles = self._starts[among, 0] + self._ends[among, 0]
        onward = middles > middles[:, None]
        pairs = np.argwhere((offsets < SAME_ROW) & (gaps > -3) & onward)
        links = among[pairs[np.argsort((abs(gaps) + 4 * offsets)[tuple(pairs.T)])]].tolist()
        return self._top_down(chains(among.tolist(), links))

    def _top_down(self, rows: list[list[int]]) -> list[list[int]]:
        margin = min(self._starts[row[0], 0] for row in rows)
        y_at_margin = self._starts[:, 1] - self._slopes * (self._starts[:, 0] - margin)
        return sorted(rows, key=lambda row: y_at_margin[row[0]])


def _upright(edges: Array, skew: float, height: float) -> Array:
    """The x of line starts and ends: (2, pieces, 2) once margins that lean are stood up.

    Seen in perspective, the lean changes from left to right. The right one lines the edges up best.
    """
    x, y = np.moveaxis(edges - edges.mean(axis=(0, 1)), 2, 0)
    leans, fans = (grid.reshape(-1, 1, 1) for grid in np.meshgrid(LEANS, LEANS[::2]))
    moved = x + (skew + leans + fans * x / max(abs(x).max(), 1)) * y
    order = np.sort(moved, axis=2)
    steps = np.concatenate([order[..., k:] - order[..., :-k] for k in (1, 3)], axis=2)
    merit = np.exp(-4 * steps / height).sum(axis=(1, 2)) - 60 * (abs(leans) + abs(fans)).ravel()
    return moved[merit.argmax()]


def _paired(offsets: Array) -> list[int | None]:
    """For each number, its row or None: the pairing whose offsets: (numbers, rows) drift least."""
    rows = np.arange(offsets.shape[1])
    # Each pairing so far: its cost, its last row and that pair's offset, and the rows chosen.
    best: list[tuple[float, int, float | None, list[int | None]]] = [(0.0, -1, None, [])]
    for own in offsets:
        options = [
            (cost + UNPAIRED_COST, row, drift, [*chosen, None]) for cost, row, drift, chosen in best
        ]
        for cost, last, drift, chosen in best:
            for row in rows[(abs(own) < MAX_DRIFT) & (rows > last)].tolist():
                change = 0.0 if drift is None else abs(own[row] - drift)
                options.append(
                    (cost + change + 0.04 * abs(own[row]), row, own[row], [*chosen, row])
                )
        best = sorted(options, key=lambda option: option[0])[:12]
    return best[0][3]


def _is_prose(widths: Array) -> bool:
    """Most lines fill the column."""
    full = np.percentile(widths, 80)
    return bool(len(widths) >= 3 and full >= PROSE_WIDTH and (widths > 0.88 * full).mean() >= 0.55)


def paragraphs(rows: list[Row]) -> Iterator[list[Row]]:
    """A paragraph starts after extra space, at a change of size, or at an indent."""
    heights = np.array([max(row, key=lambda piece: piece.ink).height for row in rows])
    left, right = np.array([(row[0].left, row[-1].right) for row in rows]).T
    pitches = np.array([_pitch(upper, lower) for upper, lower in pairwise(rows)])
    height, start = np.median(heights), 0
    for i in range(1, len(rows)):
        nearby = slice(max(0, i - 4), i + 4)
        spaced = pitches[i - 1] > min(1.35 * np.percentile(pitches[nearby], 40), 3.2 * heights[i])
        resized = abs(np.log(heights[i] / heights[i - 1])) > np.log(1.45)
        inset = 0.7 * height < left[i] - left[nearby].min() < 6 * height
        after_short = right[i - 1] < right[nearby].max() - 2 * height
        hangs = i + 1 < len(rows) and left[i + 1] > left[i] - 0.5 * height
        steps_in = left[i] - left[i - 1] > 0.7 * height and not hangs
        if spaced or resized or (inset and (after_short or steps_in)):
            yield rows[start:i]
            start = i
    yield rows[start:]


def _pitch(upper: Row, lower: Row) -> float:
    x = max(upper[0].left, lower[0].left)
    above, below = (np.concatenate([piece.course for piece in row]).T for row in (upper, lower))
    return float(np.interp(x, below[0], below[1]) - np.interp(x, above[0], above[1]))
