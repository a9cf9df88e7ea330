"""Units that a model of any script may have, and that are not text."""

import re
from collections.abc import Sequence
from itertools import groupby

from ocr_core.stages import Script

FOREIGN = "\ufffd"  # a word in a script that the model can't read
RAISED = "\u2303"  # the next character is small and raised, as a footnote's number is
MARKS = (FOREIGN, RAISED)

_BREAKS = re.compile(f"([ {FOREIGN}{RAISED}])")


def marked_units(script: Script, text: str) -> list[str]:
    """The units of text that may hold marks. Raises UnwritableText."""
    pieces = filter(None, _BREAKS.split(text))
    return [u for p in pieces for u in ([p] if _BREAKS.match(p) else script.encode(p))]


def marked_text(script: Script, units: Sequence[str]) -> str:
    if FOREIGN not in units and RAISED not in units:
        return script.decode(units)
    runs = groupby(units, MARKS.__contains__)
    return "".join("".join(run) if marks else script.decode(list(run)) for marks, run in runs)


def unmarked(text: str) -> tuple[str, tuple[int, ...]]:
    """The text without its marks, and the places in it of the raised characters."""
    first, *others = text.replace(FOREIGN, "").split(RAISED)
    raised = []
    for piece in filter(None, others):
        raised.append(len(first))
        first += piece
    return first, tuple(raised)


def plain_text(script: Script, units: Sequence[str]) -> str:
    return marked_text(script, units).replace(FOREIGN, "").replace(RAISED, "")
