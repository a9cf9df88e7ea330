"""The Bangla script and its recognizers."""

from pathlib import Path

from horof_bangla.faces import BOOK_FAMILY_WEIGHTS, FAMILY_WEIGHTS
from horof_print import print_recognizer
from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"

YIELDED_NAMES = ("assamese", "assamese-print")  # plugins made for Horof 0.1 may have them

RECOGNIZERS = [
    print_recognizer(
        "bangla",
        MODELS / "bangla-print.horof",
        settings={"families": FAMILY_WEIGHTS, "caster": "horof_bangla.linotype:cast"},
    ),
    print_recognizer(
        "bangla",
        MODELS / "bangla-gmm.horof",
        name="bangla-gmm",
        summary="Printed Bangla pages with no network: DCT frames and Gaussian mixtures",
        features="dct:width=4,height=40,step=2,across=2,down=20,context=2",
        emissions="gmm:scale=0.15",
        decode="beam:weight=1.0,bonus=1.5,doubt=8.0,margin=10.0,width=40",
        recipe="horof_print.training.mixture_recipes:train_units",
        settings={
            "families": BOOK_FAMILY_WEIGHTS,
            "state_frames": 1.8,
            "dims": 36,
            "mixtures": 16,
            "first_iterations": 6,
            "iterations": 1,
            "prior": 10.0,
            "component_frames": 100,
            "phrases": 16_000,
        },
    ),
    Recognizer(
        name="bangla-dct",
        summary="Printed Bangla words from a fixed vocabulary: one HMM a word",
        script="labels",
        preprocess=("draw", "flatten"),
        segment="words",
        features="dct:step=4,across=2,context=2",
        emissions="gmm",
        decode="lexicon:evidence=1.5,reject=8.5",
        model=MODELS / "bangla-dct.horof",
        recipe="horof_print.training.mixture_recipes:train_words",
        settings={
            "families": BOOK_FAMILY_WEIGHTS,
            "language": "bangla",
            "state_frames": 2.5,
            "dims": 32,
            "first_iterations": 3,
            "prior": 30.0,
            "renderings": 16,
        },
    ),
    Recognizer(
        name="bangla-strokes",
        summary="A Bangla letter in pen strokes: stroke classes in fully connected HMMs",
        script="labels",
        preprocess=("even-strokes:step=5.0",),
        segment="whole",
        features="stroke-shape:longest=55.0",
        emissions="dirichlet-normal",
        decode="lexicon:forward=true,evidence=4.0",
        model=MODELS / "bangla-strokes.horof",
        recipe="horof_pen.stroke_recipe:train",
        settings={
            "classes": 200,
            "copies": 14,
            "distortion": 1.5,
            "smoothing": 0.15,
            "ridge": 8.0,
            "iterations": 1,
        },
    ),
    Recognizer(
        name="bangla-chaincode",
        summary="A handwritten Bangla letter or digit: chain codes and two stages of MLPs",
        script="labels",
        preprocess=("glyph", "restricted-mean", "otsu", "trim-headline"),
        segment="whole",
        features="chaincode:blocks=13,directions=8,power=0.5",
        emissions="mlp",
        decode="lexicon",
        model=MODELS / "bangla-chaincode.horof",
        recipe="horof_glyphs.perceptron_recipe:train",
        settings={
            "hidden": 512,
            "layers": 2,
            "dropout": 0.25,
            "sweeps": 14,
            "group_hidden": 128,
            "copies": 3,
        },
    ),
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("bangla", "horof_bangla.script:BANGLA")
    register("assamese", "horof_bangla.script:ASSAMESE")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
