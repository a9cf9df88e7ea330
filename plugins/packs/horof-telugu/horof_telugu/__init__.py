"""The Telugu script and its recognizer."""

from pathlib import Path

from horof_print import print_recognizer
from horof_scripts import Brahmic
from ocr_core import Register, hookimpl

SCRIPT = Brahmic(
    name="telugu",
    block=range(0x0C00, 0x0C80),
    unused="ఀఄఌఴ఼ౕౘౙౚౝౠౡౢౣ౦౧౨౩౪౫౬౭౮౯౷౸౹౺౻౼౽౾౿",
    on_base="ాిీుూెేొోౌ",
    respellings={"ऽ": "ఽ", "(?<=[అ-ౌ])౦": "ం"},
    iso15924="Telu",
    language="te-IN",
    tesseract="tel",
    font=Path(__file__).with_name("NotoSansTelugu-Regular.ttf"),
    stops="।॥",
    page_words=("పుట", "పేజీ"),
)
PRINTING = {
    "ngrams": 200_000,
    "gentle": 0.4,
    "hand_set": 0.5,
    "subscripts": 0.2,
    "low_subscripts": 0.4,
    "sizes": 0.06,
    "old_forms": "(?<!్)[క-హ]్ర(?!్)[ా-ౌం]*",  # metal type has this ra before its base
    "old_family": "Suranna",
}
RECOGNIZER = print_recognizer(
    "telugu",
    Path(__file__).with_name("telugu-print.horof"),
    features="line-pixels:reach=3.4,below=8,squeeze=1.0",  # for the subscripts
    settings=PRINTING,
)


@hookimpl
def register_scripts(register: Register) -> None:
    register(SCRIPT.name, SCRIPT)


@hookimpl
def register_recognizers(register: Register) -> None:
    register(RECOGNIZER.name, RECOGNIZER)
