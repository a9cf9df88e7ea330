"""Pieces of handwriting at one size, upright, so that any can be laid beside any other."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from horof_print.features import darkness, ink_spread
from ocr_core import Array, Picture, Region

SPREAD = 10.0  # px, as that of rendered lines
HEIGHT = 96  # px, with the ink's centre in the middle
OVERMEASURE = 1.05  # a hand's ink strays further than the segmenter's spread says
SLANTS = np.linspace(-0.6, 0.6, 13)
INK = 100  # of 255


class Scrap(NamedTuple):
    ink: Array  # (HEIGHT, width) uint8, 0 is paper
    units: Sequence[str]

    @property
    def region(self) -> Region:
        return Region.whole(Picture(~self.ink), (HEIGHT / 2, SPREAD))


def scrap_of(region: Region, units: Sequence[str]) -> Scrap:
    """From a strip, or from the picture of a word."""
    ink = darkness(region.picture.pixels)
    centre, spread = ink_spread(ink * (ink > 0.4))
    centre, spread = region.spread or (centre, spread / OVERMEASURE)
    zoom = SPREAD / max(spread, 2)
    matrix = np.array([[zoom, 0, 0], [0, zoom, HEIGHT / 2 - zoom * centre]])
    ink = cv2.warpAffine(ink, matrix, (max(4, round(zoom * ink.shape[1])), HEIGHT))
    levelled = (255 * (1.15 * ink - 0.15).clip(0)).astype(np.uint8)  # without the paper's grain
    return Scrap(trimmed(_upright(levelled)), units)


def slanted(ink: Array, slant: float) -> Array:
    """With its top leaning to the right, on a canvas that holds all of it."""
    room = abs(slant) * len(ink) / 2
    matrix = np.array([[1, -slant, slant * len(ink) / 2 + room], [0, 1, 0]])
    return cv2.warpAffine(ink, matrix, (ink.shape[1] + round(2 * room), len(ink)))


def _upright(ink: Array) -> Array:
    """Upright strokes pile their ink into few columns."""
    trials = (slanted(ink, slant) for slant in SLANTS)
    return max(trials, key=lambda trial: float((trial.sum(axis=0, dtype=float) ** 2).sum()))


def trimmed(ink: Array) -> Array:
    inked = np.flatnonzero(ink.max(axis=0) > INK)
    return ink[:, max(0, inked[0] - 1) : inked[-1] + 2] if len(inked) else ink


def abreast(parts: Sequence[Array], gaps: Sequence[float]) -> Array:
    """Each with its gap after it, in px. Where that is negative, they overlap."""
    widths = np.array([part.shape[1] for part in parts])
    steps = np.maximum(widths + np.round(gaps).astype(int), 1)
    lefts = steps.cumsum() - steps
    line = np.zeros((HEIGHT, (lefts + widths).max()), np.uint8)
    for part, left in zip(parts, lefts.tolist(), strict=True):
        place = line[:, left : left + part.shape[1]]
        np.maximum(place, part, out=place)
    return line
