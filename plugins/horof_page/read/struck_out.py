"""Ink in a handwritten line that was read as nothing, as a word that is struck out is."""

from collections.abc import Iterator

import numpy as np

from ocr_core import Array, Picture, Polygon, Reading

LETTER_REACH = 3  # frames; ink this near to a unit is its own
WORD_FRAMES = 4  # less ink is a stray stroke
HEAVY = 0.6  # of the ink that letters have in a frame; ruled paper has less


def struck_out(reading: Reading) -> Iterator[Polygon]:
    """In print, such ink is a rule or a leader."""
    for stretch in passed_over(reading) if reading.recognizer.handwriting else ():
        top, bottom = reading.region.edges_at(stretch)
        yield tuple((x, y) for x, y in np.vstack([top, bottom[::-1]]).round().astype(int).tolist())


def passed_over(reading: Reading) -> Array:
    """(stretches, 2) as shares of the region's length."""
    region, matches, frames, *_ = reading
    starts = [span.start for match in matches for span in match.spans]
    if (
        not starts
        or any(match.is_foreign for match in matches)
        or not isinstance(region.sample, Picture)
    ):
        return np.empty((0, 2))
    ink = _ink_by_frame(region.sample.pixels, frames)
    heavy = np.flatnonzero(ink > HEAVY * np.sort(ink[starts])[len(starts) // 2])
    unclaimed = heavy[abs(heavy[:, None] - starts).min(axis=1) > LETTER_REACH]
    if len(unclaimed) < WORD_FRAMES:
        return np.empty((0, 2))
    stretches = np.split(unclaimed, np.flatnonzero(np.diff(unclaimed) > LETTER_REACH) + 1)
    ends = [(own[0], own[-1] + 1) for own in stretches if len(own) >= WORD_FRAMES]
    return np.reshape(ends, (-1, 2)) / frames


def _ink_by_frame(pixels: Array, frames: int) -> Array:
    """In the middle rows, which the lines above and below don't reach."""
    core = pixels[len(pixels) // 4 : len(pixels) - len(pixels) // 4]
    totals = (core.max() - core).sum(axis=0).cumsum()
    edges = np.linspace(0, len(totals), frames + 1)
    return np.diff(np.interp(edges, np.arange(len(totals) + 1), np.append(0, totals)))
