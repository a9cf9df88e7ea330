"""Cuts straightened grey strips along lines. Lengths are in spreads unless they say px.

All strips have one height, so that many are cut and cleaned at once, end to end on a reel.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from horof_page.courses import Courses, Ragged
from horof_page.findings import Piece
from horof_page.imaging import box, pyramid_of, runs, shrunk
from ocr_core import Array, Picture, Region

SPREAD_PX = 40 / 6  # strips are cut at the size that the line network reads
HEIGHT_PX = 48
CORE_PX = slice(8, 40)  # the rows in which no other line has ink
SPACER_PX = 2  # at each end of a strip on the reel, where its neighbour's light blends in
REEL_PX = 6000  # about so much is worked on at once, which the processor's cache holds
COARSEST_STEP = 1.6  # px; sampling further apart would lose thin strokes
BOX_ABOVE, BOX_BELOW = 2.7, 2.9  # the edges that are reported
MARGIN = 1.8  # before and after the ink
WIDEST_STROKE = 2.8  # anything broader and dark is the ground
DARKEST_PAPER = 0.35  # of the strip's paper; noise in darker places is not amplified
RULE_INSIDE = 1.0  # by which a line's end may include a rule
RULE_HEIGHT = 0.8  # of the strip's
RULE_INK = 0.5  # of the text's darkness, that a rule has all the way down a strip


class Cutter:
    def __init__(self, picture: Picture) -> None:
        self._picture, self._pyramid = picture, pyramid_of(picture)

    def strips(self, pieces: Sequence[Piece]) -> list[Region]:
        if not pieces:
            return []
        courses = Courses(pieces)
        steps = courses.spreads / SPREAD_PX  # the page's px for each of a strip
        widths = 4 * ((courses.lengths + 2 * MARGIN) * SPREAD_PX / 4).round().astype(int)
        lefts = courses.lefts - MARGIN * courses.spreads
        cut: dict[int, tuple[Array, Array]] = {}
        for factor, light, own in _reels(pieces, steps, widths):
            reel = Ragged(widths[own] + 2 * SPACER_PX)
            owners = own[reel.owners]
            x = lefts[owners] + (reel.ranks - SPACER_PX + 0.5) * steps[owners]
            place = np.array([x, courses.heights(owners, x), steps[owners]]) / factor
            pixels = _sampled(self._pyramid[factor], *place.astype(np.float32))
            pixels = _on_white(~pixels if light else pixels, reel, light)
            _erase_rules(pixels, reel)
            cut.update(zip(own.tolist(), _unreeled(pixels, reel), strict=True))
        edges = self._edges(courses, lefts, lefts + widths * steps)
        return [
            Region(
                Picture(cut[index][0]),
                top,
                bottom,
                spread=(HEIGHT_PX // 2, SPREAD_PX),
                gaps=cut[index][1],
                baseline=min(1.0, (BOX_ABOVE + piece.baseline) / (BOX_ABOVE + BOX_BELOW)),
                certainty=piece.certainty,
            )
            for index, (piece, top, bottom) in enumerate(zip(pieces, *edges, strict=True))
        ]

    def _edges(self, courses: Courses, lefts: Array, rights: Array) -> Iterator[list[Array]]:
        """The tops, and then the bottoms."""
        knots = Ragged(courses.rows.sizes + 1)
        x = knots.spaced(lefts, rights)
        y, spreads = courses.heights(knots.owners, x), courses.spreads[knots.owners]
        for reach in -BOX_ABOVE, BOX_BELOW:
            yield knots.split(self._picture.locate(np.column_stack([x, y + reach * spreads])))


def _reels(
    pieces: Sequence[Piece], steps: Array, widths: Array
) -> Iterator[tuple[int, bool, Array]]:
    """The pieces that go together: the factor to shrink their page by, and their polarity."""
    factors = 2 ** np.ceil(np.log2(steps / COARSEST_STEP)).clip(0).astype(int)
    alike = defaultdict(list)
    for index, (piece, factor) in enumerate(zip(pieces, factors.tolist(), strict=True)):
        # A strip on a panel is cleaned alone, since its ends must be open.
        alike[factor, piece.light, piece.light and index].append(index)
    for (factor, light, _), own in alike.items():
        reels = widths[own].cumsum() // REEL_PX
        for part in np.split(np.array(own), np.flatnonzero(np.diff(reels)) + 1):
            yield factor, light, part


def _sampled(page: Array, x: Array, y: Array, steps: Array) -> Array:
    """A column of HEIGHT_PX samples, `steps` apart, round each point."""
    down = np.arange(HEIGHT_PX, dtype=np.float32)[:, None] - (HEIGHT_PX - 1) / 2
    pixels = np.empty((HEIGHT_PX, len(x)), np.uint8)
    for start in range(0, len(x), 2 * REEL_PX):  # remap takes no more than 32,767 columns
        part = slice(start, start + 2 * REEL_PX)
        rows = down * steps[part]
        rows += y[part] - 0.5
        columns = cv2.repeat(x[None, part] - 0.5, HEIGHT_PX, 1)
        pixels[:, part] = cv2.remap(
            page, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
        )
    return pixels


def _on_white(pixels: Array, reel: Ragged, on_panel: bool) -> Array:
    """Divided by the paper's brightness, which takes out shadows, tint and the edges of panels."""
    small = shrunk(pixels, 2)
    stroke = box(WIDEST_STROKE * SPREAD_PX / 2, WIDEST_STROKE * SPREAD_PX / 2)
    # What lies beyond a panel is dark here, and goes on past the strip's edge.
    rim = len(stroke) * on_panel
    padded = cv2.copyMakeBorder(small, rim, rim, rim, rim, cv2.BORDER_CONSTANT, value=0)
    paper = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, stroke)[rim:, rim:]
    paper = paper[: len(small), : small.shape[1]]
    if paper.min() >= 250:
        return pixels
    if on_panel:
        paper = cv2.erode(paper, box(3, 3))
    brightest = reel.reduced(np.maximum, paper.max(axis=0).repeat(2))
    floor = (DARKEST_PAPER * brightest).clip(1).astype(np.uint8)[reel.owners]
    paper = cv2.resize(paper, pixels.shape[::-1])
    return ~cv2.divide(cv2.subtract(paper, pixels), np.maximum(paper, floor), scale=255)


