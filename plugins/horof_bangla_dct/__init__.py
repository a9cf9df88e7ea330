"""Printed Bangla with no network: DCT frames, and an HMM for each word or for each unit.

Md. Abul Hasnat, S. M. Murtoza Habib and Mumit Khan, "Segmentation free Bangla OCR using HMM:
Training and Recognition".

    Section 2      words.py     a page's words
    Section 2.1    dct.py       a word's frames, and their transform
    Section 2.2    recipes.py   the words' HMMs, for which it used HTK; and an open vocabulary
                   real.py      samples from real pages
                   paper.toml   its own frames
"""

from pathlib import Path

from horof_bangla.faces import BOOK_FAMILY_WEIGHTS
from horof_print import print_recognizer
from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"

RECOGNIZERS = [
    Recognizer(
        name="bangla-dct",
        summary="Printed Bangla words from a fixed vocabulary: one HMM a word",
        script="labels",
        auto=False,
        preprocess=("draw", "flatten"),
        segment="words:marks=true",
        features="dct:step=4,across=2,context=2",
        emissions="gmm",
        decode="lexicon:evidence=1.5,reject=10.5",
        model=MODELS / "bangla-dct.horof",
        recipe="horof_bangla_dct.recipes:train_words",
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
    print_recognizer(
        "bangla",
        MODELS / "bangla-gmm.horof",
        auto=False,
        name="bangla-gmm",
        summary="Printed Bangla pages with no network: DCT frames and Gaussian mixtures",
        segment="layout:room=1.0",
        features="dct:width=4,height=40,step=2,across=2,down=20,context=2",
        emissions="gmm:scale=0.15",
        decode="beam:weight=1.0,bonus=1.5,doubt=8.0,margin=10.0,width=40",
        recipe="horof_bangla_dct.recipes:train_units",
        settings={
            "families": BOOK_FAMILY_WEIGHTS,
            "state_frames": 1.8,
            "dims": 36,
            "mixtures": 16,
            "first_iterations": 6,
            "iterations": 1,
            "prior": 10.0,
            "component_frames": 100,
            "phrases": 8_000,
        },
    ),
]


@hookimpl
def register_segmenters(register: Register) -> None:
    register("words", "horof_bangla_dct.words:Words")


@hookimpl
def register_features(register: Register) -> None:
    register("dct", "horof_bangla_dct.dct:Dct")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
