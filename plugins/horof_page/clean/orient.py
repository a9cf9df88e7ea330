"""Which way the lines run. Only reading can tell which way is up."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import cv2
import numpy as np

from horof_page.imaging import Pyramid, pyramid_of, rim_of
from ocr_core import Array, Kind, Picture

__all__ = ["line_direction"]

SPECTRUM_SIDE = 384  # px
MIN_SKEW = 1.5  # degrees; the line finder follows less by itself, without blurring the page
FEW_SHAPES = 3  # the strokes of a lone glyph or two say nothing of the line's direction
MIN_PROMINENCE = 3.0  # of the strongest direction over the typical one

_DEGREES = np.arange(-90, 90, 0.5, dtype=np.float32)
_RADII = np.arange(10, SPECTRUM_SIDE // 2 - 1, dtype=np.float32) / SPECTRUM_SIDE  # cycles a px
_ACROSS, _DOWN = (np.outer(wave(np.radians(_DEGREES)), _RADII) for wave in (np.sin, np.cos))


@dataclass(frozen=True)
class Orient:
    """Removes skew, and offers the four quarter turns, likeliest first."""

    takes: ClassVar[Kind] = "image"

    shapes: int = FEW_SHAPES  # a picture with fewer pieces of ink is taken to be level
    turns: bool = True  # without, the page is known to be the right way up

    def apply(self, sample: Picture) -> Picture:
        return next(self.guesses(sample))

    def guesses(self, sample: Picture) -> Iterator[Picture]:
        direction = line_direction(pyramid_of(sample), self.shapes)
        skew = (direction + 45) % 90 - 45
        level = rotated(sample, skew) if abs(skew) >= MIN_SKEW else sample
        sideways = abs(direction) > 45
        likeliest = (3, 1, 0, 2) if sideways else (0, 2, 3, 1)
        for quarters in likeliest if self.turns else (0,):
            yield level.turned(quarters)
        if level is not sample:
            yield sample


def line_direction(pixels: Array | Pyramid, shapes: int = FEW_SHAPES) -> float:
    """Degrees clockwise from level, from -90 to 90: lines put a ray across it in the spectrum."""
    page = pixels if isinstance(pixels, Pyramid) else Pyramid(pixels)
    if min(page.shape) < max(page.shape) / 6:  # a single line
        return 0.0 if page.shape[0] < page.shape[1] else 90.0
    small = page[2 ** max(0, int(np.log2(max(page.shape) / SPECTRUM_SIDE)))]
    rays = _rays(small)
    direction = float(_DEGREES[rays.argmax()])
    is_clear = direction and rays.max() > MIN_PROMINENCE * np.median(rays)
    if is_clear and (abs(direction) < MIN_SKEW or _has_shapes(small, shapes)):
        return direction
    return 0.0


def _has_shapes(pixels: Array, least: int) -> bool:
    ink = cv2.threshold(pixels, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    return any(cv2.connectedComponents(each)[0] > least for each in (ink, 1 - ink))


def _rays(pixels: Array) -> Array:
    """The spectrum's power across each of the directions."""
    scale = SPECTRUM_SIDE / max(pixels.shape)
    pixels = cv2.resize(pixels, None, None, scale, scale)
    ink = cv2.subtract(cv2.blur(pixels, (25, 25)), pixels, dtype=cv2.CV_32F)
    down, across = (np.sqrt(np.hanning(side), dtype=np.float32) for side in ink.shape)
    ink *= down[:, None]
    ink *= across
    height, width = map(cv2.getOptimalDFTSize, ink.shape)
    ink = cv2.copyMakeBorder(
        ink, 0, height - len(down), 0, width - len(across), cv2.BORDER_CONSTANT
    )
    half = cv2.dft(ink, flags=cv2.DFT_COMPLEX_OUTPUT)[: height // 2]  # the other mirrors it
    half *= half
    power = half[..., 0] + half[..., 1]
    rays = cv2.remap(power, *_places(height, width), cv2.INTER_LINEAR, None, cv2.BORDER_WRAP)
    rays = rays @ _RADII
    return np.convolve(np.concatenate([rays[-2:], rays, rays[:2]]), [1, 2, 3, 2, 1], "valid")


@lru_cache(maxsize=2)
def _places(height: int, width: int) -> tuple[Array, Array]:
    """Of the rays in a spectrum. A book's pages are all of one shape."""
    return -width * _ACROSS % width, height * _DOWN


def rotated(picture: Picture, degrees: float) -> Picture:
    """Turned anticlockwise, on a canvas that holds all of it."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[cos, -sin], [sin, cos]])
    size = np.ceil(np.abs(turn) @ picture.size)
    shift = (np.array(picture.size) - turn @ size) / 2
    pixels = cv2.warpAffine(
        picture.pixels,
        np.column_stack([turn, shift + turn @ [0.5, 0.5] - 0.5]),
        (int(size[0]), int(size[1])),
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        borderValue=[rim_of(picture.pixels)],
    )
    return picture.redrawn(pixels, np.vstack([np.column_stack([turn, shift]), [0, 0, 1]]))
