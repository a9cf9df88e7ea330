"""Cuts straightened grey strips along lines. Lengths are in spreads unless they say px.

All strips have one height, so that many are cut and cleaned at once, end to end on a reel.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import cv2
import numpy as np

from horof_page.find.courses import Courses, Ragged
from horof_page.find.findings import Piece
from horof_page.imaging import box, joined, pyramid_of, rim_of, runs, shrunk
from ocr_core import Array, Picture, Region
from ocr_core.cores import side_by_side

SPREAD_PX = 40 / 6  # strips are cut at the size that the line network reads
HEIGHT_PX, CENTRE_PX = 52, 24  # signs hang further below a line than they stand above it
CORE_PX = slice(8, 40)  # the rows in which no other line has ink
SPACER_PX = 2  # at each end of a strip on the reel, where its neighbour's light blends in
REEL_PX = 12_000  # about so much is worked on at once, which the processor's cache holds
LONGEST_PX = 30_000  # OpenCV samples no more than 32,767 columns at once
COARSEST_STEP = 1.6  # px; sampling further apart would lose thin strokes
STRAIGHT = 0.2  # a course that strays less is cut along a straight line, in half the time
BOX_ABOVE, BOX_BELOW = 2.7, 2.9  # the edges that are reported
MARGIN = 1.8  # before and after the ink
WIDEST_STROKE = 2.8  # anything broader and dark is the ground
DARKEST_PAPER = 0.35  # of the strip's paper; noise in darker places is not amplified
WHITE_STRETCH_PX = 400  # paper that is white for so long is left as it is
RULE_INSIDE = 1.0  # by which a line's end may include a rule
RULE_HEIGHT = 0.74  # of the strip's
RULE_INK = 0.5  # of the text's darkness, that a rule has all the way down a strip


class Cutter:
    def __init__(self, picture: Picture, room: float = 1.0) -> None:
        """Strips are cut as if their lines were `room` times as tall as they were found."""
        self._picture, self._pyramid, self._room = picture, pyramid_of(picture), room
        self._rim = rim_of(picture.pixels)

    def strips(self, pieces: Sequence[Piece]) -> list[Region]:
        if not pieces:
            return []
        courses = Courses(pieces)
        steps = self._room * courses.spreads / SPREAD_PX  # the page's px for each of a strip
        lengths = courses.lengths / self._room + 2 * MARGIN
        widths = 4 * (lengths * SPREAD_PX / 4).round().astype(int)
        lefts = courses.lefts - MARGIN * self._room * courses.spreads
        sampler = _Sampler(courses, lefts - SPACER_PX * steps, steps, widths + 2 * SPACER_PX)
        theirs = _neighbours_columns(courses, lefts, steps, MARGIN * self._room)

        def cleaned(alike: tuple[int, bool, Array]) -> list[tuple[int, tuple[Array, Array]]]:
            factor, light, own = alike
            reel, page = Ragged(widths[own] + 2 * SPACER_PX), self._pyramid[factor]
            pixels = np.empty((HEIGHT_PX, reel.ends[-1]), np.uint8)
            for index, strip in zip(own.tolist(), reel.split(pixels.T), strict=True):
                sampler.fill(strip.T, index, page, factor, self._rim)
            pixels = _on_white(~pixels if light else pixels, reel, light)
            _erase_rules(pixels, reel)
            for index, strip in zip(own.tolist(), reel.split(pixels.T), strict=True):
                for columns in theirs.get(index, ()):
                    strip[SPACER_PX:][columns] = 255
            return list(zip(own.tolist(), _unreeled(pixels, reel), strict=True))

        cut = dict(chain.from_iterable(side_by_side(cleaned, _reels(pieces, steps, widths))))
        edges = self._edges(courses, lefts, lefts + widths * steps)
        return [
            Region(
                Picture(cut[index][0]),
                top,
                bottom,
                spread=(CENTRE_PX, SPREAD_PX),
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


def _neighbours_columns(
    courses: Courses, lefts: Array, steps: Array, margin: float
) -> dict[int, list[slice]]:
    """Where two margins overlap, each strip ends midway, so that no stroke is read twice."""
    pairs, theirs = courses.sequels(0, 2 * margin), defaultdict(list)
    middles = (courses.rights[pairs[:, :1]] + courses.lefts[pairs[:, 1:]]) / 2
    cuts = ((middles - lefts[pairs]) / steps[pairs]).round().clip(0).astype(int)
    for (before, after), (end, start) in zip(pairs.tolist(), cuts.tolist(), strict=True):
        theirs[before].append(slice(end, None))
        theirs[after].append(slice(start))
    return theirs


class _Sampler:
    """Takes `widths` columns of HEIGHT_PX samples, `steps` apart, along each course."""

    def __init__(self, courses: Courses, lefts: Array, steps: Array, widths: Array) -> None:
        (slopes, strays), (x, y) = courses.straightened(), courses.middles.T
        self._courses, self._widths, firsts = courses, widths.tolist(), lefts + steps / 2
        self._is_straight = (strays < STRAIGHT * courses.spreads) & (widths < LONGEST_PX)
        self._places = np.column_stack([firsts, y + slopes * (firsts - x), steps, slopes]).tolist()

    def fill(self, strip: Array, index: int, page: Array, factor: int, rim: int) -> None:
        """From the page as it is shrunk by the factor. Ink at its edge must not run on past it."""
        (x, y, step, slope), width = self._places[index], self._widths[index]
        if not self._is_straight[index]:
            along = x + step * np.arange(width)
            place = np.array([along, self._courses.heights(np.array([index]), along)])
            strip[:] = _along((place / factor - 0.5).astype(np.float32), page, step / factor, rim)
            return
        top = y - step * (CENTRE_PX - 0.5)
        matrix = np.array([[step, 0, x - factor / 2], [step * slope, step, top - factor / 2]])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        cv2.warpAffine(page, matrix / factor, strip.shape[::-1], strip, flags, borderValue=[rim])


def _along(course: Array, page: Array, step: float, rim: int) -> Array:
    """`course`: (2, columns)"""
    down = step * (np.arange(HEIGHT_PX, dtype=np.float32)[:, None] - (CENTRE_PX - 0.5))
    parts = []
    for start in range(0, course.shape[1], LONGEST_PX):
        x, y = course[:, None, start : start + LONGEST_PX]
        columns = cv2.repeat(x, HEIGHT_PX, 1)
        parts.append(cv2.remap(page, columns, y + down, cv2.INTER_LINEAR, borderValue=[rim]))
    return np.hstack(parts)


def _on_white(pixels: Array, reel: Ragged, on_panel: bool) -> Array:
    """Divided by the paper's brightness, which takes out shadows, tint and the edges of panels."""
    small = shrunk(pixels, 2)
    stroke = box(WIDEST_STROKE * SPREAD_PX / 2, WIDEST_STROKE * SPREAD_PX / 2)
    # What lies beyond a panel is dark here, and goes on past the strip's edge.
    rim = len(stroke) * on_panel
    padded = cv2.copyMakeBorder(small, rim, rim, rim, rim, cv2.BORDER_CONSTANT, value=0)
    paper = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, stroke)[rim:, rim:]
    paper = paper[: len(small), : small.shape[1]]
    if on_panel:
        paper = cv2.erode(paper, box(3, 3))
    brightest = reel.reduced(np.maximum, paper.max(axis=0).repeat(2))
    floor = (DARKEST_PAPER * brightest).clip(1).astype(np.uint8)[reel.owners]
    for start, end in joined(runs(paper.min(axis=0) < 255), WHITE_STRETCH_PX // 2).tolist():
        own = slice(2 * start, 2 * end)
        ground = cv2.resize(paper[:, start:end], (2 * (end - start), HEIGHT_PX))
        ink = cv2.subtract(ground, pixels[:, own])
        pixels[:, own] = ~cv2.divide(ink, np.maximum(ground, floor[own]), scale=255)
    return pixels


def _erase_rules(pixels: Array, reel: Ragged) -> None:
    """A table's rule beside the text would be read as a danda. No letter is as tall."""
    levels = 255 - RULE_INK * (255 - reel.reduced(np.minimum, pixels.min(axis=0)))
    inwards = np.arange(SPACER_PX + round((MARGIN + RULE_INSIDE) * SPREAD_PX))
    ends = np.hstack([reel.starts[:, None] + inwards, reel.ends[:, None] - 1 - inwards[::-1]])
    darkest = cv2.erode(pixels.take(ends.ravel(), axis=1), box(3, 1))
    dark = darkest < levels.astype(np.uint8).repeat(ends.shape[1])
    pixels[:, ends.ravel()[dark.sum(axis=0, dtype=np.uint8) > RULE_HEIGHT * HEIGHT_PX]] = 255


def _unreeled(pixels: Array, reel: Ragged) -> Iterator[tuple[Array, Array]]:
    """Each strip, and its stretches without ink as shares of its length."""
    darkest = pixels[CORE_PX].min(axis=0)
    ink, paper = (reel.reduced(how, darkest) for how in (np.minimum, np.maximum))
    blank = darkest > (0.45 * ink + 0.55 * paper).astype(np.uint8).repeat(reel.sizes)
    starts, ends = reel.starts + SPACER_PX, reel.ends - SPACER_PX
    blank[np.add.outer([reel.starts, ends], range(SPACER_PX))] = False
    gaps = runs(blank)
    owners = reel.owners[gaps[:, :1]]
    shares = (gaps - starts[owners]) / (ends - starts)[owners]
    own_gaps = Ragged(np.bincount(owners[:, 0], minlength=len(starts))).split(shares)
    for start, end, own in zip(starts.tolist(), ends.tolist(), own_gaps, strict=True):
        yield pixels[:, start:end], own
