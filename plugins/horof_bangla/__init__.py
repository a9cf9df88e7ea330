"""The Bangla script and its recognizers."""

from pathlib import Path

from horof_bangla.faces import FAMILY_WEIGHTS
from horof_print import print_recognizer
from ocr_core import Register, hookimpl

MODELS = Path(__file__).parent / "models"

RECOGNIZERS = [
    print_recognizer(
        "bangla",
        MODELS / "bangla-print.horof",
        settings={"families": FAMILY_WEIGHTS, "caster": "horof_bangla.linotype:cast"},
    ),
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("bangla", "horof_bangla.script:BANGLA")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
