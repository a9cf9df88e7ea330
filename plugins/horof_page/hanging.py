"""Brings ink that hangs below a strip into view. Lengths are in spreads below the line's centre."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from horof_page.findings import Piece
from horof_page.strips import HEIGHT_PX, SPREAD_PX
from ocr_core import Picture, Region

SEEN = 3.0  # by the line network
LOWEST = 4.4  # down to here, the lower half of a line is squeezed into view
BESIDE_PX = 10  # of a letter's place
INK = 0.5  # of the letter's darkness


def _row(depth: float) -> int:
    return round(HEIGHT_PX / 2 + depth * SPREAD_PX)


def hangs_out(strip: Region, places: Sequence[float]) -> bool:
    pixels, edge = strip.picture.pixels, _row(SEEN)
    for place in places:
        x = round(place * pixels.shape[1])
        letter = pixels[:, max(0, x - BESIDE_PX) : x + BESIDE_PX]
        if 255 - letter[edge : edge + 2].min() > INK * (255 - letter.min()):
            return True
    return False


def lowered(piece: Piece) -> Piece:
    """By half a strip."""
    down = np.array([0, HEIGHT_PX / 2 / SPREAD_PX * piece.spread])
    return replace(piece, course=piece.course + down)


def drawn_up(strip: Region, below: Region) -> Region:
    """`below` is the strip of the lowered piece."""
    tall = np.vstack([strip.picture.pixels, below.picture.pixels[HEIGHT_PX // 2 :]])
    centre, lowest = _row(0), _row(LOWEST)
    size = tall.shape[1], _row(SEEN) - centre
    squeezed = cv2.resize(tall[centre:lowest], size, interpolation=cv2.INTER_AREA)
    pixels = np.vstack([tall[:centre], squeezed, tall[lowest:]])[:HEIGHT_PX]
    return replace(strip, sample=Picture(pixels))
