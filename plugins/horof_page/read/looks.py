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
from ocr_core import Array, Look, Match, Reading, Region
from ocr_core.kit.results import word_extents
from ocr_core.scripts import is_letter

ROWS = slice(4, 52)  # of a strip
SPREADS_TO_THE_EM = 4.76
BOLDER = 0.1  # the log of the least weight of bold over that of the body
SCATTER = 4.0  # and so many times the body's own scatter, on unevenly inked pages
BOLD_ODDS, EVEN = 25.0, 0.025  # nats for a frame and a unit of that log, up to that scatter
INK_GAIN = 0.5  # of the log of its size, by which spreading ink makes smaller type look heavier
CHANGE_COST = 6.0  # nats, for a look that begins or ends within a line
OVERRUN = 0.7  # heights of a line, by which an underline may pass its end
LEAST_BODY = 150  # frames in an alphabet, for it to have a body of its own
LEGIBLE = 0.5  # a word that reads worse has only the look of its neighbours
MOSTLY = 0.7  # of a page; a slant that so much of it has is its face's own


def darkness(strip: Array) -> Array:
    """From 0 for white paper to 1 for its darker ink."""
    ink = ~strip[ROWS]
    darkest = np.sort(ink.max(axis=0), kind="stable")
    return np.multiply(ink, np.float32(1 / max(int(darkest[-1 - len(darkest) // 8]), 40)))


def with_looks(readings: Sequence[Reading], rules: Sequence[Array], network: Any) -> list[Reading]:
    """Handwriting has none. `rules` are (points, 2) in the input."""
    printed = [r for r in readings if r.matches and not r.recognizer.handwriting]
    if not printed:
        return list(readings)
    measured = list(map(_by_word, printed, _traits(printed, network)))
    for reading, (own, _) in zip(printed, measured, strict=True):
        if own[:, Trait.UNDERLINE].max() > 0 and _stands_on_a_rule(reading.region, rules):
            own[:, Trait.UNDERLINE] = -1
    means, frames = (np.concatenate(each) for each in zip(*measured, strict=True))
    matches = [match for reading in printed for match in reading.matches]
    alphabets = np.array([_alphabet(each, match) for each in printed for match in each.matches])
    odds = means[:, [Trait.WEIGHT, Trait.ITALIC, Trait.UNDERLINE, Trait.STRIKE]]
    sizes = [_size(reading.region, *own) for reading, own in zip(printed, measured, strict=True)]
    logs = np.log(sizes).repeat([len(reading.matches) for reading in printed])
    gain = INK_GAIN * (weighted_median(logs, frames) - logs).clip(0)
    odds[:, 0] = _bold_odds(means[:, Trait.WEIGHT] - gain, frames, alphabets)
    is_bare = [not any(is_letter(span.unit) for span in match.spans) for match in matches]
    odds[is_bare, 1] = odds[is_bare, 1].clip(None, 0)  # many faces' digits lean
    is_sign = [not any(span.unit[0].isalnum() for span in match.spans) for match in matches]
    odds[is_sign, 0] = odds[is_sign, 0].clip(None, 0)  # a tick or a bullet is always heavy
    is_doubtful = [match.confidence < LEGIBLE for match in matches]
    odds[is_doubtful] = odds[is_doubtful].clip(None, 0)  # broken type has no look to go by
    if frames @ (odds[:, 1] > 0) > max(MOSTLY * frames.sum(), LEAST_BODY):
        odds[:, 1] = -1
    evidence, found = iter((odds.clip(-4, 4) * frames[:, None]).tolist()), {}
    for reading, size in zip(printed, sizes, strict=True):
        flags = map(_likeliest, zip(*islice(evidence, len(reading.matches)), strict=True))
        looks = zip(reading.matches, map(Look, *flags), strict=True)
        found[id(reading)] = reading._replace(
            region=replace(reading.region, size=round(size, 1)),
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
    return shares @ traits.T / shares.sum(axis=1, keepdims=True), shares.sum(axis=1)


def _size(region: Region, means: Array, frames: Array) -> float:
    spread = max(region.height, 1) / (BOX_ABOVE + BOX_BELOW)
    return float(SPREADS_TO_THE_EM * spread * np.exp(frames @ means[:, Trait.SIZE] / frames.sum()))


def _stands_on_a_rule(region: Region, rules: Sequence[Array]) -> bool:
    """One that runs on past its words, as a table's does."""
    for rule in rules:
        along, down = region.shares_at(rule)
        passes = max(-along.min(), along.max() - 1) * region.slenderness > OVERRUN
        is_under = along.min() < 0.5 < along.max() and 0.6 < down[abs(along - 0.5).argmin()] < 1.25
        if passes and is_under:
            return True
    return False


def _alphabet(reading: Reading, match: Match) -> str:
    is_latin = all(span.unit.isascii() for span in match.spans)
    return "" if is_latin else reading.recognizer.script


def _bold_odds(weights: Array, frames: Array, alphabets: Array) -> Array:
    """Words in another alphabet are often in another face, with another weight."""
    over = weights - weighted_median(weights, frames, 0.4)
    for own in np.unique(alphabets)[:, None] == alphabets:
        if frames[own].sum() > LEAST_BODY:
            over[own] = weights[own] - weighted_median(weights[own], frames[own], 0.4)
        else:
            over[own] -= BOLDER / 2 * (frames[own].sum() < frames[~own].sum())
    lighter = over <= 0
    scatter = weighted_median(-over[lighter], frames[lighter], 0.68) if lighter.any() else 0
    return BOLD_ODDS * (EVEN / max(scatter, EVEN)) ** 2 * (over - max(BOLDER, SCATTER * scatter))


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
