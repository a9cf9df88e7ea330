"""The Tamil script and its recognizers."""

from pathlib import Path

from horof_print import print_recognizer
from ocr_core import Register, hookimpl

MODELS = Path(__file__).parent / "models"
TALL_LINES = "line-pixels:reach=3.5,below=0,squeeze=1.0"  # for the dots above
PRINTING = {
    "slanted": 0.4,
    "hand_set": 0.6,
    "old_forms": "[ணறன][ாொோ]|[ணலளன]ை",  # ligatures until the reform of 1978
    "old_family": "Lohit Tamil Classical",
    "families": {"Noto Serif Tamil": 2, "Noto Serif Tamil Slanted": 2, "TSCu_Times": 2},
}

RECOGNIZERS = [
    print_recognizer("tamil", MODELS / "tamil-print.horof", features=TALL_LINES, settings=PRINTING),
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("tamil", "horof_tamil.script:TAMIL")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
