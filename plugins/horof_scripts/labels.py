"""The script of a closed set of classes, where each label is a unit."""

import re
import unicodedata
from collections.abc import Sequence

from horof_scripts.alphabet import tidy
from ocr_core import Script
from ocr_core.scripts import UNDETERMINED


class Labels(Script):
    """It has no units of its own: a model's are whatever its training data named."""

    name = "labels"
    units: Sequence[str] = ()
    iso15924, language, tesseract, stops = "Zyyy", UNDETERMINED, UNDETERMINED, ""

    def normalise(self, text: str) -> str:
        # A joiner beside a virama changes what is drawn; any other is a stray.
        text = re.sub("(?<=.)[\u200c\u200d]+(.?)", _unless_stray, tidy(text))
        return tidy(text.strip("\u200c\u200d"))

    def encode(self, text: str) -> list[str]:
        return [unit for word in self.normalise(text).split() for unit in (" ", word)][1:]

    def decode(self, units: Sequence[str]) -> str:
        return unicodedata.normalize("NFC", "".join(units))

    def may_follow(self, previous: str, unit: str) -> bool:
        return True


def _unless_stray(found: re.Match[str]) -> str:
    before, after = found.string[found.start() - 1], found[1]
    joins = after.strip() and 9 in map(unicodedata.combining, before + after)
    return found[0] if joins else after
