"""The Gurmukhi script and its recognizer."""

from pathlib import Path

from horof_print import print_recognizer
from horof_scripts import Brahmic
from ocr_core import Register, hookimpl

SCRIPT = Brahmic(
    name="gurmukhi",
    block=range(0x0A00, 0x0A80),
    unused="ਁੑੵ੶",
    before="ਿ",
    dotted="ਲਸਖਗਜਫ",
    respellings={"ਿ਼": "਼ਿ"},
    iso15924="Guru",
    language="pa-IN",
    tesseract="pan",
    font=Path(__file__).with_name("NotoSansGurmukhi-Regular.ttf"),
    stops="।॥",
    page_words=("ਪੰਨਾ", "ਸਫ਼ਾ"),
)
RECOGNIZER = print_recognizer(
    "gurmukhi",
    Path(__file__).with_name("gurmukhi-print.horof"),
    settings={"ngrams": 200_000, "gentle": 0.6},
)


@hookimpl
def register_scripts(register: Register) -> None:
    register(SCRIPT.name, SCRIPT)


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
