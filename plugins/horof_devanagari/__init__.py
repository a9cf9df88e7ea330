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
PRINTING = {
    "families": dict.fromkeys(BOOK_FACES, 2),
    "foreign": 0.08,
    "formulas": 0.06,
    "hand_set": 0.1,
    "restless": 0.1,
    "ngrams": 500_000,
}
RECOGNIZER = print_recognizer(
    "devanagari",
    Path(__file__).parent / "models/devanagari-print.horof",
    features="line-pixels:below=8,squeeze=1.1",  # Sanskrit packs many units into a cluster
    settings=PRINTING,
)


@hookimpl
def register_scripts(register: Register) -> None:
    register("devanagari", "horof_devanagari.script:DEVANAGARI")


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
