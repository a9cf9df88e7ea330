"""The ink of a page, sorted by the size of its text, without rules and pictures.

Lengths are in text heights: the height of a typical connected piece of ink.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from horof_page.imaging import box, shrunk, weighted_median
from ocr_core import Array

WORKING_HEIGHT = 12  # px that a text height is reduced to, for finding lines
MIN_TEXT_PX = 5
FAINTEST_INK = 224  # grey level on paper of 255; show-through and stains are lighter
HEADING = 1.75  # from this height a piece of ink may belong to larger text
SMALL_PRINT = 0.62
SPARSE_PAGE = 120  # pieces of ink
SPECK = 0.3
MAX_LINES = 400  # on a page; "text" smaller than that allows is noise or halftone


class Components:
    """The connected pieces of a mask. Index 0 is the background."""

    def __init__(self, mask: Array) -> None:
        _, self.labels, stats, _ = cv2.connectedComponentsWithStats(mask)
        stats[0] = 0
        self.left, self.top, self.width, self.height, self.area = stats.T
        self._places = np.flatnonzero(mask != 0)  # few pixels are ink
        self._owners = self.labels.ravel()[self._places]

    def mask(self, chosen: Array) -> Array:
        """uint8: 1 in the chosen pieces."""
        mask = np.zeros(self.labels.shape, np.uint8)
        mask.ravel()[self._places] = (chosen & (self.area > 0))[self._owners]
        return mask

    @cached_property
    def stroke(self) -> Array:
        """About half the width of each piece's strokes."""
        mask = (self.labels > 0).view(np.uint8)
        depth = cv2.distanceTransform(mask, cv2.DIST_L2, 3).ravel()[self._places]
        return np.bincount(self._owners, depth, len(self.area)) / np.maximum(self.area, 1)

    def text_height(self, among: Array | bool = True, share: float = 0.5) -> float:
        """The median height of the pieces that look like letters, by their width; 0 if none do."""
        fill = self.area / np.maximum(self.width * self.height, 1)
        blot = (fill > 0.68) | (fill < 0.08) | (self.height > 4 * self.width)
        letters = among & ~blot & (self.height >= MIN_TEXT_PX) & (self.width < 25 * self.height)
        if not letters.any():
            return 0.0
        heights = self.height[letters]
        weights = np.minimum(self.width[letters], 6 * heights) * np.sqrt(heights)
        weights = np.minimum(weights, 3 * np.percentile(weights, 95))
        return weighted_median(heights, weights, share)


@dataclass(frozen=True, eq=False)
class Layer:
    """Ink of one size, reduced so that its text is about WORKING_HEIGHT px high."""

    density: Array  # (height, width) uint8: the share of each pixel that is ink
    height: float  # of the text, px here
    scale: tuple[float, float]  # page px for each px here, across and down

    @classmethod
    def of(cls, mask: Array, height: float, factor: int) -> "Layer":
        ink = mask * np.uint8(255)
        while height >= 2 * WORKING_HEIGHT:
            ink, height, factor = shrunk(ink, 2), height / 2, factor * 2
        if height < 1.15 * WORKING_HEIGHT:
            return cls(ink, height, (factor, factor))
        width, rows = (max(1, round(side * WORKING_HEIGHT / height)) for side in ink.shape[::-1])
        scale = factor * ink.shape[1] / width, factor * len(ink) / rows
        return cls(cv2.resize(ink, (width, rows)), WORKING_HEIGHT, scale)


def ink_mask(pixels: Array) -> Array:
    """uint8: 255 where a page with even, white paper has ink."""
    sample = np.ascontiguousarray(pixels[::3, ::3])
    level = cv2.threshold(sample, 0, 255, cv2.THRESH_OTSU)[0]
    paper = float(np.median(sample[::3, ::3]))
    level = min(max(level, paper / 2), FAINTEST_INK * paper / 255)
    return cv2.threshold(pixels, level, 255, cv2.THRESH_BINARY_INV)[1]


def layers(pixels: Array) -> Iterator[Layer]:
    """Headings, small print and the body."""
    ink = ink_mask(pixels)
    factor = 2 ** max(0, int(np.log2(ink.size / 500_000) / 2))
    while True:
        mask = (shrunk(ink, factor) > 60).view(np.uint8)
        parts = Components(mask)
        height = parts.text_height()
        if factor == 1 or height >= 10 or mask.size > 4_000_000:
            break
        factor //= 2
    if not height or height * MAX_LINES < min(mask.shape):
        return
    # A title page has no body to speak of. Its small sizes stand in, and the rest are headings.
    if (parts.height > SPECK * height).sum() < SPARSE_PAGE:
        height = max(parts.text_height(share=0.25), height / 2)
    if (rules := _rules(parts, height)).any():
        parts = Components(mask & ~rules)
    left = ~_pictures(parts, height) & ~(
        (parts.height < SPECK * height) & (parts.width > 3 * height)
    )
    for own_height, members in _headings(parts, left, height):
        left &= ~members
        yield Layer.of(parts.mask(members), own_height, factor)
    small = _small_print(parts, left, height)
    if own_height := parts.text_height(small):
        left &= ~small
        yield Layer.of(parts.mask(small), own_height, factor)
    yield Layer.of(parts.mask(left), height, factor)


