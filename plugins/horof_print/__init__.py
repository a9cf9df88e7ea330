"""Lines of print in any script: their features, the network that scores them, and its training."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ocr_core import Choice, Recognizer, Register, hookimpl

__all__ = ["EVENED", "print_recognizer"]

EVENED = ("draw", "flatten", "orient")  # other segmenters expect dark text on even paper


def print_recognizer(script: str, model: Path, **changes: Any) -> Recognizer:
    """The recognizer SCRIPT-print, which reads whole pages. `changes` replace any of its fields."""
    segmenter = Choice.parse(changes.get("segment", "layout")).name
    usual = Recognizer(
        name=f"{script}-print",
        script=script,
        summary=f"Printed {script.title()} pages: network emissions and beam search",
        preprocess=("draw", "orient") if segmenter == "layout" else EVENED,
        segment="layout",
        features="line-pixels",
        emissions="network",
        decode="beam",
        model=model,
        recipe="horof_print.training.recipe:train",
        min_confidence=0.35,
        other_preprocess=None if "preprocess" in changes else EVENED,
    )
    return replace(usual, **changes)


@hookimpl
def register_features(register: Register) -> None:
    register("line-pixels", "horof_print.features:LinePixels")


@hookimpl
def register_emissions(register: Register) -> None:
    register("network", "horof_print.emissions:Network")
