"""Fonts redrawn with a pen, for all that the real words lack: rare conjuncts, signs, English."""

from dataclasses import replace
from pathlib import Path
from random import Random

import cv2
import numpy as np

from horof_glyphs.skeleton import thinned
from horof_print.synthesis.fonts import EM, Font
from horof_print.synthesis.typesetting import BASELINE, Style, typeset
from horof_print.training.handwriting.scraps import HEIGHT, trimmed
from ocr_core import Array

CENTRE = BASELINE - round(0.34 * EM)  # the row round which a typeset line's ink lies
NIB = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (3, 3))
WITHOUT_HEADLINE = 0.4  # the share of words; most hands draw it only here and there


class PenFont(Font):
    """Each glyph is its skeleton, traced with a round nib."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._traced: dict[int, tuple[Array, int, int]] = {}

    def _bitmap(self, glyph: int) -> tuple[Array, int, int]:
        if glyph not in self._traced:
            coverage, left, top = super()._bitmap(glyph)
            if coverage.size:
                bones = thinned((np.pad(coverage, 2) > 90).astype(np.uint8))
                coverage, left, top = cv2.dilate(255 * bones, NIB), left - 2, top + 2
            self._traced[glyph] = coverage, left, top
        return self._traced[glyph]


def loosened(style: Style, random: Random) -> Style:
    return replace(
        style,
        tracking=random.uniform(-0.06, 0.1),
        jitter=random.uniform(0.01, 0.035),
        restless=random.uniform(0.08, 0.22),
        punctuation_space=random.uniform(0, 0.5),
        bar_danda=random.uniform(0.35, 0.9),
        caster=None,
    )


def penned(text: str, style: Style, random: Random) -> Array:
    """(HEIGHT, width). Raises CannotDraw."""
    ink = typeset(text, style, random)[CENTRE - HEIGHT // 2 : CENTRE + HEIGHT // 2]
    if ink.shape[1] > EM and random.random() < WITHOUT_HEADLINE and not text.isascii():
        _break_headline(ink, random)
    return trimmed(ink)


def _break_headline(ink: Array, random: Random) -> None:
    """Where no stroke comes down from it."""
    row = int(ink.sum(axis=1).argmax())
    if 2 < row < HEIGHT // 2 - 5:
        bare = cv2.dilate(ink[row + 4 : row + 6].max(axis=0)[None], np.ones((1, 5)))[0] == 0
        kept = np.repeat([random.random() < 0.3 for _ in range(len(bare) // 20 + 1)], 20)
        ink[row - 2 : row + 3, bare & ~kept[: len(bare)]] = 0
