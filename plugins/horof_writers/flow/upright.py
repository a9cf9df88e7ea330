"""A page's lines as they lie once it is turned upright. Lengths are in its px."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ocr_core import Array, Block, Line, Page, Polygon

__all__ = ["Row", "Upright"]

_QUARTER_TURN = np.array([[0, -1], [1, 0]])


@dataclass(frozen=True, eq=False)
class Row:
    """A line and its place. One that is turned is measured as if the page were turned with it."""

    line: Line
    starts: list[float]  # of its words
    ends: list[float]
    y: float
    height: float
    turned: int = 0  # quarter turns against the page's other text

    @property
    def left(self) -> float:
        return self.starts[0]

    @property
    def right(self) -> float:
        return self.ends[-1]

    def part(self, places: Sequence[int]) -> "Row":
        """With only the words at these places."""
        line = replace(self.line, words=tuple(self.line.words[i] for i in places))
        starts, ends = ([each[i] for i in places] for each in (self.starts, self.ends))
        return replace(self, line=line, starts=starts, ends=ends)


class Upright:
    def __init__(self, page: Page) -> None:
        self.page = page
        x, y = page_direction(page)
        self.turns = _quarter_turns(x, y)
        level = np.array([[x, -y], [y, x]])
        self._axes = [level @ np.linalg.matrix_power(_QUARTER_TURN, n) for n in range(4)]
        self.extent = self.around(page.box.corners)
        self._rows: dict[int, Row] = {}  # by identity, since lines compare by value

    def around(self, polygon: Polygon, turned: int = 0) -> Array:
        """Left, top, right and bottom."""
        points = np.array(polygon) @ self._axes[turned]
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    def corners(self, polygon: Polygon) -> Polygon:
        """Of the level box round it, in the input."""
        corners = self.around(polygon)[[[0, 1], [2, 1], [2, 3], [0, 3]]] @ self._axes[0].T
        return tuple((round(x), round(y)) for x, y in corners)

    def rows(self, block: Block) -> list[Row]:
        for line in block.lines:
            if id(line) not in self._rows:
                self._rows[id(line)] = self._row(line)
        return [self._rows[id(line)] for line in block.lines]

    def _row(self, line: Line) -> Row:
        polygons = [word.polygon for word in line.words] or [line.polygon]
        if any(len(polygon) != 4 for polygon in polygons):
            polygons = list(map(self.corners, polygons))
        turned = _quarter_turns(*np.subtract(polygons[-1][1], polygons[0][0]) @ self._axes[0])
        x, y = np.moveaxis(np.array(polygons) @ self._axes[turned], 2, 0)
        height = float(np.mean(y[:, 2:] - y[:, 1::-1]))
        starts, ends = x.min(axis=1).tolist(), x.max(axis=1).tolist()
        return Row(line, starts, ends, float(y.mean()), max(abs(height), 1), turned)

    @cached_property
    def all_rows(self) -> list[Row]:
        return [row for block in self.page.blocks for row in self.rows(block)]

    @cached_property
    def body_height(self) -> float:
        return usual_height(self.all_rows)

    @cached_property
    def margins(self) -> tuple[float, float]:
        """The left and the right edge of the page's text."""
        if not (rows := [row for row in self.all_rows if not row.turned]):
            return self.extent[0], self.extent[2]
        return min(row.left for row in rows), max(row.right for row in rows)


def _quarter_turns(x: float, y: float) -> int:
    return round(np.arctan2(y, x) / (np.pi / 2)) % 4


def page_direction(page: Page) -> Array:
    """The unit vector along most of its text."""
    spans = [
        np.subtract(line.words[-1].polygon[1], line.words[0].polygon[0])
        for line in page.lines
        if line.words
    ]
    turns = [_quarter_turns(*span) for span in spans]
    usual = np.bincount(turns, [np.hypot(*span) for span in spans]).argmax() if spans else 0
    alike = (span for span, turn in zip(spans, turns, strict=True) if turn == usual)
    total = sum(alike, np.array([1e-3, 0]))
    return total / np.hypot(*total)


def usual_height(rows: Sequence[Row]) -> float:
    heights = [row.height for row in rows for _ in row.starts]
    return float(np.median(heights)) if heights else 1.0
