"""Section 3.3: histograms of Freeman codes in a grid of blocks."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise, starmap
from typing import ClassVar

import cv2
import numpy as np

from horof_glyphs.normalise import ink_of
from horof_glyphs.skeleton import thinned
from ocr_core import Array, Kind, Region, UsageError

_FREEMAN = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])  # by the step down and across, from -1
DEVIATIONS = 4.0  # across the grid
MOST_SLANT = 0.4


@dataclass(frozen=True)
class Chaincode:
    """One frame for the glyph."""

    takes: ClassVar[Kind] = "image"

    shape: str = "contour"  # or "skeleton"
    blocks: int = 7  # a side
    downsample: bool = True  # to every other block, through a Gaussian filter: 7 × 7 becomes 4 × 4
    directions: int = 4  # 8 keeps opposite codes apart, and so the two sides of a stroke
    power: float = 1.0  # 0.5 makes counts more nearly normal
    by_moments: bool = False  # the grid is set by the points' deviations, and not by their box
    also_by_box: bool = False  # a second grid, since each kind is misled by other strays
    bends: int = 0  # if set, left and right turns within so many steps are counted too
    also_skeleton: bool = False  # after these histograms, the skeleton's in 4 directions

    def __post_init__(self) -> None:
        known = self.shape in ("contour", "skeleton") and self.directions in (4, 8)
        if not known or not 1 <= self.blocks <= 32:
            raise UsageError(
                "'chaincode' takes the shape contour or skeleton, 4 or 8 directions, "
                "and 1 to 32 blocks"
            )

    @property
    def views(self) -> list[slice]:
        """The parts of a frame that each show the whole glyph, and are misled in other ways."""
        cells = (-(-self.blocks // 2) if self.downsample else self.blocks) ** 2
        grids = 1 + self.also_by_box
        sizes = [cells * (self.directions + 2 * bool(self.bends))] * grids
        sizes += [cells * 4 * grids] * self.also_skeleton
        return list(starmap(slice, pairwise([0, *accumulate(sizes)]))) if len(sizes) > 1 else []

    def extract(self, region: Region) -> Array:
        ink = ink_of(region.picture)
        shape = thinned(ink) if self.shape == "skeleton" else ink
        points, codes = chain_codes(shape)
        votes = np.eye(self.directions)[codes % self.directions]
        if self.bends:
            votes = np.column_stack([votes, _turns(_borders(shape), self.bends)])
        grids = [_by_moments if self.by_moments else _by_box, *[_by_box] * self.also_by_box]
        parts = [self._histograms(points, votes, grid) for grid in grids]
        if self.also_skeleton:
            points, codes = chain_codes(thinned(ink))
            parts += [self._histograms(points, np.eye(4)[codes % 4], grid) for grid in grids]
        return np.hstack(parts) ** self.power

    def _histograms(self, points: Array, votes: Array, grid: Callable[[Array], Array]) -> Array:
        counts = np.zeros((self.blocks, self.blocks, votes.shape[1]))
        if len(points):
            places = (grid(points) * self.blocks + 1e-9).astype(int).clip(0, self.blocks - 1)
            np.add.at(counts, (places[:, 1], places[:, 0]), votes / (np.ptp(points, 0) + 1).sum())
        if self.downsample:
            places = np.arange(self.blocks)
            gaussian = np.exp(-0.5 * ((places[::2, None] - places) / (2 * np.sqrt(2) / np.pi)) ** 2)
            counts = gaussian @ np.tensordot(gaussian, counts, 1)
        return counts.reshape(1, -1)


def _by_box(points: Array) -> Array:
    return (points - points.min(axis=0)) / (np.ptp(points, axis=0) + 1)


def _turns(borders: list[Array], steps: int) -> Array:
    """(points, 2): the radians to the left and to the right, which mark ends, forks and loops."""
    turns = [np.zeros(0)]
    for path in (border @ [1, 1j] for border in borders):
        behind, ahead = path - np.roll(path, steps), np.roll(path, -steps) - path
        turns.append(np.angle(ahead * behind.conj()))
    return np.outer(np.concatenate(turns), [1, -1]).clip(0)


def _by_moments(points: Array) -> Array:
    """From 0 to 1, without the slant. Each side of the centre has a deviation of its own."""
    offsets = points - points.mean(axis=0)
    x, y = offsets.T
    x -= y * np.clip(x @ y / max(y @ y, 1), -MOST_SLANT, MOST_SLANT)
    after = offsets > 0
    sides = [np.sqrt((offsets**2 * side).sum(0) / side.sum(0).clip(1)) for side in (~after, after)]
    return 0.5 + offsets / (DEVIATIONS * np.where(after, sides[1], sides[0]).clip(1))


def chain_codes(ink: Array) -> tuple[Array, Array]:
    """The points: (n, 2) along every border, and the code of the step from each to the next."""
    if not (borders := _borders(ink)):
        return np.zeros((0, 2), int), np.zeros(0, int)
    across, down = np.concatenate([np.roll(border, -1, axis=0) - border for border in borders]).T
    return np.concatenate(borders), _FREEMAN[down + 1, across + 1]


def _borders(ink: Array) -> list[Array]:
    found = cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    return [border[:, 0] for border in found if len(border) > 1]
