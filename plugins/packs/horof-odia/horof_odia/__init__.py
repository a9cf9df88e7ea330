"""The Odia script and its recognizer."""

from pathlib import Path

from horof_print import print_recognizer
from horof_scripts import Brahmic
from ocr_core import Register, hookimpl

SCRIPT = Brahmic(
    name="odia",
    block=range(0x0B00, 0x0B80),
    unused="ଌୄ୕ୠୡୢୣ୰୲୳୴୵୶୷",
    before="େ",
    dotted="ଡଢ",
    reph="ର",
    iso15924="Orya",
    language="or-IN",
    tesseract="ori",
    font=Path(__file__).with_name("NotoSansOriya-Regular.ttf"),
    stops="।॥",
    page_words=("ପୃଷ୍ଠା",),
)
RECOGNIZER = print_recognizer(
    "odia",
    Path(__file__).with_name("odia-print.horof"),
    settings={"ngrams": 200_000, "gentle": 0.6, "restless": 0.2},
)


@hookimpl
def register_scripts(register: Register) -> None:
    register(SCRIPT.name, SCRIPT)


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
