"""The Bangla script and its recognizers."""

from pathlib import Path

from horof_bangla.faces import FAMILY_WEIGHTS, HAND_FAMILY_WEIGHTS
from horof_print import EVENED, print_recognizer
from ocr_core import Register, hookimpl

MODELS = Path(__file__).parent / "models"

PRINT_HABITS = {
    "families": FAMILY_WEIGHTS,
    "formulas": 0.22,
    "restless": 0.05,
    "caster": "horof_bangla.linotype:cast",
    "ticks": "্(?:\u200c|(?![ক-হৰৱ\u200d]))",
    "drills": "ড়ু ড়ু ড়ু ঢ়ু দ্ধৃ ড়্ ড়্ হ্ হ্ দ্ ল্ ক্ ট্ জ় ফ় ড়্ঋ ড়্অ ল্আ র্আ স্উ হ্ন হ্ণ ক্ষ্ণ ত্রু ক্ব",
}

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
RECOGNIZERS.append(
    print_recognizer(
        "bangla",
        MODELS / "bangla-hand.horof",
        name="bangla-hand",
        summary="Handwritten Bangla pages, lines and words; not for commercial use",
        preprocess=("draw", "orient:shapes=40"),
        segment="layout:clippings=true,sizes=1,room=1.0",
        features="line-pixels:reach=3.3,below=0,squeeze=1.0",
        decode="beam:weight=0.8,bonus=2.5,doubt=5.5,margin=5.0,width=16",
        language=MODELS / "bangla-print.horof",
        other_preprocess=EVENED,
        min_confidence=0.04,
        handwriting=True,
        restriction="not for commercial use",
        recipe="horof_print.training.handwriting.recipe:train",
        settings={"families": HAND_FAMILY_WEIGHTS, "apart": "া ে ৈ ্য"},
    )
)


@hookimpl
def register_scripts(register: Register) -> None:
    register("bangla", "horof_bangla.script:BANGLA")
    register("assamese", "horof_bangla.script:ASSAMESE")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
