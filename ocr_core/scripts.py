"""What a script is, and the units that a model of any script may have beside its own."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from itertools import groupby
from typing import Protocol

FOREIGN = "\ufffd"  # a word in a script that the model can't read
RAISED = "\u2303"  # the next character is small and raised, as a footnote's number is
MARKS = (FOREIGN, RAISED)

_BREAKS = re.compile(f"([ {FOREIGN}{RAISED}])")


class Script(Protocol):
    """What a writing system knows about text. It never sees pixels."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def units(self) -> Sequence[str]:
        """The pieces that text is drawn from. " " is the one that separates words."""

    @abstractmethod
    def normalise(self, text: str) -> str:
        """The one spelling of text that looks the same however it was typed."""

    @abstractmethod
    def encode(self, text: str) -> list[str]:
        """Units in drawn order. Raises UnwritableText."""

    @abstractmethod
    def decode(self, units: Sequence[str]) -> str:
        """Well-formed NFC in logical order, from any sequence of units."""

    @abstractmethod
    def may_follow(self, previous: str, unit: str) -> bool:
        """Whether the pair is well formed. A line starts and ends as if beside a " "."""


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
