"""Devanagari, for Hindi, Marathi, Nepali and Sanskrit, and its recognizer."""

from pathlib import Path

from horof_print import print_recognizer
from ocr_core import Register, hookimpl

BOOK_FACES = [
    "Noto Serif Devanagari",
    "Annapurna SIL",
    "Chandas",
    "Sahadeva",
    "Nakula",
    "FreeSerif",
]
BOOK_FACES += [f"Tiro Devanagari {language}" for language in ("Hindi", "Marathi", "Sanskrit")]
RECOGNIZER = print_recognizer(
    "devanagari",
    Path(__file__).parent / "models/devanagari-print.horof",
    settings={"families": dict.fromkeys(BOOK_FACES, 2), "foreign": 0.08, "restless": 0.1},
)


@hookimpl
def register_scripts(register: Register) -> None:
    register("devanagari", "horof_devanagari.script:DEVANAGARI")


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
