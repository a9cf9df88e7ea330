"""The Tamil script and its recognizers."""

from dataclasses import replace
from pathlib import Path

from horof_print import print_recognizer
from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"
TALL_LINES = "line-pixels:reach=3.5"  # for the dots above
PRINTING = {
    "slanted": 0.4,
    "hand_set": 0.6,
    "old_forms": "[ணறன][ாொோ]|[ணலளன]ை",  # ligatures until the reform of 1978
    "old_family": "Lohit Tamil Classical",
    "families": {"Noto Serif Tamil": 2, "Noto Serif Tamil Slanted": 2, "TSCu_Times": 2},
}

HMM = Recognizer(
    name="tamil-hmm",
    summary="A handwritten Tamil symbol, as ink or an image: left-to-right HMMs",
    script="tamil-symbols",
    preprocess=("glyph", "skeleton-trace", "resample:points=80"),
    segment="whole",
    features="trajectory:kinds=xy+d1+d2",
    emissions="gmm",
    decode="lexicon:evidence=5.0",
    model=MODELS / "tamil-hmm.horof",
    recipe="horof_hmm.recipe:train",
    settings={"states": 32, "variants": 4, "mixtures": 2, "first_iterations": 3, "floor": 0.08},
)

RECOGNIZERS = [
    print_recognizer("tamil", MODELS / "tamil-print.horof", features=TALL_LINES, settings=PRINTING),
    HMM,
    replace(
        HMM,
        name="tamil-sdtw",
        summary="A handwritten Tamil symbol, as ink or an image: statistical time warping",
        model=MODELS / "tamil-sdtw.horof",
        settings={
            "states": 40,
            "warping": True,
            "variants": 5,
            "first_iterations": 3,
            "floor": 0.08,
        },
    ),
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("tamil", "horof_tamil.script:TAMIL")
    register("tamil-symbols", "horof_tamil.symbols:TAMIL_SYMBOLS")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
