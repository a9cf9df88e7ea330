"""How a page lies, in Tesseract's terms."""

from typing import NamedTuple

from horof_bridges.languages import script_name
from horof_writers.flow.upright import Upright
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


def osd_report(page: Page, recognizer: str) -> str:
    degrees, confidence = Orientation.of(page)
    facts = {
        "Page number": page.number - 1,
        "Orientation in degrees": degrees,
        "Rotate": -degrees % 360,
        "Orientation confidence": f"{confidence:.2f}",
        "Script": script_name(recognizer),
        "Script confidence": f"{confidence:.2f}",
    }
    return "".join(f"{name}: {value}\n" for name, value in facts.items())
