"""How the words of a page look: bold, italic, underlined or struck out, and their size.

A network measures each strip. Weight is then held against that of the page's body, and a word
keeps the look of its neighbours unless it plainly has another.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import cv2
import numpy as np

from horof_page.imaging import weighted_median
from horof_page.kinds import LOOK_FRAME, Trait
from horof_page.read.strips import BOX_ABOVE, BOX_BELOW
from ocr_core import Array, Look, Reading
from ocr_core.kit.results import word_extents

ROWS = slice(4, 52)  # of a strip
SPREADS_TO_THE_EM = 4.76
BOLDER = 0.15  # the log of the least weight of bold over that of the body
SCATTER = 3.0  # and so many times the body's own scatter, on unevenly inked pages
BOLD_ODDS = 25.0  # nats for a frame, for each unit of that log
CHANGE_COST = 6.0  # nats, for a look that begins or ends within a line
LEAST_BODY = 150  # frames in an alphabet, for it to have a body of its own
MOSTLY = 0.7  # of a page; a slant that so much of it has is its face's own


def darkness(strip: Array) -> Array:
    """From 0 for white paper to 1 for its darker ink."""
    ink = ~strip[ROWS]
    darkest = np.sort(ink.max(axis=0), kind="stable")
    return np.multiply(ink, np.float32(1 / max(int(darkest[-1 - len(darkest) // 8]), 40)))


def with_looks(readings: Sequence[Reading], network: Any) -> list[Reading]:
    """Handwriting has none."""
    printed = [r for r in readings if r.matches and not r.recognizer.handwriting]
    if not printed:
        return list(readings)
    measured = list(map(_by_word, printed, _traits(printed, network)))
    means, frames = (np.concatenate(each) for each in zip(*measured, strict=True))
    matches = [match for reading in printed for match in reading.matches]
    is_latin = np.array([all(span.unit.isascii() for span in m.spans) for m in matches])
    odds = means[:, [Trait.WEIGHT, Trait.ITALIC, Trait.UNDERLINE, Trait.STRIKE]]
    odds[:, 0] = BOLD_ODDS * _boldness(means[:, Trait.WEIGHT], frames, is_latin)
    if frames @ (odds[:, 1] > 0) > max(MOSTLY * frames.sum(), LEAST_BODY):
        odds[:, 1] = -1
    evidence, found = iter((odds.clip(-4, 4) * frames[:, None]).tolist()), {}
    for reading, (own, lengths) in zip(printed, measured, strict=True):
        flags = map(_likeliest, zip(*islice(evidence, len(own)), strict=True))
        looks = zip(reading.matches, map(Look, *flags), strict=True)
        spread = reading.region.height / (BOX_ABOVE + BOX_BELOW)
        size = SPREADS_TO_THE_EM * spread * np.exp(lengths @ own[:, Trait.SIZE] / lengths.sum())
        found[id(reading)] = reading._replace(
            region=replace(reading.region, size=round(float(size), 1)),
            matches=[replace(match, look=look) if any(look) else match for match, look in looks],
        )
    return [found.get(id(reading), reading) for reading in readings]


def _traits(readings: Sequence[Reading], network: Any) -> list[Array]:
    """(traits, frames) for each, from one pass over all the strips end to end."""
    strips = [darkness(reading.region.picture.pixels) for reading in readings]
    padded = [cv2.copyMakeBorder(s, 0, 0, 0, -s.shape[1] % LOOK_FRAME, 0) for s in strips]
    [[traits]] = network.run(None, {"strips": np.hstack(padded)[None, None]})
    return np.split(traits[:, 0], np.cumsum([s.shape[1] // LOOK_FRAME for s in padded[:-1]]), 1)


def _by_word(reading: Reading, traits: Array) -> tuple[Array, Array]:
    """Each word's means: (words, traits), and its length in frames."""
    edges = word_extents(reading) * reading.region.picture.size[0] / LOOK_FRAME
    cells = np.arange(traits.shape[1])
    shares = (np.minimum(edges[:, 1:], cells + 1) - np.maximum(edges[:, :1], cells)).clip(0) + 1e-6
    if min(traits[Trait.UNDERLINE, [0, -1]]) > 0:  # a rule runs on past the words
        traits[Trait.UNDERLINE] = -1
    return shares @ traits.T / shares.sum(axis=1, keepdims=True), shares.sum(axis=1)


def _boldness(weights: Array, frames: Array, is_latin: Array) -> Array:
    """Over 0 for bold. Latin words are often in another face, with another weight."""
    over = weights - weighted_median(weights, frames, 0.4)
    for own in is_latin, ~is_latin:
        if frames[own].sum() > LEAST_BODY:
            over[own] = weights[own] - weighted_median(weights[own], frames[own], 0.4)
        else:
            over[own] -= BOLDER / 2 * (frames[own].sum() < frames[~own].sum())
    lighter = over <= 0
    scatter = weighted_median(-over[lighter], frames[lighter], 0.68) if lighter.any() else 0
    return over - max(BOLDER, SCATTER * scatter)


def _likeliest(evidence: Sequence[float]) -> list[bool]:
    """Viterbi over a line's words, given the log odds that each has a look. Lines start plain."""
    if max(evidence) <= 0:
        return [False] * len(evidence)
    paths: list[tuple[float, list[bool]]] = [(0.0, []), (-CHANGE_COST / 2, [])]
    for odds in evidence:
        plain, marked = paths
        without = max(plain, (marked[0] - CHANGE_COST, marked[1]))
        within = max(marked, (plain[0] - CHANGE_COST, plain[1]))
        paths = [(without[0], [*without[1], False]), (within[0] + odds, [*within[1], True])]
    return max(paths)[1]