def _erase_rules(pixels: Array, reel: Ragged) -> None:
    """A table's rule beside the text would be read as a danda. No letter is as tall."""
    levels = 255 - RULE_INK * (255 - reel.reduced(np.minimum, pixels.min(axis=0)))
    levels = levels.astype(np.uint8)[reel.owners]
    dark = (cv2.erode(pixels, box(3, 1)) < levels).sum(axis=0, dtype=np.uint8)
    [tall] = np.nonzero(dark > RULE_HEIGHT * HEIGHT_PX)
    owners = reel.owners[tall]
    from_end = np.minimum(tall - reel.starts[owners], reel.ends[owners] - 1 - tall) - SPACER_PX
    pixels[:, tall[from_end < (MARGIN + RULE_INSIDE) * SPREAD_PX]] = 255


def _unreeled(pixels: Array, reel: Ragged) -> Iterator[tuple[Array, Array]]:
    """Each strip, and its stretches without ink as shares of its length."""
    darkest = pixels[CORE_PX].min(axis=0)
    ink, paper = (reel.reduced(how, darkest) for how in (np.minimum, np.maximum))
    blank = darkest > (0.45 * ink + 0.55 * paper)[reel.owners]
    starts, ends = reel.starts + SPACER_PX, reel.ends - SPACER_PX
    gaps = runs(
        blank & (reel.ranks >= SPACER_PX) & (reel.ranks < (ends - reel.starts)[reel.owners])
    )
    owners = reel.owners[gaps[:, :1]]
    shares = (gaps - starts[owners]) / (ends - starts)[owners]
    own_gaps = Ragged(np.bincount(owners[:, 0], minlength=len(starts))).split(shares)
    for start, end, own in zip(starts.tolist(), ends.tolist(), own_gaps, strict=True):
        yield pixels[:, start:end], own
