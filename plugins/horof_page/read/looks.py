"""How the words of a page look: bold, italic, underlined or struck out, and their size.

A network measures each strip. Weight is then held against that of the page's body, and a word
keeps the look of its neighbours unless it plainly has another.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any

import cv2
import numpy as np

from horof_page.find.courses import Ragged
from horof_page.imaging import weighted_median
from horof_page.kinds import LOOK_FRAME, Trait
from horof_page.read.strips import BOX_ABOVE, BOX_BELOW
from ocr_core import Array, Look, Match, Reading, Region
from ocr_core.kit.results import revised, word_extents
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
LEAST_FRAMES = 0.01  # of a word that was given no width
REEL_PX = 4000  # measured at once; the processor's cache holds their layers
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
    words = Ragged(np.array([len(reading.matches) for reading in printed]))
    means, frames = _by_word(printed, words, network)
    for line in np.flatnonzero(words.reduced(np.maximum, means[:, Trait.UNDERLINE]) > 0).tolist():
        if _stands_on_a_rule(printed[line].region, rules):
            means[words.owners == line, Trait.UNDERLINE] = -1
    matches = [match for reading in printed for match in reading.matches]
    is_latin, is_bare, is_sign = np.array([_nature(match.units) for match in matches]).T
    scripts = np.unique([reading.recognizer.script for reading in printed], return_inverse=True)[1]
    alphabets = np.where(is_latin, -1, scripts[words.owners])
    odds = means[:, [Trait.WEIGHT, Trait.ITALIC, Trait.UNDERLINE, Trait.STRIKE]]
    spreads = np.maximum([each.region.height for each in printed], 1) / (BOX_ABOVE + BOX_BELOW)
    misjudged = words.sums(frames * means[:, Trait.SIZE]) / words.sums(frames)
    sizes = SPREADS_TO_THE_EM * spreads * np.exp(misjudged)
    logs = np.log(sizes)[words.owners]
    gain = INK_GAIN * (weighted_median(logs, frames) - logs).clip(0)
    odds[:, 0] = _bold_odds(means[:, Trait.WEIGHT] - gain, frames, alphabets)
    odds[is_bare, 1] = odds[is_bare, 1].clip(None, 0)  # many faces' digits lean
    odds[is_sign, 0] = odds[is_sign, 0].clip(None, 0)  # a tick or a bullet is always heavy
    is_doubtful = [match.confidence < LEGIBLE for match in matches]
    odds[is_doubtful] = odds[is_doubtful].clip(None, 0)  # broken type has no look to go by
    if frames @ (odds[:, 1] > 0) > max(MOSTLY * frames.sum(), LEAST_BODY):
        odds[:, 1] = -1
    evidence, found = odds.clip(-4, 4) * frames[:, None], {}
    is_plain = words.reduced(np.maximum, evidence).max(axis=1) <= 0
    for line, (reading, own) in enumerate(zip(printed, words.split(evidence), strict=True)):
        found[id(reading)] = reading._replace(
            region=revised(reading.region, size=round(float(sizes[line]), 1)),
            matches=reading.matches if is_plain[line] else _marked(reading.matches, own),
        )
    return [found.get(id(reading), reading) for reading in readings]


def _marked(matches: Sequence[Match], evidence: Array) -> list[Match]:
    looks = zip(matches, map(Look, *map(_likeliest, evidence.T.tolist())), strict=True)
    return [revised(match, look=look) if any(look) else match for match, look in looks]


@lru_cache(maxsize=1 << 14)
def _nature(units: tuple[str, ...]) -> tuple[bool, bool, bool]:
    """Whether a word is in ASCII, has no letters, and has no digits either."""
    is_sign = not any(unit[0].isalnum() for unit in units)
    return all(map(str.isascii, units)), not any(map(is_letter, units)), is_sign


def _by_word(readings: Sequence[Reading], words: Ragged, network: Any) -> tuple[Array, Array]:
    """Each word's means: (words, traits), and its length in frames."""
    strips = [reading.region.picture.pixels for reading in readings]
    widths = np.array([strip.shape[1] for strip in strips]) / LOOK_FRAME
    cells = Ragged(np.ceil(widths).astype(int))
    reels = groupby(zip(strips, cells.ends * LOOK_FRAME // REEL_PX, strict=True), itemgetter(1))
    traits = np.hstack([_traits([strip for strip, _ in own], network) for _, own in reels])
    edges = np.concatenate(list(map(word_extents, readings))) * widths[words.owners, None]
    edges += cells.starts[words.owners, None]
    frames = np.maximum(edges[:, 1] - edges[:, 0], LEAST_FRAMES)
    totals = np.pad(traits.cumsum(axis=1, dtype=float), ((0, 0), (1, 0)))
    places, ends = np.arange(totals.shape[1]), [edges[:, 0], edges[:, 0] + frames]
    sums = [np.diff(np.interp(ends, places, own), axis=0)[0] for own in totals]
    return np.transpose(sums) / frames[:, None], frames


def _traits(strips: Sequence[Array], network: Any) -> Array:
    """(traits, frames), from one pass over the strips end to end."""
    inks = map(darkness, strips)
    padded = [cv2.copyMakeBorder(s, 0, 0, 0, -s.shape[1] % LOOK_FRAME, 0) for s in inks]
    return network.run(None, {"strips": np.hstack(padded)[None, None]})[0][0, :, 0]


def _stands_on_a_rule(region: Region, rules: Sequence[Array]) -> bool:
    """One that runs on past its words, as a table's does."""
    for rule in rules:
        along, down = region.shares_at(rule)
        passes = max(-along.min(), along.max() - 1) * region.slenderness > OVERRUN
        is_under = along.min() < 0.5 < along.max() and 0.6 < down[abs(along - 0.5).argmin()] < 1.25
        if passes and is_under:
            return True
    return False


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
