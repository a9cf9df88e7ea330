"""Words in scripts that a model is to notice, and not to read."""

import unicodedata
from collections.abc import Sequence
from random import Random

from horof_print.synthesis.fonts import Font
from horof_print.synthesis.typesetting import Style, typeset
from ocr_core import Array
from ocr_core.scripts import is_letter

_BLOCK = 0x80
_INDIC_BLOCKS = range(0x0900, 0x0D80, _BLOCK)  # they are laid out alike, so words can be moved
_ARABIC_LETTERS = "اااااللللبتثجحخدذررزسشصضطظعغفقكمممننههووييةأ"
_ARABIC_VOWELS = "\u064e\u064e\u064f\u0650\u0651\u0652"
_DEVANAGARI = 0x0900
# Arabic and Devanagari are those most often quoted in Indic books.
_ARABIC_WEIGHT, _DEVANAGARI_WEIGHT = 6, 5


class Foreigner:
    def __init__(self, fonts: Sequence[Font], units: Sequence[str]) -> None:
        own = {ord(unit[0]) & -_BLOCK for unit in units if unit[0].isalpha()}
        samples = {block: chr(block + 0x15) for block in _INDIC_BLOCKS if block not in own}
        found = {
            block: [font for font in fonts if font.has(sample)]
            for block, sample in (samples | {0: "بع"}).items()
        }
        self._fonts = {block: able for block, able in found.items() if able}
        weights = {0: _ARABIC_WEIGHT, _DEVANAGARI: _DEVANAGARI_WEIGHT}
        self._weights = [weights.get(block, 1) for block in self._fonts]

    def __bool__(self) -> bool:
        return bool(self._fonts)

    def ink(self, like: Sequence[str], random: Random) -> Array:
        """As many words as these. Raises CannotDraw."""
        [block] = random.choices(list(self._fonts), self._weights)
        font, vowelled = random.choice(self._fonts[block]), random.random() < 0.4
        words = (_moved(word, block) if block else _arabic(vowelled, random) for word in like)
        return typeset(" ".join(words), Style(font, font), random)


def _moved(word: str, block: int) -> str:
    indic = (c for c in word if _INDIC_BLOCKS.start <= ord(c) < _INDIC_BLOCKS.stop)
    moved = (chr(block + ord(c) % _BLOCK) for c in indic if is_letter(c))
    return "".join(c for c in moved if unicodedata.name(c, "")) or chr(block + 0x15) * 3


def _arabic(vowelled: bool, random: Random) -> str:
    letters = random.choices(_ARABIC_LETTERS, k=random.randint(2, 7))
    return "".join(letter + random.choice(_ARABIC_VOWELS) * vowelled for letter in letters)
