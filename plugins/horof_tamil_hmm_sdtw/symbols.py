"""The symbols that Tamil is handwritten in, and how they compose into Unicode."""

import re
import string
import unicodedata
from collections.abc import Sequence

from horof_scripts import Labels
from ocr_core import UnwritableText

VOWELS = "அஆஇஈஉஊஎஏஐஒஓஔஃ"
CONSONANTS = (*"கஙசஞடணதநபமயரலவழளறனஸஷஜஹ", "க்ஷ")
SIGNS_BEFORE = "ெேை"

# Signs that touch their consonant make a symbol with it; the others stand alone.
SYMBOLS = (
    *VOWELS,
    *(consonant + sign for consonant in CONSONANTS for sign in ("", *"்ிீுூ")),
    "ஶ்ரீ",
    "ா",
    *SIGNS_BEFORE,
)
DIGITS_AND_MARKS = (*string.digits, *".,;:?!'\"()[]-+=*/%&@#$")


class Symbols(Labels):
    name = "tamil-symbols"
    iso15924, language = "Taml", "ta-IN"
    units = (" ", *SYMBOLS, *DIGITS_AND_MARKS)

    def normalise(self, text: str) -> str:
        return super().normalise(text).replace("ஸ்ரீ", "ஶ்ரீ")  # its spelling before Unicode 4.1

    def encode(self, text: str) -> list[str]:
        longest_first = "|".join(map(re.escape, sorted(self.units, key=len, reverse=True)))
        parted = re.sub(
            "[ொோௌ]", lambda sign: unicodedata.normalize("NFD", sign[0]), self.normalise(text)
        )
        units: list[str] = []
        for unit in re.findall(f"{longest_first}|.", parted.replace("ௗ", "ள")):
            if unit not in self.units:
                raise UnwritableText(f"no Tamil symbol writes U+{ord(unit):04X} here")
            units.insert(len(units) - bool(units and unit in SIGNS_BEFORE), unit)
        return units

    def decode(self, units: Sequence[str]) -> str:
        """ெ க ா becomes கொ. A sign with no consonant stays: it may be all that was written."""
        logical = list(units)
        for i in reversed(range(len(logical) - 1)):
            if units[i] in SIGNS_BEFORE and units[i + 1] in CONSONANTS:
                logical[i : i + 2] = units[i + 1], units[i]
        return super().decode(logical)


TAMIL_SYMBOLS = Symbols()
