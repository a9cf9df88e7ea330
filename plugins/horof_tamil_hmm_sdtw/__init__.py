"""A handwritten Tamil symbol: HMMs, and statistical dynamic time warping, on its trajectory.

Shashikiran K, Kolli Sai Prasad, Rituraj Kunwar and A. G. Ramakrishnan, "Comparison of HMM and SDTW
for Tamil Handwritten Character Recognition".

    Section III-A      preprocess.py          smoothing and resampling
    Section III-B      trajectory.py          the six kinds of feature
    Section III-C      horof_hmm.training.recipe       both classifiers; `warping` aligns SDTW
    Section IV         symbols.py             the 156 symbols, and how they compose
    Section V          paper-hmm.toml, paper-sdtw.toml   its own best settings; ink-*.toml has ours
"""

from dataclasses import replace
from pathlib import Path

from ocr_core import Recognizer, Register, hookimpl

MODELS = Path(__file__).parent / "models"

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
    recipe="horof_hmm.training.recipe:train",
    settings={"states": 32, "variants": 4, "mixtures": 2, "first_iterations": 3, "floor": 0.08},
)

RECOGNIZERS = [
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
    register("tamil-symbols", "horof_tamil_hmm_sdtw.symbols:TAMIL_SYMBOLS")


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("resample", "horof_tamil_hmm_sdtw.preprocess:Resample")
    register("skeleton-trace", "horof_tamil_hmm_sdtw.preprocess:SkeletonTrace")


@hookimpl
def register_features(register: Register) -> None:
    register("trajectory", "horof_tamil_hmm_sdtw.trajectory:Trajectory")


@hookimpl
def register_recognizers(register: Register) -> None:
    for recognizer in RECOGNIZERS:
        register(recognizer.name, recognizer)
