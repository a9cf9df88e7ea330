"""The Malayalam script and its recognizer."""

from pathlib import Path

from horof_print import print_recognizer
from horof_scripts import Brahmic
from ocr_core import Register, hookimpl

SCRIPT = Brahmic(
    name="malayalam",
    block=range(0x0D00, 0x0D80),
    unused="ഀഁഄഌഩഺ഻഼ഽൄൎ൏ൔൕൖ൘൙൚൛൜൝൞ൟൠൡൢൣ൦൧൨൩൪൫൬൭൮൯൰൱൲൳൴൵൶൷൸൹",
    before="െേൈ",
    joined_before="ര",
    with_virama="ു",
    suffixes=("ാം",),
    respellings={"ൻ്റ": "ന്റ"},
    iso15924="Mlym",
    language="ml-IN",
    tesseract="mal",
    font=Path(__file__).with_name("NotoSansMalayalam-Regular.ttf"),
    stops="।॥",
    page_words=("പേജ്", "പുറം"),
)
RECOGNIZER = print_recognizer(
    "malayalam",
    Path(__file__).with_name("malayalam-print.horof"),
    features="line-pixels:reach=3.2,below=8,squeeze=1.0",
    settings={"ngrams": 200_000, "gentle": 0.6},
)


@hookimpl
def register_scripts(register: Register) -> None:
    register(SCRIPT.name, SCRIPT)


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
