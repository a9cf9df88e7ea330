"""Runs the line network on a part of a page at one scale."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import cv2
import numpy as np

from horof_page.find.findings import Piece
from horof_page.imaging import Pyramid, centred, rim_of, shrunk
from horof_page.kinds import CELL, NOMINAL_SPREAD, Map
from ocr_core import Array
from ocr_core.cores import side_by_side

STRIDE = 16  # px; the network halves its input down to this
BORDER = 8  # px of paper that are added all round, for text that touches the edge
BLANK = 10  # grey levels by which blank paper may vary
NEVER = -20.0  # a logit
TILE, TILE_OVERLAP = 1280, 64  # px; larger inputs go in as tiles, which bounds the memory


@dataclass(frozen=True, eq=False)
class Maps:
    pixels: Array  # as the network saw them
    values: Array  # (maps, rows, columns), in the order of Map
    scale: Array  # (2,): the network's px for each of the page, across and down
    rows: range  # those of the page that they cover
    height: int  # of the page

    @property
    def is_whole(self) -> bool:
        return len(self.rows) == self.height

    def chance(self, of: Map) -> Array:
        return 1 / (1 + np.exp(-np.maximum(self.values[of], NEVER)))

    def reaches(self, of: Map, chance: float) -> bool:
        """Whether any cell passes that chance. Most maps of most pages are empty."""
        return bool(self.values[of].max() > math.log(chance / (1 - chance)))

    @cached_property
    def ridge(self) -> Array:
        """(2 × rows, columns)"""
        halves = np.stack([self.chance(Map.RIDGE_UPPER), self.chance(Map.RIDGE_LOWER)], axis=1)
        return halves.reshape(-1, halves.shape[2])

    @cached_property
    def on_lines(self) -> Array:
        return np.maximum(self.values[Map.RIDGE_UPPER], self.values[Map.RIDGE_LOWER]) > 0

    @cached_property
    def spreads(self) -> Array:
        """In the network's px."""
        return NOMINAL_SPREAD * np.exp(self.values[Map.SPREAD].clip(-3, 3))

    def on_page(self, cells: Array) -> Array:
        """From (points, 2) in cells to the page's px."""
        return (cells * CELL - BORDER) / self.scale + [0, self.rows.start]

    def in_cells(self, points: Array) -> Array:
        return ((points - [0, self.rows.start]) * self.scale + BORDER) / CELL

    def shows(self, line: Piece) -> bool:
        """Whether the line keeps clear of the edges at which the maps cut the page."""
        if self.is_whole:
            return True
        y, reach = line.course[:, 1], 3 * line.spread
        above = self.rows.start > 0 and y.min() - reach < self.rows.start
        return not (above or (self.rows.stop < self.height and y.max() + reach > self.rows.stop))


def maps_of(network: Any, page: Pyramid, scale: float, rows: range | None = None) -> Maps:
    factor = 2 ** max(0, int(np.log2(1.15 / scale)))
    small = shrunk(page[1][rows.start : rows.stop], factor) if rows else page[factor]
    rows = rows or range(page.shape[0])
    size = [max(1, round(side * scale * factor)) for side in small.shape[::-1]]
    true_scale = np.divide(size, small.shape[::-1]) / factor
    small = cv2.resize(small, size)
    below, beyond = (BORDER + -(side + 2 * BORDER) % STRIDE for side in small.shape)
    rim = rim_of(small)
    padded = cv2.copyMakeBorder(
        small, BORDER, below, BORDER, beyond, cv2.BORDER_CONSTANT, value=rim
    )
    return Maps(padded, _inked_part(network, padded, rim), true_scale, rows, page.shape[0])


def _inked_part(network: Any, pixels: Array, paper: int) -> Array:
    """The maps, for which the network needn't see blank margins."""
    left, top, width, height = cv2.boundingRect(~cv2.inRange(pixels, paper - BLANK, paper + BLANK))
    rows, columns = _with_context(top, top + height), _with_context(left, left + width)
    values = np.zeros((len(Map), *np.array(pixels.shape) // CELL), np.float32)
    values[: Map.SPREAD] = NEVER
    if width:
        cells = (slice(span.start // CELL, span.stop // CELL) for span in (rows, columns))
        values[:, *cells] = _tiled(network, pixels[rows, columns])
    return values


def _with_context(start: int, end: int) -> slice:
    return slice(max(0, start // STRIDE - 1) * STRIDE, (-(-end // STRIDE) + 1) * STRIDE)


def _tiled(network: Any, pixels: Array) -> Array:
    if max(pixels.shape) <= TILE:
        return network.run(None, {"page": centred(pixels)[None, None]})[0][0]
    values = np.empty((len(Map), *np.array(pixels.shape) // CELL), np.float32)

    def fill(spans: tuple[tuple[slice, slice], ...]) -> None:
        (rows, own_rows), (columns, own_columns) = spans
        [[tile]] = network.run(None, {"page": centred(pixels[rows, columns])[None, None]})
        target = values[:, rows.start // CELL :, columns.start // CELL :]
        target[:, own_rows, own_columns] = tile[:, own_rows, own_columns]

    list(side_by_side(fill, product(*map(_spans, pixels.shape))))
    return values


def _spans(length: int) -> list[tuple[slice, slice]]:
    """Each tile's px with their overlap, and the cells of it that are kept."""
    count = -(-length // TILE)
    step = -(-length // (count * STRIDE)) * STRIDE
    spans = []
    for start in range(0, length, step):
        before, end = min(start, TILE_OVERLAP), min(start + step, length)
        kept = slice(before // CELL, (before + end - start) // CELL)
        spans.append((slice(start - before, end + TILE_OVERLAP), kept))
    return spans
