"""State scores from a convolutional network, run by onnxruntime."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from horof_print.draft import CheckedDraft
from ocr_core import Array, Model, Scorer, UsageError
from ocr_core.kit.models import open_network


@dataclass(frozen=True)
class Network:
    """Log posteriors of the states, one frame for every few columns of the line."""

    quick: bool = True  # whether a model's quick network goes first, if it has one

    def scorer(self, model: Model) -> Scorer:
        if not model.has("network"):
            raise UsageError(f"'network' needs a trained network, and {model.name} has none")
        full = _scorer(model, "network/onnx")
        if self.quick and "network/quick" in model.arrays:
            return CheckedDraft(_scorer(model, "network/quick"), full)
        return full


def _scorer(model: Model, name: str) -> Scorer:
    session = open_network(model.arrays[name].tobytes())
    if session.get_outputs()[0].shape[-1] != model.states.column.max() + 1:
        raise ValueError("its network scores other states than it describes")
    rows = session.get_inputs()[0].shape[2]
    return _Scorer(session, rows if isinstance(rows, int) else 0)


@dataclass(frozen=True)
class _Scorer:
    session: Any
    rows: int  # that it takes; frames that were cut without those `below` get blank ones
    thread_safe: ClassVar[bool] = True

    def __call__(self, frames: Array) -> Array:
        if frames.shape[1] < self.rows:
            frames = np.pad(frames, ((0, 0), (0, self.rows - frames.shape[1])))
        line = np.ascontiguousarray(frames.T, np.float32)[None, None]
        return self.session.run(None, {"lines": line})[0][0]
