"""Error rates against transcriptions."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import astuple, dataclass

from ocr_core.scripts import Script

_PLAIN_MARKS = str.maketrans("‘’“”–—", "''\"\"--", "\u200c\u200d")
_CLOSING = ",;:!?)]\u0964\u0965"  # the last two are the dandas that many scripts share


@dataclass(frozen=True)
class Errors:
    """Edits and totals, which add up over examples."""

    character_edits: int = 0
    characters: int = 0
    word_edits: int = 0
    words: int = 0
    exact: int = 0
    examples: int = 0

    @classmethod
    def between(cls, truth: str, output: str, script: Script) -> "Errors":
        from rapidfuzz.distance import Levenshtein

        truth, output = comparable(truth, script), comparable(output, script)
        word_edits = Levenshtein.distance(truth.split(), output.split())
        edits = Levenshtein.distance(truth, output)
        return cls(edits, len(truth), word_edits, len(truth.split()), truth == output, 1)

    @classmethod
    def total(cls, errors: Iterable["Errors"]) -> "Errors":
        return cls(*map(sum, zip(*map(astuple, errors), strict=True)))

    def rates(self) -> dict[str, float]:
        return {
            "cer": self.character_edits / max(self.characters, 1),
            "wer": self.word_edits / max(self.words, 1),
            "accuracy": self.exact / max(self.examples, 1),
        }


def comparable(text: str, script: Script) -> str:
    """Without what transcribers disagree on: line breaks, quote and dash style, space at marks."""
    text = re.sub("-+", "-", script.normalise(text).translate(_PLAIN_MARKS))
    joined = ""
    for word in text.split():
        clings = word[0] in _CLOSING or unicodedata.category(word[0]) == "Mc"
        joined += word if clings or not joined or joined.endswith(("(", "[")) else f" {word}"
    return joined
