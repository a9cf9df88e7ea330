"""The Kannada script and its recognizers."""

from pathlib import Path

from horof_print import print_recognizer
from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"
DEEP_LINES = "line-pixels:reach=3.4"  # for the subscripts
PRINTING = {"hand_set": 0.3, "families": {"Noto Serif Kannada": 2.5, "Benne": 2, "Gubbi": 1.5}}

RECOGNIZERS = [
    print_recognizer(
        "kannada", MODELS / "kannada-print.horof", features=DEEP_LINES, settings=PRINTING
    ),
    Recognizer(
        name="kannada-hmm",
        summary="A handwritten Kannada character: shared base and modifier HMMs",
        script="kannada-syllables",
        preprocess=("glyph", "even-pen"),
        segment="whole",
        features="gradients:height=48,window=5,bins=8,step=2,hog=true,soft=true,context=5",
        emissions="gmm",
        decode="lexicon:evidence=1.5",
        model=MODELS / "kannada-hmm.horof",
        recipe="horof_hmm.recipe:train",
        settings={
            "shared": True,
            "state_frames": 1.7,
            "mixtures": 8,
            "component_frames": 60,
            "iterations": 1,
            "dims": 56,
            "prior": 40.0,
            "copies": 3,
        },
    ),
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("kannada", "horof_kannada.script:KANNADA")
    register("kannada-syllables", "horof_kannada.syllables:SYLLABLES")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
