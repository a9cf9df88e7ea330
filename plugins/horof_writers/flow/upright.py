"""A page's lines as they lie once it is turned upright. Lengths are in its px."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocr_core import Array, Block, Line, Page
from ocr_core.document import Polygon


@dataclass(frozen=True, eq=False)
class Row:
    """A line and its place."""

    line: Line
    starts: list[float]  # of its words
    ends: list[float]
    y: float
    height: float

    @property
    def left(self) -> float:
        return self.starts[0]

    @property
    def right(self) -> float:
        return self.ends[-1]


class Upright:
    def __init__(self, page: Page) -> None:
        self.page = page
        x, y = page_direction(page)
        self.turns = round(np.arctan2(y, x) / (np.pi / 2)) % 4
        self._axes = np.array([[x, -y], [y, x]])
        self.extent = self.around(page.box.corners)
        # Blocks compare by value, so they are known by their identity.
        self._rows = {id(b): list(map(self._row, b.lines)) for b in page.blocks}

    def around(self, polygon: Polygon) -> Array:
        """Left, top, right and bottom."""
        points = np.array(polygon) @ self._axes
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    def _row(self, line: Line) -> Row:
        polygons = [word.polygon for word in line.words] or [line.polygon]
        if any(len(polygon) != 4 for polygon in polygons):
            polygons = [tuple(map(tuple, self._corners(polygon))) for polygon in polygons]
        x, y = np.moveaxis(np.array(polygons) @ self._axes, 2, 0)
        height = float(np.mean(y[:, 2:] - y[:, 1::-1]))
        starts, ends = x.min(axis=1).tolist(), x.max(axis=1).tolist()
        return Row(line, starts, ends, float(y.mean()), max(abs(height), 1))

    def _corners(self, polygon: Polygon) -> Array:
        return self.around(polygon)[[[0, 1], [2, 1], [2, 3], [0, 3]]] @ self._axes.T

    def rows(self, block: Block) -> list[Row]:
        return self._rows.get(id(block), [])

    @cached_property
    def all_rows(self) -> list[Row]:
        return [row for rows in self._rows.values() for row in rows]

    @cached_property
    def body_height(self) -> float:
        return usual_height(self.all_rows)

    @cached_property
    def margins(self) -> tuple[float, float]:
        """The left and the right edge of the page's text."""
        if not self.all_rows:
            return self.extent[0], self.extent[2]
        return min(row.left for row in self.all_rows), max(row.right for row in self.all_rows)


def page_direction(page: Page) -> Array:
    """The unit vector along its lines."""
    spans = (
        np.subtract(line.words[-1].polygon[1], line.words[0].polygon[0])
        for line in page.lines
        if line.words
    )
    total = sum(spans, np.array([1e-3, 0]))
    return total / np.hypot(*total)


def usual_height(rows: Sequence[Row]) -> float:
    heights = [row.height for row in rows for _ in row.starts]
    return float(np.median(heights)) if heights else 1.0
