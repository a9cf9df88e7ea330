"""Words of a right-to-left script, for a typesetter that goes from left to right."""

import unicodedata
from itertools import groupby
from random import Random

import regex

from horof_print.synthesis.typesetting import APART
from ocr_core import Script
from ocr_core.scripts import RAISED, marked_units

KASHIDA = "\u0640"
_JOINT = regex.compile(r"(?<=\p{jt=D}\p{M}*)(?<!ل\p{M}*)(?=[\p{jt=D}\p{jt=R}])")
_RUNS = {"R": "letters", "AL": "letters", "NSM": "letters", "AN": "digits"}


def in_drawn_runs(script: Script, share: float, word: str, random: Random) -> str:
    """Each run of letters or of digits is in logical order, for the font to shape."""
    runs: list[str] = []
    for kind, group in groupby(marked_units(script, word), _kind):
        units = list(group)
        runs += [script.decode(units)] if kind else units
    return stretched(APART.join(runs).replace(RAISED + APART, RAISED), share, random)


def stretched(text: str, share: float, random: Random) -> str:
    """With kashidas in a share of the joints between its letters, as a justified line has."""
    length = random.choice([2, 4, 8]) if _JOINT.search(text) else 0
    return _JOINT.sub(
        lambda _: KASHIDA * random.randint(1, length) * (random.random() < share), text
    )


def _kind(unit: str) -> str:
    is_stop = unicodedata.category(unit[0])[0] == "P"
    return "" if is_stop else _RUNS.get(unicodedata.bidirectional(unit[0]), "")
