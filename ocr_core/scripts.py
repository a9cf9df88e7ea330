"""What a script is, and the units that a model of any script may have beside its own."""

import re
from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Protocol

FOREIGN = "\ufffd"  # a word in a script that the model can't read
RAISED = "\u2303"  # the next character is small and raised, as a footnote's number is
MARKS = (FOREIGN, RAISED)

UNDETERMINED = "und"  # BCP 47's tag for no known language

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

    @property
    def iso15924(self) -> str:
        """The code of its letters, such as "Beng"."""
        return iso15924_of("".join(self.units))

    @property
    def language(self) -> str:
        """A BCP 47 tag, such as "bn-BD"."""
        return likely_language(self.iso15924)

    @property
    def tesseract(self) -> str:
        """Tesseract's name for the language, such as "ben"."""
        import langcodes

        return langcodes.get(self.language).to_alpha3()

    @property
    def font(self) -> Path | None:
        """A font that may be embedded. An OFL or LICENSE file beside it goes with it."""
        return None

    @property
    def digits(self) -> str:
        """Its own, which tell a number's language."""
        return "".join(unit for unit in self.units if unit.isdecimal() and not unit.isascii())

    @property
    def stops(self) -> str:
        """What ends a sentence, besides . ? and !"""
        import regex

        return "".join(regex.findall(r"(?![.?!])\p{Sentence_Terminal}", "".join(self.units)))

    @property
    def colons(self) -> str:
        """What is typed for a colon."""
        return ""

    @property
    def speaker_marks(self) -> str:
        """What parts a speaker's name or a label from its text, besides a colon."""
        return ""

    @property
    def list_marks(self) -> str:
        """What follows the number or letter of a list's item, besides . ) and ]"""
        return self.stops[:1]

    @property
    def page_words(self) -> tuple[str, ...]:
        """Its words for "page", as they stand beside a page's number."""
        return ()


@lru_cache(maxsize=4096)
def iso15924_of(text: str) -> str:
    """The script of most of its letters. Latin counts last, since other scripts borrow it."""
    from fontTools.unicodedata import script

    counts = Counter(map(script, filter(str.isalpha, text)))
    return max(
        counts, key=lambda code: (code not in ("Latn", "Zyyy"), counts[code]), default="Zyyy"
    )


@cache
def likely_language(iso15924: str) -> str:
    """The language that is most written in a script, by Unicode's locale data."""
    if iso15924 == "Latn":
        return "en"
    from langcodes.data_dicts import LIKELY_SUBTAGS

    return LIKELY_SUBTAGS.get(f"und-{iso15924}", UNDETERMINED).replace(f"-{iso15924}", "")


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
