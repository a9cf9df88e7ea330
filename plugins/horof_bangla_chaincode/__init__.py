"""A handwritten Bangla letter: chain code histograms, and two stages of perceptrons.

U. Bhattacharya, M. Shridhar and S. K. Parui, "On Recognition of Handwritten Bangla Characters".

    Sections 3.1, 3.2   cleaning.py     smoothing, and trimming the headline
    Section 3.3         chaincode.py    the histograms, and their reduction
    Section 3.4         perceptron.py   the two stages; recipe.py trains them
    Section 4           paper.toml      its own best settings
"""

from pathlib import Path

from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"

RECOGNIZERS = [
    Recognizer(
        name="bangla-chaincode",
        summary="A handwritten Bangla letter or digit: chain codes and two stages of MLPs",
        script="labels",
        preprocess=("glyph", "restricted-mean", "otsu", "trim-headline"),
        segment="whole",
        features=(
            "chaincode:blocks=13,directions=8,power=0.5,by_moments=true,also_by_box=true,bends=4,"
            "also_skeleton=true"
        ),
        emissions="mlp",
        decode="lexicon",
        model=MODELS / "bangla-chaincode.horof",
        recipe="horof_bangla_chaincode.recipe:train",
        settings={
            "hidden": 512,
            "layers": 2,
            "dropout": 0.2,
            "normalising": True,
            "sweeps": 6,
            "group_hidden": 128,
            "copies": 15,
            "distortion": 1.15,
        },
    ),
]


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("restricted-mean", "horof_bangla_chaincode.cleaning:RestrictedMean")
    register("trim-headline", "horof_bangla_chaincode.cleaning:TrimHeadline")


@hookimpl
def register_features(register: Register) -> None:
    register("chaincode", "horof_bangla_chaincode.chaincode:Chaincode")


@hookimpl
def register_emissions(register: Register) -> None:
    register("mlp", "horof_bangla_chaincode.perceptron:Perceptrons")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
