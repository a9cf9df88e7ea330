"""The Kannada script and its recognizers."""

from pathlib import Path

from horof_print import print_recognizer
from ocr_core import Register, hookimpl

MODELS = Path(__file__).parent / "models"
DEEP_LINES = "line-pixels:reach=3.4,below=8,squeeze=1.0"  # for the subscripts
PRINTING = {
    "hand_set": 0.5,
    "restless": 0.22,
    "subscripts": 0.3,
    "bar_dandas": 0.6,
    "families": {"Noto Serif Kannada": 2.5, "Benne": 2.5, "Gubbi": 1.5, "Anek Kannada": 0.5},
}

RECOGNIZERS = [
    print_recognizer(
        "kannada", MODELS / "kannada-print.horof", features=DEEP_LINES, settings=PRINTING
    ),
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("kannada", "horof_kannada.script:KANNADA")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
