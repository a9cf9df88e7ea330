"""A page's lines as they lie once it is turned upright. Lengths are in its px.

What runs from right to left is mirrored, so that "left" is always where a line starts.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from ocr_core import Array, Block, Line, Page, Polygon
from ocr_core.kit.results import from_left
from ocr_core.scripts import Direction

__all__ = ["Row", "Upright"]

EMS_HIGH = 1.18  # the outline of a line whose type wasn't measured
_QUARTER_TURN = np.array([[0, -1], [1, 0]])


class Blank(NamedTuple):
    """A leader, or a line to write on."""

    left: float
    right: float
    dotted: bool


@dataclass(frozen=True, eq=False)
class Row:
    """A line and its place. One that is turned is measured as if the page were turned with it."""

    line: Line
    starts: list[float]  # of its words
    ends: list[float]
    y: float
    height: float
    turned: int = 0  # quarter turns against the page's other text
    size: float = 1.0  # of its type, to the em
    blanks: tuple[Blank, ...] = ()  # a line may have these alone, and no words
    direction: Direction = "ltr"

    @property
    def left(self) -> float:
        return self.starts[0] if self.starts else self.blanks[0].left

    @property
    def right(self) -> float:
        return self.ends[-1] if self.ends else self.blanks[-1].right

    @cached_property
    def reach(self) -> tuple[float, float]:
        """Its ends, with its blanks."""
        if not self.blanks:
            return self.left, self.right
        return min(self.left, self.blanks[0].left), max(self.right, self.blanks[-1].right)

    @cached_property
    def text(self) -> str:
        return " ".join(word.text for word in self.line.words)

    @cached_property
    def gaps(self) -> list[float]:
        return [start - end for start, end in zip(self.starts[1:], self.ends, strict=False)]

    @cached_property
    def looks(self) -> list[float]:
        """The shares of it that are bold, italic and underlined."""
        marked = [w for w in self.line.words if w.bold or w.italic or w.underlined]
        total = max(len(self.text) - len(self.gaps), 1)
        return [sum(len(w.text) for w in marked if w.look[kind]) / total for kind in range(3)]

    def part(self, places: Sequence[int]) -> "Row":
        """With only the words at these places."""
        line = replace(self.line, words=tuple(self.line.words[i] for i in places))
        starts, ends = ([each[i] for i in places] for each in (self.starts, self.ends))
        return replace(self, line=line, starts=starts, ends=ends)

    def mirrored(self, axis: float) -> "Row":
        return replace(
            self,
            starts=[2 * axis - x for x in reversed(self.ends)],
            ends=[2 * axis - x for x in reversed(self.starts)],
            blanks=tuple(
                Blank(2 * axis - b, 2 * axis - a, dots) for a, b, dots in self.blanks[::-1]
            ),
            direction="rtl" if self.direction == "ltr" else "ltr",
        )


class Upright:
    def __init__(self, page: Page) -> None:
        self.page, self.direction = page, page.direction
        x, y = page_direction(page)
        self.turns = _quarter_turns(x, y)
        level = np.array([[x, -y], [y, x]])
        self._level, mirror = level, [-1 if self.direction == "rtl" else 1, 1]
        self._axes = [level @ np.linalg.matrix_power(_QUARTER_TURN, n) * mirror for n in range(4)]
        self.extent = self.around(page.box.corners)
        self._rows: dict[int, Row] = {}  # by identity, since lines compare by value

    def around(self, polygon: Polygon, turned: int = 0) -> Array:
        """Left, top, right and bottom."""
        points = np.array(polygon) @ self._axes[turned]
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    def corners(self, polygon: Polygon) -> Polygon:
        """Of the level box round it, in the input."""
        points = np.array(polygon) @ self._level
        edges = np.concatenate([points.min(axis=0), points.max(axis=0)])
        corners = edges[[[0, 1], [2, 1], [2, 3], [0, 3]]] @ self._level.T
        return tuple((round(x), round(y)) for x, y in corners)

    def rows(self, block: Block) -> list[Row]:
        for line in block.lines:
            if id(line) not in self._rows:
                self._rows[id(line)] = self._row(line)
        return [self._rows[id(line)] for line in block.lines]

    def _row(self, line: Line) -> Row:
        polygons = [word.polygon for word in from_left(line.words)] or [line.polygon]
        if any(len(polygon) != 4 for polygon in polygons):
            polygons = list(map(self.corners, polygons))
        turned = _quarter_turns(*np.subtract(polygons[-1][1], polygons[0][0]) @ self._level)
        x, y = np.moveaxis(np.array(polygons) @ self._axes[turned], 2, 0)
        height = float(np.mean(y[:, 2:] - y[:, 1::-1]))
        x = x[:: -1 if self.direction == "rtl" else 1]
        starts, ends = x.min(axis=1).tolist(), x.max(axis=1).tolist()
        height, sizes = max(abs(height), 1), [word.size for word in line.words if word.size]
        size = median(sizes) if sizes else height / EMS_HIGH
        return Row(line, starts, ends, float(y.mean()), height, turned, size, (), self.direction)

    @cached_property
    def all_rows(self) -> list[Row]:
        return [row for block in self.page.blocks for row in self.rows(block)]

    @cached_property
    def body_height(self) -> float:
        return usual_height(self.all_rows)

    @cached_property
    def level_rows(self) -> list[Row]:
        return [row for row in self.all_rows if not row.turned and row.line.words]

    @cached_property
    def body_size(self) -> float:
        return usual_size(self.all_rows)

    @property
    def width(self) -> float:
        return max(float(self.extent[2] - self.extent[0]), 1)

    @property
    def rules(self) -> list[tuple[float, float, float, bool]]:
        """Each one's left end, its height, its right end, and whether it is dotted."""
        boxes = (self.around((rule.start, rule.end)).tolist() for rule in self.page.rules)
        pairs = zip(boxes, self.page.rules, strict=True)
        return [(x0, (y0 + y1) / 2, x1, rule.dotted) for (x0, y0, x1, y1), rule in pairs]

    @cached_property
    def margins(self) -> tuple[float, float]:
        """The left and the right edge of the page's text."""
        if not (rows := self.level_rows):
            return self.extent[0], self.extent[2]
        return min(row.left for row in rows), max(row.right for row in rows)


def _quarter_turns(x: float, y: float) -> int:
    return round(np.arctan2(y, x) / (np.pi / 2)) % 4


def page_direction(page: Page) -> Array:
    """The unit vector along most of its text."""
    lines = (from_left(line.words) for line in page.lines if line.words)
    spans = [np.subtract(words[-1].polygon[1], words[0].polygon[0]) for words in lines]
    turns = [_quarter_turns(*span) for span in spans]
    usual = np.bincount(turns, [np.hypot(*span) for span in spans]).argmax() if spans else 0
    alike = (span for span, turn in zip(spans, turns, strict=True) if turn == usual)
    total = sum(alike, np.array([1e-3, 0]))
    return total / np.hypot(*total)


def usual_height(rows: Sequence[Row]) -> float:
    heights = [row.height for row in rows for _ in row.starts]
    return float(np.median(heights)) if heights else 1.0


def usual_size(rows: Sequence[Row]) -> float:
    sizes = [row.size for row in rows for _ in row.starts or "-"]
    return median(sizes) if sizes else 1.0
