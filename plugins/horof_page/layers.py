"""Sorts a page's ink by the size of its text.

Lengths are in text heights: the height of a typical connected piece of ink.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from horof_page.furniture import frames_of, pictures_among, rules_of
from horof_page.imaging import box, shrunk
from horof_page.ink import MIN_TEXT_PX, SPECK, Components, ink_mask
from ocr_core import Array

WORKING_HEIGHT = 12  # px that a text height is reduced to, for finding lines
HEADING = 1.75  # from this height a piece of ink may belong to larger text
SMALL_PRINT = 0.62
SPARSE_PAGE = 150  # pieces of ink
MAX_LINES = 400  # on a page; "text" smaller than that allows is noise or halftone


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
    if (parts.height >= MIN_TEXT_PX).sum() < SPARSE_PAGE:
        height = min(height, parts.text_height(_in_rows(parts), share=0.1) or height)
    if (rules := rules_of(parts, height) | frames_of(parts, height)).any():
        parts = Components(mask & ~rules)
    left = ~pictures_among(parts, height) & ~(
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


def _in_rows(parts: Components) -> Array:
    """Pieces with at least two of about their height beside them, as letters and words have."""
    some = np.flatnonzero(parts.height >= MIN_TEXT_PX)
    width, height = parts.width[some], parts.height[some]
    x, y = parts.left[some] + width / 2, parts.top[some] + height / 2
    close = abs(x - x[:, None]) - (width + width[:, None]) / 2 < 1.5 * height
    level = (abs(y - y[:, None]) < 0.4 * height) & (abs(np.log(height / height[:, None])) < 0.45)
    return np.isin(np.arange(len(parts.area)), some[(close & level).sum(axis=0) > 2])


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
