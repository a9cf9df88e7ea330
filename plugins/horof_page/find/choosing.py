"""Of the lines that several scales find, keeps one for each place. Lengths are in spreads."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from horof_page.find.maps import Maps
from horof_page.find.tracing import lines_in
from horof_page.findings import Piece
from horof_page.imaging import joined, runs
from ocr_core import Array

BEST = 4.2  # px in the network; the scale at which a line's spread is nearest to this wins
SURENESS, LENGTH = 4.0, 0.25  # how much a line's certainty and its length count against that
AFAR = 2.0  # px in a wider look; anything smaller is seen better in the first
CLAIMED = 1.5  # on each side of a line's course, where no other line can run
MOSTLY = 0.45  # the share of a line that may lie on claimed ground
FAR_SMALLER, STRAY_SHARE = 0.3, 0.05  # no more of a line may be lines of that much of its size
GRAZED = 4  # a line isn't cut where it touches another for less
MARKS = 3.1  # as far as a line's marks reach
MARK_SIZES = (0.15, 0.65)  # of that line's spread
MARK_LENGTH = 7.0
SURE = 0.75  # the certainty of a line that may own marks
THROUGH = 4.0  # a rule that cuts a line reaches this far in all, and is twice as long


def best_lines(looks: list[Maps], shape: tuple[int, ...]) -> list[Piece]:
    found = [
        (_merit(line, maps), line)
        for maps in looks
        for line in lines_in(maps, AFAR * (maps.scale[1] < looks[0].scale[1]))
        if maps.shows(line)
    ]
    scale = max(maps.scale[1] for maps in looks if maps.is_whole) / 2
    claimed, marks = _Ground(shape, scale), _Ground(shape, scale)
    kept = []
    for _, line in sorted(found, key=lambda candidate: -candidate[0]):
        for part in _unclaimed(line, claimed):
            claimed.cover(part, CLAIMED)
            kept.append(part)
    # A large letter's subscript or dot passes for small text at a closer scale.
    for line in sorted(kept, key=lambda line: line.spread):
        if line.certainty > SURE:
            marks.cover(line, MARKS)
    return [line for line in kept if not _is_mark(line, marks)]


def _merit(line: Piece, maps: Maps) -> float:
    misfit = abs(np.log(line.spread * maps.scale[1] / BEST))
    return float(SURENESS * line.certainty + LENGTH * np.log1p(line.length / line.spread) - misfit)


class _Ground:
    """The page, coarsely, with the spread of the line that covers each place."""

    def __init__(self, shape: tuple[int, ...], scale: float) -> None:
        self._scale, self.least_spread = scale, np.inf
        self._spreads = np.zeros([int(side * scale) + 1 for side in shape], np.float32)

    def cover(self, line: Piece, reach: float) -> None:
        self.least_spread = min(self.least_spread, line.spread)
        down = np.array([0, reach * line.spread])
        band = np.concatenate([line.course - down, line.course[::-1] + down])
        cv2.fillPoly(self._spreads, [(band * self._scale).astype(np.int32)], line.spread)

    def at(self, x: Array, y: Array) -> Array:
        places = [(axis * self._scale).astype(int) for axis in np.broadcast_arrays(y, x)]
        return self._spreads.take(np.ravel_multi_index(places, self._spreads.shape, mode="clip"))


def _unclaimed(line: Piece, claimed: _Ground) -> list[Piece]:
    """The stretches of the line that no other has; none if they have much of it."""
    x = np.linspace(line.left, line.right, 4 + int(line.length / line.spread))
    y = np.interp(x, *line.course.T) + line.spread * np.array([[-1.2], [-0.6], [0], [0.6], [1.2]])
    if claimed.least_spread < FAR_SMALLER * line.spread and _covers_smaller_lines(line, claimed):
        return []
    free = claimed.at(x, y).max(axis=0) == 0
    if free.all():
        return [line]
    if free.mean() < 1 - MOSTLY:
        return []
    stretches = ((x[start], x[end - 1]) for start, end in joined(runs(free), GRAZED))
    return [
        _stretch(line, left, right) for left, right in stretches if right - left > 2 * line.spread
    ]


def _covers_smaller_lines(line: Piece, claimed: _Ground) -> bool:
    """From afar, a paragraph or a table can look like one large letter."""
    x = np.linspace(line.left, line.right, 18)[1:-1]
    y = np.interp(x, *line.course.T) + line.spread * np.linspace(-2, 2, 24)[:, None]
    spreads = claimed.at(x, y)
    return bool(((spreads > 0) & (spreads < FAR_SMALLER * line.spread)).mean() > STRAY_SHARE)


def _is_mark(line: Piece, marks: _Ground) -> bool:
    x, y = line.course.mean(axis=0)[:, None]
    [owner] = marks.at(x, y)
    least, most = (share * owner for share in MARK_SIZES)
    return bool(least < line.spread < most and line.length < MARK_LENGTH * line.spread)


def _stretch(line: Piece, left: float, right: float) -> Piece:
    x = np.linspace(left, right, len(line.course))
    course = np.column_stack([x, np.interp(x, *line.course.T)])
    return replace(line, course=course, ink=line.ink * (right - left) / line.length)


def cut_by(line: Piece, down: list[Array]) -> Iterator[Piece]:
    """The parts of a line between the rules that run right through it."""
    y, reach = line.course[:, 1].mean(), THROUGH * line.spread
    cuts = []
    for rule in down:
        (_, top), (_, bottom) = rule[0], rule[-1]
        if top < y - reach / 2 and y + reach / 2 < bottom and bottom - top > 2 * reach:
            x = np.interp(y, rule[:, 1], rule[:, 0])
            cuts += [x] if line.left + line.spread < x < line.right - line.spread else []
    if not cuts:
        yield line
        return
    for left, right in pairwise([line.left - line.spread, *sorted(cuts), line.right + line.spread]):
        if right - left > 3 * line.spread:
            yield _stretch(line, left + line.spread, right - line.spread)