def _small_print(parts: Components, left: Array, height: float) -> Array:
    """Rows of small pieces that stand clear of the body's lines."""
    x, y = parts.left + parts.width // 2, parts.top + parts.height // 2
    small = left & (parts.height < SMALL_PRINT * height)
    body = cv2.dilate(parts.mask(left & ~small), box(4 * height, 0.7 * height))
    clear = small & (body[y, x] == 0)
    letters = clear & (parts.height >= max(MIN_TEXT_PX, 0.2 * height))
    if parts.width[letters].sum() < 2 * height:
        return np.zeros_like(left)
    rows = Components(cv2.dilate(parts.mask(letters), box(0.8 * height, 0.2 * height)))
    zone = cv2.dilate(rows.mask(rows.width > 3 * height), box(6 * height, 1))
    return left & (zone[y, x] > 0) & (parts.height < 1.1 * height)


def _rules(parts: Components, height: float) -> Array:
    """Long thin straight lines, so that text which touches them comes free."""
    suspects = (parts.width > 12 * height) | (parts.height > 5 * height)
    # The headline of a long word in a heading is no rule: its piece of ink is dense.
    dense = parts.area > 0.18 * parts.width * parts.height
    suspects &= ~(dense & (parts.height > 1.3 * height) & (parts.width > 2 * height))
    rules = np.zeros(parts.labels.shape, np.uint8)
    if suspects.any():
        ink = parts.mask(suspects)
        left, top, width, rows = cv2.boundingRect(ink)
        window = slice(top, top + rows), slice(left, left + width)
        rules[window] = _straight_and_thin(ink[window], height)
    return rules


def _straight_and_thin(ink: Array, height: float) -> Array:
    rules = np.zeros_like(ink)
    for length, slack, breadth in (
        (box(12 * height, 1), box(1, 3), box(1, 0.45 * height + 2)),
        (box(1, 4.5 * height), box(3, 1), box(0.45 * height + 2, 1)),
    ):
        straight = cv2.morphologyEx(
            cv2.dilate(ink, slack), cv2.MORPH_OPEN, length, borderValue=(0,)
        )
        rules |= straight & ~cv2.morphologyEx(straight, cv2.MORPH_OPEN, breadth, borderValue=0)
    return rules


def _pictures(parts: Components, height: float) -> Array:
    """Pieces far too tall for text, and what lies within the dense ones."""
    rows, columns = parts.labels.shape
    tall = parts.height > max(12 * height, 0.22 * min(rows, columns))
    upright = (parts.height > 3 * height) & (parts.height > 7 * parts.width)
    found = tall | upright
    x, y = parts.left + parts.width / 2, parts.top + parts.height / 2
    dense = (parts.area > 0.3 * parts.width * parts.height) & (parts.width > 6 * height)
    for i in np.flatnonzero(tall & dense):
        found |= (abs(x - x[i]) < parts.width[i] / 2) & (abs(y - y[i]) < parts.height[i] / 2)
    return found


def _headings(parts: Components, left: Array, height: float) -> Iterator[tuple[float, Array]]:
    """Sizes of larger text, each with its pieces of ink.

    A tall piece is a heading's if most of the ink beside it is tall too. Otherwise it is two lines
    that touch, or a pen's mark.
    """
    free = left.copy()
    x, y = parts.left + parts.width / 2, parts.top + parts.height / 2
    sizes: dict[int, Array] = {}
    seeds = np.flatnonzero(free & (parts.height >= HEADING * height) & (parts.width > 0.6 * height))
    for i in seeds[np.argsort(-parts.area[seeds])][:300]:
        size = parts.height[i]
        if not free[i]:
            continue
        level = free & (abs(y - y[i]) < 0.6 * size) & (parts.height < 1.6 * size)
        apart = abs(x - x[i]) - (parts.width + parts.width[i]) / 2
        beside = level & (apart < 1.2 * size)
        tall = parts.height >= max(0.5 * size, 1.35 * height)
        if parts.area[beside & tall].sum() < 0.7 * parts.area[beside].sum():
            continue
        if _is_two_lines(parts, i, height):
            continue
        # The next column's tallest words are as high as a small heading's, but lighter.
        heavy = parts.stroke >= min(0.9 * parts.stroke[i], 1.12 * np.median(parts.stroke[left]))
        members = _grown(parts, level, tall & (heavy | (parts.height > 0.8 * size)), i)
        # Around a row of smaller letters it is a frame or a picture, and they are not its marks.
        inner = members & ~tall & (parts.height > 0.5 * height) & (abs(y - y[i]) < size / 2)
        if parts.width[inner].sum() > max(0.45 * parts.width[members & tall].sum(), 3 * height):
            members &= tall
        free &= ~members
        step = round(np.log2(parts.text_height(members & tall) / height or size / height) * 1.5)
        sizes[step] = sizes.get(step, False) | members
    for step, members in sorted(sizes.items(), reverse=True):
        yield height * 2 ** (step / 1.5), members


def _is_two_lines(parts: Components, i: int, height: float) -> bool:
    """Words that touch from line to line have a narrow waist, and strokes as thin as the body's."""
    rows = slice(parts.top[i], parts.top[i] + parts.height[i])
    piece = parts.labels[rows, parts.left[i] : parts.left[i] + parts.width[i]] == i
    profile, third = piece.sum(axis=1), max(1, len(piece) // 3)
    waist = profile[third:-third].min(initial=len(piece[0]))
    return len(piece) < 3.5 * height and waist < 0.2 * min(
        profile[:third].max(), profile[-third:].max()
    )


def _grown(parts: Components, level: Array, tall: Array, seed: int) -> Array:
    """The seed's line: tall pieces that follow closely, and the small ones among them."""
    right = parts.left + parts.width
    reach = parts.height[seed]
    start, end = parts.left[seed], right[seed]
    while True:
        near = level & tall & (right > start - reach) & (parts.left < end + reach)
        near[seed] = True
        if (extent := (parts.left[near].min(), right[near].max())) == (start, end):
            return near | (level & (right > start) & (parts.left < end))
        start, end = extent
