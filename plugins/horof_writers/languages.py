"""A document's language, and the bundled font for it, both told from its letters."""

from collections import Counter
from pathlib import Path

FONTS = Path(__file__).parent / "fonts"

_BLOCK = 0x80
_BY_BLOCK = {
    0x0900: "hi-IN",
    0x0980: "bn-BD",
    0x0A00: "pa-IN",
    0x0A80: "gu-IN",
    0x0B00: "or-IN",
    0x0B80: "ta-IN",
    0x0C00: "te-IN",
    0x0C80: "kn-IN",
    0x0D00: "ml-IN",
}
_FAMILIES = {"bn": "Bengali", "as": "Bengali", "kn": "Kannada", "ta": "Tamil"}


class Tally:
    def __init__(self) -> None:
        self._letters: Counter[str] = Counter()

    def add(self, text: str) -> None:
        self._letters.update(text)

    @property
    def language(self) -> str:
        """As a BCP 47 tag. Any Indic text outranks English, which needs no settings."""
        blocks: Counter[int] = Counter()
        for letter, count in self._letters.items():
            blocks[ord(letter) & -_BLOCK] += count * letter.isalpha()
        indic = [block for block, count in blocks.most_common() if count and block in _BY_BLOCK]
        if not indic:
            return "en" if blocks[0] else "und"
        is_assamese = indic[0] == 0x0980 and self._letters["ৰ"] > self._letters["র"]
        return "as-IN" if is_assamese else _BY_BLOCK[indic[0]]


def bundled_font(language: str) -> Path | None:
    family = _FAMILIES.get(language[:2])
    return FONTS / f"NotoSans{family}-Regular.ttf" if family else None
