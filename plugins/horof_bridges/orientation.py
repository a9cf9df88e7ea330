"""How a page lies, in Tesseract's terms."""

from collections import Counter
from typing import NamedTuple

from fontTools.unicodedata import script, script_name

from horof_structure.upright import Upright
from ocr_core import Page

SUREST = 20.0  # on Tesseract's scale; OCRmyPDF turns a page from 14 on
ENOUGH_WORDS = 8


class Orientation(NamedTuple):
    degrees: int  # by which the page has been turned clockwise
    confidence: float

    @classmethod
    def of(cls, page: Page) -> "Orientation":
        evidence = min(1, sum(1 for _ in page.words) / ENOUGH_WORDS)
        return cls(90 * Upright(page).turns, SUREST * page.confidence * evidence)


def _script(page: Page) -> str:
    """That of most of its letters. Tesseract's names for scripts are Unicode's."""
    scripts = Counter(script(letter) for letter in page.text if letter.isalpha())
    return script_name(max(scripts, key=scripts.__getitem__, default="Zyyy")).replace(" ", "_")


def osd_report(page: Page) -> str:
    degrees, confidence = Orientation.of(page)
    facts = {
        "Page number": page.number - 1,
        "Orientation in degrees": degrees,
        "Rotate": -degrees % 360,
        "Orientation confidence": f"{confidence:.2f}",
        "Script": _script(page),
        "Script confidence": f"{confidence:.2f}",
    }
    return "".join(f"{name}: {value}\n" for name, value in facts.items())
