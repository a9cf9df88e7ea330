"""Looks at a page at as many scales as its text needs."""

from collections.abc import Iterator
from typing import Any

import cv2
import numpy as np

from horof_page.find.choosing import best_lines, cut_by
from horof_page.find.findings import Findings
from horof_page.find.maps import Maps, maps_of
from horof_page.find.pictures import pictures_in, roughness
from horof_page.find.seams import mended
from horof_page.find.tracing import hints_in, rules_in, sideways_in
from horof_page.imaging import Pyramid, box, joined, runs
from horof_page.kinds import Map
from ocr_core import Array

FIRST_PIXELS = 300_000  # of the first look, at which a book's text is large enough
LEAST_FIRST_SCALE = 0.2  # so that no legible text is too small to be noticed
MAX_SCALE = 2.4
LEAST_STEP = 1.4  # between a scale and a closer one
STEP_BACK = 3.0  # between the scales that look for large text
LEAST_SIDE = 10  # px; a smaller image holds no line
# Spreads in the network's px
WELL_SEEN = 5.0  # above it, a wider look is taken
SMALL = 1.9  # below it, a closer look is taken
SMALL_IN_TABLES = 2.7  # where rules crowd the text
AIM = 1.45  # times that: the size that a closer look brings small text to
LEAST_SMALL_CELLS = 8
SPECK_CELLS = 8  # less than one letter that needs a wider look
MAYBE = -1.0  # the logit from which what may be fine print is looked at
LEAST_RULE_CELLS = 150  # of rules that run down, on a page that may have tables
BAND_MARGIN = 8  # cells above and below small text that the closer look includes
RIM = 50  # a side is this many times as long as the rim that is left out of the contrast
MAX_GAIN = 4.0  # by which a faint page's contrast is raised


def find(network: Any, page: Pyramid) -> Findings:
    pixels, page = page[1], _stretched(page)
    scale = min(1.0, max(LEAST_FIRST_SCALE, (FIRST_PIXELS / pixels.size) ** 0.5))
    first = maps_of(network, page, scale)
    closer = _closer_looks(network, page, first)
    wider = list(_wider_looks(network, page, scale)) if _has_more(first) else []
    finest = [maps for maps in (first, *closer) if maps.is_whole][-1]
    across, down = rules_in(finest)
    pieces = cut_by(mended(best_lines([first, *closer, *wider], pixels.shape), pixels), down)
    hints = [hint for maps in (first, *closer) for hint in hints_in(maps)]
    return Findings(pieces, across, down, pictures_in(first, wider), sideways_in(finest), hints)


def _stretched(page: Pyramid) -> Pyramid:
    """With its ground nearer to white or black. A screenshot's rim may be of another colour."""
    pixels = page[1]
    sample = page[4] if pixels.size > 8 * FIRST_PIXELS else pixels
    top, left = (side // RIM for side in sample.shape)
    inner = sample[top : len(sample) - top, left : sample.shape[1] - left]
    darkest, lightest, *_ = cv2.minMaxLoc(inner)
    gain = 255 / max(lightest - darkest, 255 / MAX_GAIN)
    if gain < 1.3:
        return page
    is_dark = inner.mean() < (darkest + lightest) / 2
    shift = -gain * darkest if is_dark else 255 - gain * lightest
    return Pyramid(cv2.addWeighted(pixels, gain, pixels, 0, shift))


def _has_more(first: Maps) -> bool:
    """Whether there is ink besides that of lines which the first look has seen well."""
    lines = (first.on_lines & (first.spreads < WELL_SEEN)).view(np.uint8)
    others = roughness(first) > cv2.dilate(lines, box(9, 9))
    solid = cv2.countNonZero(cv2.erode(others.view(np.uint8), box(3, 3)))
    return not lines.any() or solid > SPECK_CELLS


def _wider_looks(network: Any, page: Pyramid, scale: float) -> Iterator[Maps]:
    while min(page.shape) * (scale := scale / STEP_BACK) >= LEAST_SIDE:
        yield maps_of(network, page, scale)


def _small(maps: Maps, limit: float) -> Array:
    """The cells of text whose spread is under the limit."""
    small = (maps.values[Map.FINE_PRINT] > MAYBE) | (maps.on_lines & (maps.spreads < limit))
    return cv2.erode(small.view(np.uint8), np.ones((1, 3), np.uint8)) > 0


def _closer_looks(network: Any, page: Pyramid, maps: Maps, again: bool = True) -> list[Maps]:
    """At the bands of the page in which the text is too small, or at all of it."""
    ruled = np.count_nonzero(maps.values[Map.RULE_DOWN] > 0) > LEAST_RULE_CELLS
    limit = SMALL_IN_TABLES if ruled and again else SMALL
    small = _small(maps, limit)
    if small.sum() < LEAST_SMALL_CELLS or maps.scale[1] * LEAST_STEP > MAX_SCALE:
        return []
    spread = np.median(maps.spreads[small])
    # Of text that is far too small, the size is only a guess, and a second step may follow.
    step = max(AIM * (limit if spread > SMALL else SMALL) / spread, LEAST_STEP)
    scale = min(maps.scale[1] * step, MAX_SCALE)
    bands = joined(runs(small.max(axis=1)), 3 * BAND_MARGIN) + BAND_MARGIN * np.array([-1, 1])
    bands = [band for band in bands if small[slice(*band.clip(0))].sum() >= LEAST_SMALL_CELLS]
    if np.diff(np.reshape(bands, (-1, 2))).sum() > len(small) / 2:
        whole = maps_of(network, page, scale)
        return [whole, *(_closer_looks(network, page, whole, False) if again else [])]
    edges = (maps.on_page(np.outer(band, [0, 1]))[:, 1].clip(0, maps.height) for band in bands)
    return [maps_of(network, page, scale, range(int(top), int(bottom))) for top, bottom in edges]
