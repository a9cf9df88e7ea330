"""State scores from a convolutional network, run by onnxruntime."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from horof_print.graph_check import check_graph
from ocr_core import Array, Model, Scorer, UsageError


@dataclass(frozen=True)
class Network:
    """Log posteriors of the states, one frame for every few columns of the line."""

    def scorer(self, model: Model) -> Scorer:
        if not model.has("network"):
            raise UsageError(f"'network' needs a trained network, and {model.name} has none")
        session = _session(model.arrays["network/onnx"].tobytes())
        states = session.get_outputs()[0].shape[-1]
        if states != model.states.column.max() + 1:
            raise ValueError("its network scores other states than it describes")

        def score(frames: Array) -> Array:
            line = np.ascontiguousarray(frames.T, np.float32)[None, None]
            return session.run(None, {"lines": line})[0][0]

        return score


def _session(graph: bytes) -> Any:
    check_graph(graph)
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # pages run side by side
    options.enable_mem_pattern = False  # every line has another width
    options.log_severity_level = 4
    try:
        return onnxruntime.InferenceSession(graph, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no narrower base
        raise ValueError("its network doesn't load") from error
