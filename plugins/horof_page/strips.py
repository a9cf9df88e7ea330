"""Cuts straightened grey strips along lines. Lengths are in spreads."""

import cv2
import numpy as np

from horof_page.findings import Piece
from horof_page.imaging import box, runs
from ocr_core import Array, Picture, Region

STRIP_REACH = 3.6  # above and below the course
BOX_ABOVE, BOX_BELOW = 2.7, 2.9  # the edges that are reported
MARGIN = 1.8  # before and after the ink
STRIP_SPREAD_PX = 40 / 6  # strips are cut at the size that the line network reads
MAX_STRIP_PX = 30_000
WIDEST_STROKE = 2.8  # anything broader and dark is the ground
DARKEST_PAPER = 0.35  # of the strip's paper; noise in darker places is not amplified
RULE_INSIDE = 1.0  # by which a line's end may include a rule
RULE_HEIGHT = 0.8  # of the strip's
RULE_INK = 0.5  # of the text's darkness, that a rule has all the way down a strip


def strip(picture: Picture, piece: Piece) -> Region:
    spread = piece.spread
    left, right = piece.left - MARGIN * spread, piece.right + MARGIN * spread
    # Sampling more coarsely than every other pixel would lose thin strokes.
    step = max(min(spread / STRIP_SPREAD_PX, 1.6), (right - left) / MAX_STRIP_PX)
    width = max(4, 4 * round((right - left) / step / 4))
    half = max(2, round(STRIP_REACH * spread / step))
    x = left + (np.arange(width) + 0.5) * step
    down = (np.arange(-half, half) + 0.5) * step
    y = np.interp(x, *piece.course.T).astype(np.float32) + down.astype(np.float32)[:, None]
    across = np.tile(x.astype(np.float32) - 0.5, (len(y), 1))
    pixels = cv2.remap(
        picture.pixels, across, y - 0.5, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
    )
    pixels = _on_white(~pixels if piece.light else pixels, spread / step, piece.light)
    _erase_rules(pixels, spread / step)
    knots = np.linspace(left, left + width * step, len(piece.course) + 1)
    centre = np.interp(knots, *piece.course.T)
    top, bottom = (
        picture.locate(np.column_stack([knots, centre + reach * spread]))
        for reach in (-BOX_ABOVE, BOX_BELOW)
    )
    return Region(
        Picture(pixels),
        top,
        bottom,
        spread=(half, spread / step),
        gaps=_gaps(pixels[half // 3 : 2 * half - half // 3]),
        baseline=min(1.0, (BOX_ABOVE + piece.baseline) / (BOX_ABOVE + BOX_BELOW)),
        certainty=piece.certainty,
    )


def _on_white(pixels: Array, spread: float, on_panel: bool) -> Array:
    """Divided by the paper's brightness, which takes out shadows, tint and the edges of panels."""
    factor = max(1, round(spread / 3.3))
    size = [max(1, side // factor) for side in pixels.shape[::-1]]
    small = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
    stroke = box(WIDEST_STROKE * spread / factor, WIDEST_STROKE * spread / factor)
    # What lies beyond a panel is dark here, and goes on past the strip's edge.
    rim = len(stroke) * on_panel
    padded = cv2.copyMakeBorder(small, rim, rim, rim, rim, cv2.BORDER_CONSTANT, value=0)
    paper = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, stroke)[rim:, rim:][: size[1], : size[0]]
    if paper.min() >= 250:
        return pixels
    if on_panel:
        paper = cv2.erode(paper, box(3, 3))
    floor = max(1, int(DARKEST_PAPER * paper.max()))
    paper = cv2.resize(paper, pixels.shape[::-1])
    return ~cv2.divide(cv2.subtract(paper, pixels), np.maximum(paper, floor), scale=255)


def _erase_rules(pixels: Array, spread: float) -> None:
    """A table's rule beside the text would be read as a danda. No letter is as tall."""
    level = 255 - RULE_INK * (255 - int(pixels[:, ::2].min()))
    reach = round((MARGIN + RULE_INSIDE) * spread)
    for end in pixels[:, :reach], pixels[:, -reach:]:
        ruled = (cv2.erode(end, box(3, 1)) < level).mean(axis=0) > RULE_HEIGHT
        if ruled.any():
            end[:, ruled] = 255


def _gaps(core: Array) -> Array:
    darkest = core.min(axis=0)
    return runs(darkest > 0.45 * darkest.min() + 0.55 * darkest.max()) / len(darkest)
