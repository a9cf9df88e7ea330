"""Scripts whose letters are drawn one after another, in the order in which they are typed."""

import re
import string
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from horof_scripts.conventions import Conventions
from ocr_core import UnwritableText
from ocr_core.scripts import is_right_to_left

LATIN = string.ascii_letters + string.digits
PUNCTUATION = ".,;:!?-–—'\"‘’“”()[]{}/%&*+=×÷<>@#$°•_©₹£€½¼¾†|\\"

_MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


# The halves of a vowel sign look the same whichever is typed first.
_HALVES = (unicodedata.normalize("NFD", chr(code)) for code in range(0x0900, 0x0E00))
_REVERSED_VOWEL = re.compile(
    "|".join(h[::-1] for h in _HALVES if len(h) == 2 and unicodedata.category(h[0])[0] == "M")
)


def tidy(text: str) -> str:
    """NFC with single spaces, no invisible marks, and an ellipsis as the dots that it shows."""
    text = _INVISIBLE.sub("", text).replace("…", "...").replace("―", "—").replace("‐", "-")
    text = _REVERSED_VOWEL.sub(lambda found: found[0][::-1], text)
    return " ".join(unicodedata.normalize("NFC", text).split())


def respelt(text: str, respellings: Mapping[str, str]) -> str:
    for pattern, standard in respellings.items():
        text = re.sub(pattern, standard, text)
    return text


@lru_cache(maxsize=8192)
def _turned(word: str) -> str:
    """A right-to-left word in drawn order, or back. Numbers and Latin keep their own order."""
    import regex

    if "L" in map(unicodedata.bidirectional, word) and not is_right_to_left(word):
        return word
    figure = r"[\p{bc=L}\p{bc=EN}\p{bc=AN}]+"
    pieces = regex.findall(rf"(?s){figure}(?:[.,:/]{figure})*|.\p{{M}}*", word)
    return "".join(reversed(pieces)).translate(_MIRRORED)


def unwritable(script: str, character: str) -> UnwritableText:
    name = unicodedata.name(character, "unnamed")
    return UnwritableText(f"the script {script} can't write U+{ord(character):04X} ({name}) here")


@dataclass(frozen=True)
class Alphabet(Conventions):
    """A script with one unit for each letter."""

    name: str
    letters: str
    borrowed: str = string.digits + PUNCTUATION
    respellings: Mapping[str, str] = field(default_factory=dict, hash=False)

    @cached_property
    def units(self) -> tuple[str, ...]:
        apart = "".join(map(tidy, self.letters))  # NFC may join a listed mark to its neighbour
        return tuple(dict.fromkeys(" " + tidy(self.letters) + self.borrowed + apart))

    def normalise(self, text: str) -> str:
        """Joiners count only in a script that has them among its letters."""
        text = re.sub("[\u200c\u200d]", lambda j: j[0] * (j[0] in self.letters), text)
        return tidy(respelt(tidy(text), self.respellings))

    def encode(self, text: str) -> list[str]:
        text = self.normalise(text)
        if unknown := set(text).difference(self.units):
            raise unwritable(self.name, min(unknown))
        return list(self._in_other_order(text))

    def decode(self, units: Sequence[str]) -> str:
        return unicodedata.normalize("NFC", self._in_other_order("".join(units)))

    def _in_other_order(self, text: str) -> str:
        return " ".join(map(_turned, text.split(" "))) if self.direction == "rtl" else text

    def may_follow(self, previous: str, unit: str) -> bool:
        return not (previous == " " and unicodedata.category(unit).startswith("M"))
