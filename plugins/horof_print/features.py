"""A line of print as columns of pixels, at a standard size and contrast."""

from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import cv2
import numpy as np

from ocr_core import Array, Kind, Region, UsageError

__all__ = ["ink_spread", "standard_line"]

MIN_CONTRAST = 40  # grey levels; anything fainter is not stretched up into ink
LEAST_SQUEEZE, MOST_SQUEEZE = 0.25, 4.0


def ink_spread(ink: Array) -> tuple[float, float]:
    """The mean row of ink: (height, width) and its standard deviation."""
    weights = ink.sum(axis=1, dtype=float) + 1e-9
    rows = np.arange(len(ink)) + 0.5
    centre = np.average(rows, weights=weights)
    return float(centre), float(np.sqrt(np.average((rows - centre) ** 2, weights=weights)))


def darkness(pixels: Array) -> Array:
    """Pixels as float32, from 0 for the paper to 1 for the darkest ink."""
    counts = cv2.calcHist([pixels], [0], None, [256], [0, 256]).cumsum()
    ink, paper = counts.searchsorted((0.02 * pixels.size, 0.7 * pixels.size)).tolist()
    return cv2.LUT(pixels, _levels(paper, max(paper - ink, MIN_CONTRAST)))


@lru_cache(maxsize=1024)
def _levels(paper: int, contrast: int) -> Array:
    return np.clip((paper - np.arange(256)) / contrast, 0, 1).astype(np.float32)


def standard_line(
    region: Region, height: int, reach: float, below: int = 0, squeeze: float = 1.0
) -> Array:
    """Darkness: (height + below, width). `height` rows span `reach` spreads each way."""
    ink = darkness(region.picture.pixels)
    centre, spread = region.spread or ink_spread(ink)
    half = max(reach * spread, 2.0)
    top, bottom = round(centre - half), round(centre + half * (1 + 2 * below / height))
    over, under, rows = max(0, -top), max(0, bottom - len(ink)), height + below
    ink = ink[top + over : bottom - under]
    if over or under:
        ink = np.pad(ink, ((over, under), (0, 0)))
    width = max(4, 4 * round(squeeze * ink.shape[1] * rows / len(ink) / 4))
    if ink.shape == (rows, width):
        return ink
    shrinks = len(ink) > 1.2 * rows
    return cv2.resize(
        ink, (width, rows), interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR
    )


@dataclass(frozen=True)
class LinePixels:
    """Columns of a line's pixels, centred and scaled on the ink's vertical spread."""

    takes: ClassVar[Kind] = "image"
    # So that a recognizer file that doesn't name it fits a model that was trained with it.
    from_model: ClassVar[tuple[str, ...]] = ("reach", "below", "squeeze")

    height: int = 40  # px
    reach: float = 3.0  # spreads on each side of the centre
    below: int = 0  # px more, for signs that hang lower than that
    squeeze: float = 1.0  # the share of its width that a line keeps; reading costs by the column

    def __post_init__(self) -> None:
        if not LEAST_SQUEEZE <= self.squeeze <= MOST_SQUEEZE:
            raise UsageError(
                f"the option squeeze of 'line-pixels' is from {LEAST_SQUEEZE} to {MOST_SQUEEZE}"
            )

    def extract(self, region: Region) -> Array:
        return standard_line(region, self.height, self.reach, self.below, self.squeeze).T
