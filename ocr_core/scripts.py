"""What a script is, and the units that a model of any script may have beside its own."""

import re
import unicodedata
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby, takewhile
from pathlib import Path
from typing import Protocol

from ocr_core.document.direction import Direction, is_right_to_left

__all__ = [
    "FOREIGN",
    "LANGUAGE_TAG",
    "LOWERED",
    "RAISED",
    "SHARED_UNITS",
    "SYMBOLS",
    "UNDETERMINED",
    "Direction",
    "is_letter",
    "is_right_to_left",
    "iso15924_of",
    "language_named",
    "language_units",
    "likely_language",
    "marked_text",
    "marked_units",
    "model_units",
    "plain_text",
]  # fmt: skip

FOREIGN = "\ufffd"  # a word in a script that the model can't read
RAISED = "\u2303"  # the next character is small and raised, as a footnote's number is
LOWERED = "\u2304"  # the next character is small and lowered, as in a chemical formula
MARKS = (FOREIGN, RAISED, LOWERED)
SYMBOLS = (
    *"αβγδεζηθλμνξπρστφχψωΓΔΛΠΣΦΨΩÅ",  # without those that look like Latin letters
    *"±∓·√∞∫∂∇∝∠⊥∥∴∵≠≤≥≪≫≈≡≅~∈∉⊂⊃⊆⊄∪∩∅⊕′″§®",
    *"→←↔↑↓⇒⇔⇌",
    *"✓✗☐☑☒○◉■◆►➢❖★",
)
SHARED_UNITS = frozenset(MARKS + SYMBOLS)

LANGUAGE_TAG = re.compile(r"[a-zA-Z]{2,3}(-[a-zA-Z0-9]{1,8})*")
UNDETERMINED = "und"  # BCP 47's tag for no known language

_MARK = re.compile(f"[{''.join(MARKS)}]")
_BREAKS = re.compile(f"([ {''.join(MARKS + SYMBOLS)}])")
_RUNS = re.compile(f"((?:{RAISED}.)+|(?:{LOWERED}.)+|[{''.join(MARKS + SYMBOLS)}])")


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
        """Each word's units in drawn order, from left to right. Raises UnwritableText."""

    @abstractmethod
    def decode(self, units: Sequence[str]) -> str:
        """Well-formed NFC in logical order, from any sequence of units."""

    @abstractmethod
    def may_follow(self, previous: str, unit: str) -> bool:
        """Whether the pair is well formed. A line starts and ends as if beside a " "."""

    @property
    def direction(self) -> Direction:
        """That in which its words follow one another."""
        return "rtl" if is_right_to_left("".join(self.units)) else "ltr"

    @property
    def iso15924(self) -> str:
        """The code of its letters, such as "Beng"."""
        return iso15924_of("".join(self.units))

    @property
    def language(self) -> str:
        """A BCP 47 tag, such as "bn-BD"."""
        language, code = language_named(self.name)
        return language if code == self.iso15924 else likely_language(self.iso15924)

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

    @property
    def doubt(self) -> float:
        """The confidence under which a word keeps its picture, as scripture must."""
        return 0.0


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
    return _completed(f"{UNDETERMINED}-{iso15924}")[0]


@cache
def language_named(name: str) -> tuple[str, str]:
    """The tag and the usual script of the language with this English name, if there is one."""
    from fontTools.unicodedata import script_code
    from langcodes.registry_parser import parse_registry

    if not script_code(name, default=""):  # Latin is a language too
        for entry in parse_registry():  # type: ignore[no-untyped-call]
            names = (each.partition(" (")[0].lower() for each in entry.get("Description", ()))
            if entry.get("Type") == "language" and name.lower() in names:
                return _completed(entry["Subtag"])
    return UNDETERMINED, ""


def _completed(tag: str) -> tuple[str, str]:
    """The likeliest language and region for a part of a tag, and the likeliest script."""
    from langcodes.data_dicts import LIKELY_SUBTAGS

    language, code, region = LIKELY_SUBTAGS.get(tag, f"{UNDETERMINED}--").split("-")
    return language if language == UNDETERMINED else f"{language}-{region}", code


def language_of(word: str, script: Script) -> str:
    """Empty if the word doesn't tell. Latin letters that a script only borrows are English."""
    has_letters = any(map(str.isalpha, word))
    if not has_letters and not any(c.isdecimal() and c in script.digits for c in word):
        return ""
    if has_letters and not any(map(_is_other_letter, word)) and script.iso15924 != "Latn":
        return likely_language("Latn")
    return "" if script.language == UNDETERMINED else script.language


@cache
def _is_other_letter(character: str) -> bool:
    return character.isalpha() and not unicodedata.name(character, "").startswith("LATIN")


@cache
def is_letter(unit: str) -> bool:
    """Or a sign that belongs to one."""
    return unicodedata.category(unit[0])[0] in "LM"


def model_units(script: Script) -> tuple[str, ...]:
    """Those of a line model: the script's own, and then the shared ones."""
    return tuple(dict.fromkeys((*script.units, *MARKS, *SYMBOLS)))


def language_units(units: Sequence[str]) -> tuple[str, ...]:
    """Those of a model's units that its language model is over: all before the ones of formulas."""
    return tuple(takewhile(LOWERED.__ne__, units))


def marked_units(script: Script, text: str) -> list[str]:
    """The units of text that may hold marks and symbols. Raises UnwritableText."""
    if script.direction == "rtl":
        words = (_turned(word, script.encode) for word in text.split(" "))
        return [unit for word in words for unit in (" ", *word)][1:]
    pieces = filter(None, _BREAKS.split(text))
    return [u for p in pieces for u in ([p] if _BREAKS.match(p) else script.encode(p))]


def marked_text(script: Script, units: Sequence[str]) -> str:
    if SHARED_UNITS.isdisjoint(units):
        return script.decode(units)
    if script.direction == "rtl":
        words = "".join(units).split(" ")
        return " ".join("".join(_turned(word, script.decode)) for word in words)
    runs = groupby(units, SHARED_UNITS.__contains__)
    return "".join("".join(run) if shared else script.decode(list(run)) for shared, run in runs)


def _turned(word: str, turn: Callable[[str], Sequence[str]]) -> Iterator[str]:
    """From logical order to drawn order, or back, in a script whose units are single characters."""
    for run in filter(None, _RUNS.split(word)[::-1]):
        if run[0] not in SHARED_UNITS:
            yield from turn(run)
        else:
            yield from (
                (each for own in turn(run[1::2]) for each in (run[0], own)) if run[1:] else run
            )


def unmarked(text: str) -> tuple[str, tuple[int, ...], tuple[int, ...]]:
    """The text without its marks, and the places in it of the raised and the lowered characters."""
    if not _MARK.search(text):
        return text, (), ()
    pairs = re.findall(f"([{RAISED}{LOWERED}]?)([^{RAISED}{LOWERED}])", text.replace(FOREIGN, ""))
    raised, lowered = (
        tuple(place for place, (own, _) in enumerate(pairs) if own == mark)
        for mark in (RAISED, LOWERED)
    )
    return "".join(character for _, character in pairs), raised, lowered


def plain_text(script: Script, units: Sequence[str]) -> str:
    return marked_text(script, units).replace(FOREIGN, "").replace(RAISED, "").replace(LOWERED, "")
