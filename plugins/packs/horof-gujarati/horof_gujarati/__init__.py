"""The Gujarati script and its recognizer."""

from pathlib import Path

from horof_print import print_recognizer
from horof_scripts import Brahmic
from ocr_core import Register, hookimpl

SCRIPT = Brahmic(
    name="gujarati",
    block=range(0x0A80, 0x0B00),
    unused="ઌ઼ૠૡૢૣ૰૱ૹૺૻૼ૽૾૿",
    before="િ",
    reph="ર",
    iso15924="Gujr",
    language="gu-IN",
    tesseract="guj",
    font=Path(__file__).with_name("NotoSansGujarati-Regular.ttf"),
    stops="।॥",
    page_words=("પૃષ્ઠ", "પાનું"),
)
RECOGNIZER = print_recognizer(
    "gujarati",
    Path(__file__).with_name("gujarati-print.horof"),
    settings={"ngrams": 200_000, "gentle": 0.6},
)


@hookimpl
def register_scripts(register: Register) -> None:
    register(SCRIPT.name, SCRIPT)


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
