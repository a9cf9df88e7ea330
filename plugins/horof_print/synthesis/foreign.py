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
# Arabic, which is 0 here, and Devanagari are most often quoted, and Bangla books quote them.
_WEIGHTS = {0: 6, 0x0900: 5, 0x0980: 12}
_CONSONANTS = "কককখগচছজটডততথদধননননপববভমমযররররললশষসসহ"
_SIGNS = ["", "", "", "", "া", "া", "া", "ি", "ি", "ী", "ু", "ে", "ে", "ো", "্", "্য", "্র", "ং"]


class Foreigner:
    def __init__(self, fonts: Sequence[Font], units: Sequence[str]) -> None:
        own = {ord(unit[0]) & -_BLOCK for unit in units if unit[0].isalpha()}
        samples = {block: chr(block + 0x15) for block in _INDIC_BLOCKS if block not in own}
        found = {
            block: [font for font in fonts if font.has(sample)]
            for block, sample in (samples | {0: "بع"}).items()
        }
        self._fonts = {block: able for block, able in found.items() if able}
        self._weights = [_WEIGHTS.get(block, 1) for block in self._fonts]

    def __bool__(self) -> bool:
        return bool(self._fonts)

    def ink(self, like: Sequence[str], random: Random) -> Array:
        """As many words as these. Raises CannotDraw."""
        [block] = random.choices(list(self._fonts), self._weights)
        font, vowelled = random.choice(self._fonts[block]), random.random() < 0.4
        like = [word if _moved(word, 0x0980) else _syllables(random) for word in like]
        words = (_moved(word, block) if block else _arabic(vowelled, random) for word in like)
        return typeset(" ".join(words), Style(font, font), random)


def in_any_block(unit: str) -> str:
    """The same for a unit of an Indic script and for its counterpart in another."""
    return _moved(unit, _INDIC_BLOCKS.start) or unit


def _moved(word: str, block: int) -> str:
    indic = (c for c in word if _INDIC_BLOCKS.start <= ord(c) < _INDIC_BLOCKS.stop)
    moved = (chr(block + ord(c) % _BLOCK) for c in indic if is_letter(c))
    return "".join(c for c in moved if unicodedata.name(c, ""))


def _syllables(random: Random) -> str:
    count = random.randint(2, 4)
    return "".join(random.choice(_CONSONANTS) + random.choice(_SIGNS) for _ in range(count))


def _arabic(vowelled: bool, random: Random) -> str:
    letters = random.choices(_ARABIC_LETTERS, k=random.randint(2, 7))
    return "".join(letter + random.choice(_ARABIC_VOWELS) * vowelled for letter in letters)
