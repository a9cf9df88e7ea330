"""The Bangla script and its recognizers."""

from pathlib import Path

from horof_bangla.faces import FAMILY_WEIGHTS
from horof_print import print_recognizer
from ocr_core import Register, hookimpl

MODELS = Path(__file__).parent / "models"

YIELDED_NAMES = ("assamese", "assamese-print")  # plugins made for Horof 0.1 may have them
PRINT_HABITS = {"families": FAMILY_WEIGHTS, "caster": "horof_bangla.linotype:cast"}

RECOGNIZERS = [
    print_recognizer(
        script,
        MODELS / "bangla-print.horof",
        decode="beam:bonus=1.6",
        settings=PRINT_HABITS,
        telltales=telltales,
    )
    for script, telltales in (("bangla", "র"), ("assamese", "ৰৱ"))
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("bangla", "horof_bangla.script:BANGLA")
    register("assamese", "horof_bangla.script:ASSAMESE")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
