"""What flows through the first three stages: pictures, pen ink, and regions cut from them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Kind: TypeAlias = Literal["image", "ink"]


@dataclass(frozen=True, eq=False)
class Picture:
    """A grey image that remembers where it lies in the input.

    Coordinates are (x, y) from the outer corner of the top left pixel.
    """

    kind: ClassVar[Kind] = "image"

    pixels: Array  # (height, width) uint8, 0 is black
    to_input: Array = field(default_factory=lambda: np.eye(3))  # (3, 3) affine
    dpi: float | None = None

    @property
    def size(self) -> tuple[int, int]:
        """Width and height."""
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def input_size(self) -> tuple[int, int]:
        """The width and height of the input, for a picture that still covers exactly that."""
        width, height = self.locate(np.array([[0, 0], self.size])).max(axis=0).round()
        return int(width), int(height)

    def redrawn(self, pixels: Array, to_self: Array | None = None) -> Picture:
        """New pixels for this picture; `to_self` maps their coordinates to the present ones."""
        to_input = self.to_input if to_self is None else self.to_input @ to_self
        return replace(self, pixels=pixels, to_input=to_input)

    def cropped(self, corners: Array) -> Picture:
        """To what it has of the box between the corners: (2, 2), or else to its nearest pixel."""
        left, top = corners[0].clip(0, np.subtract(self.size, 1)).astype(int)
        right, bottom = np.ceil(corners[1]).clip([left + 1, top + 1]).astype(int)
        shift = np.array([[1, 0, left], [0, 1, top], [0, 0, 1]])
        return self.redrawn(np.ascontiguousarray(self.pixels[top:bottom, left:right]), shift)

    def turned(self, quarters: int) -> Picture:
        """Anticlockwise, without loss."""
        if quarters % 4 == 0:
            return self
        to_self, (width, height) = np.eye(3), self.size
        for _ in range(quarters % 4):
            to_self = to_self @ np.array([[0, -1, width], [1, 0, 0], [0, 0, 1]])
            width, height = height, width
        return self.redrawn(np.ascontiguousarray(np.rot90(self.pixels, quarters)), to_self)

    def locate(self, points: Array) -> Array:
        """The input's coordinates for points: (n, 2) of this picture."""
        return points @ self.to_input[:2, :2].T + self.to_input[:2, 2]

    def place(self, points: Array) -> Array:
        """This picture's coordinates for points: (n, 2) of the input."""
        return (points - self.to_input[:2, 2]) @ np.linalg.inv(self.to_input[:2, :2]).T


@dataclass(frozen=True, eq=False)
class Ink:
    """Pen strokes in the order of writing, with y growing downwards."""

    kind: ClassVar[Kind] = "ink"

    strokes: tuple[Array, ...]  # each (points, 2)
    label: str = ""  # its text, if the file says
    place: Array | None = None  # (2, 2): its corners in the input, once it has been moved

    @property
    def corners(self) -> Array:
        """The top left and the bottom right corner in the input."""
        if self.place is not None:
            return self.place
        points = np.concatenate([stroke for stroke in self.strokes if len(stroke)])
        return np.array([points.min(axis=0), points.max(axis=0)])

    def redrawn(self, strokes: Iterable[Array]) -> Ink:
        """New strokes for this ink, at any place and scale."""
        return Ink(tuple(strokes), self.label, self.corners)

    @property
    def input_size(self) -> tuple[int, int]:
        """The width and height of a page that holds the strokes."""
        width, height = np.ceil(self.corners[1]).clip(1)
        return int(width), int(height)


Sample: TypeAlias = Picture | Ink


@dataclass(frozen=True, eq=False)
class Region:
    """A line, word or glyph that is read in one go.

    `top` and `bottom` are its edges in the input: (points, 2), evenly spaced along the sample.
    Regions come in reading order; neighbours with the same `block` and `line` share a line.
    """

    sample: Sample
    top: Array
    bottom: Array
    block: int = 0
    line: int = 0
    # The mean row of the region's own ink and its standard deviation, if the segmenter can tell
    # that ink from the neighbours'.
    spread: tuple[float, float] | None = None
    # Stretches with no ink: (gaps, 2) as shares of the length. They make word boxes tight.
    gaps: Array | None = None
    continues: bool = False  # whether it goes on with the word of the region before
    baseline: float = 0.8  # where the letters stand, as a share of the way from `top` to `bottom`
    certainty: float = 0.0  # that it is text; 0 if unknown. A sure one is reported if unread
    size: float = 0.0  # of its type, in the input's px to the em; 0 if unknown

    @classmethod
    def whole(cls, sample: Sample, spread: tuple[float, float] | None = None) -> Region:
        """The region that is all of a sample."""
        if isinstance(sample, Picture):
            (left, top), (right, bottom) = (0, 0), sample.size
        else:
            (left, top), (right, bottom) = sample.corners
        corners = np.array([[left, top], [right, top], [left, bottom], [right, bottom]], float)
        if isinstance(sample, Picture):
            corners = sample.locate(corners)
        return cls(sample, corners[:2], corners[2:], spread=spread)

    @property
    def picture(self) -> Picture:
        """The sample, for stages that take images only."""
        assert isinstance(self.sample, Picture)
        return self.sample

    @property
    def ink(self) -> Ink:
        """The sample, for stages that take ink only."""
        assert isinstance(self.sample, Ink)
        return self.sample

    @property
    def height(self) -> float:
        """In the input's px."""
        return float(np.hypot(*(self.bottom[0] - self.top[0])))

    @property
    def slenderness(self) -> float:
        """Length over height."""
        return float(np.hypot(*(self.top[-1] - self.top[0])) / max(self.height, 1))

    def shares_at(self, points: Array) -> Array:
        """(2, n): how far along it and how far down it the input's points: (n, 2) lie."""
        axes = np.column_stack([self.top[-1] - self.top[0], self.bottom[0] - self.top[0]])
        return np.linalg.lstsq(axes, (points - self.top[0]).T)[0]

    def edges_at(self, shares: Array) -> tuple[Array, Array]:
        """The points: (n, 2) of the top and the bottom edge at these shares of the length."""
        last = len(self.top) - 1
        places = np.minimum(np.maximum(shares, 0), 1)[:, None] * last
        weights = np.maximum(1 - abs(places - np.arange(last + 1)), 0)
        return weights @ self.top, weights @ self.bottom
