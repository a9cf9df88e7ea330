"""A Bangla letter in pen strokes: stroke classes as the states of fully connected HMMs.

Chandan Biswas, Ujjwal Bhattacharya and Swapan Kumar Parui, "HMM Based Online Handwritten Bangla
Character Recognition using Dirichlet Distributions".

    Section 3    preprocess.py   size, smoothing and equal steps
    Section 4    shape.py        a stroke's shares of eight directions, its place and its length
                 dirichlet.py    their distribution, for fitting; density.py has it for reading
    Section 5    recipe.py       stroke classes; letter_hmm.py has an HMM for each letter
    Section 6    paper.toml      its own settings
"""

from pathlib import Path

from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"

RECOGNIZERS = [
    Recognizer(
        name="bangla-strokes",
        summary="A Bangla letter in pen strokes: stroke classes in fully connected HMMs",
        script="labels",
        preprocess=("even-strokes:step=5.0,by_moments=true",),
        segment="whole",
        features="stroke-shape:longest=30.0",
        emissions="dirichlet-normal",
        decode="lexicon:forward=true,evidence=4.0",
        model=MODELS / "bangla-strokes.horof",
        recipe="horof_bangla_strokes.recipe:train",
        settings={
            "classes": 200,
            "copies": 14,
            "distortion": 1.5,
            "smoothing": 0.3,
            "ridge": 6.0,
            "prior": 20.0,
            "iterations": 1,
        },
    ),
]


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("even-strokes", "horof_bangla_strokes.preprocess:EvenStrokes")


@hookimpl
def register_features(register: Register) -> None:
    register("stroke-shape", "horof_bangla_strokes.shape:StrokeShape")


@hookimpl
def register_emissions(register: Register) -> None:
    register("dirichlet-normal", "horof_bangla_strokes.density:StrokeDensities")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
