"""A handwritten Kannada character: HMMs for bases and modifiers, which find their own boundaries.

Manasij Venkatesh, Vikas Majjagi and Deepu Vijayasen, "Implicit segmentation of Kannada characters
in offline handwriting recognition using hidden Markov models".

    Section 2     gradients.py       the sliding window's histograms
    Section 3     horof_hmm.training.recipe   embedded training, with horof_hmm.training.embedded
    Section 4     syllables.py       a character as a base and its modifiers
    Section 5.2   paper.toml         its own settings
"""

from pathlib import Path

from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"

RECOGNIZERS = [
    Recognizer(
        name="kannada-hmm",
        summary="A handwritten Kannada character: shared base and modifier HMMs",
        script="kannada-syllables",
        preprocess=("glyph", "even-pen:upright=true,by_moments=true,blots=true"),
        segment="whole",
        features="gradients:height=64,window=6,bins=8,step=2,hog=true,soft=true,context=6",
        emissions="gmm",
        decode="lexicon:evidence=1.5",
        model=MODELS / "kannada-hmm.horof",
        recipe="horof_hmm.training.recipe:train",
        settings={
            "shared": True,
            "state_frames": 2.2,
            "mixtures": 8,
            "component_frames": 60,
            "iterations": 1,
            "dims": 64,
            "prior": 40.0,
            "copies": 9,
            "distortion": 1.2,
        },
    ),
]


@hookimpl
def register_scripts(register: Register) -> None:
    register("kannada-syllables", "horof_kannada_implicit.syllables:SYLLABLES")


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("even-pen", "horof_kannada_implicit.pen:EvenPen")


@hookimpl
def register_features(register: Register) -> None:
    register("gradients", "horof_kannada_implicit.gradients:Gradients")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
