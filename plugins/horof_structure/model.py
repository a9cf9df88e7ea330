"""The two small networks that decide structure. `horof train-structure` fits them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ocr_core import Array, Model

SHIPPED = Path(__file__).parent / "models" / "structure.horof"


_on_trial: dict[str, Array] = {}


@cache
def _shipped() -> Mapping[str, Array]:
    return dict(Model.load(SHIPPED).arrays)


@contextmanager
def using(arrays: Mapping[str, Array]) -> Iterator[None]:
    """For training: these weights stand in for the shipped ones."""
    _on_trial.update(arrays)
    try:
        yield
    finally:
        _on_trial.clear()


def logits(part: str, measures: Mapping[Any, Array]) -> Array:
    """(things, classes) from the network "breaks" or "headings". Each measure is (things,)."""
    arrays = _on_trial or _shipped()
    weights = {key.partition("/")[2]: arrays[key] for key in arrays if key.startswith(part)}
    table = (np.column_stack([*measures.values()]) - weights["means"]) / weights["scales"]
    hidden = np.maximum(table @ weights["hidden"] + weights["biases"], 0)
    return hidden @ weights["output"] + weights["priors"]
