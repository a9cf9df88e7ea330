"""Opens an ONNX graph, and refuses one that could do more than arithmetic on its own weights.

It knows the graph's fields by number, since reading must not need the onnx package.
"""

import os
from collections import defaultdict
from importlib import import_module
from typing import Any

from google.protobuf.empty_pb2 import Empty
from google.protobuf.message import DecodeError
from google.protobuf.unknown_fields import UnknownFieldSet

_OPERATORS = {
    *(b"Add", b"Conv", b"Relu", b"LogSoftmax", b"Transpose", b"Squeeze", b"SpaceToDepth"),
    *(b"QuantizeLinear", b"DequantizeLinear", b"Resize", b"Concat", b"Reshape"),
}
MAX_NODES = 2000

# Field numbers of onnx.proto
_GRAPH, _FUNCTIONS = 7, 25
_NODE, _INITIALIZER, _SPARSE_INITIALIZER = 1, 5, 15
_OP_TYPE, _ATTRIBUTE, _DOMAIN = 4, 5, 7
_EXTERNAL_DATA = 13
_TENSORS_AND_GRAPHS = {5, 6, 10, 11, 22, 23}  # of an attribute
_LENGTH_DELIMITED = 2  # protobuf's wire type for a message or a text


def runtime(module: str = "onnxruntime") -> Any:
    """onnxruntime or a module of it, with telemetry off. Nothing else may import it."""
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")  # it is read as the library loads
    import_module("onnxruntime").disable_telemetry_events()
    return import_module(module)


def open_network(graph: bytes) -> Any:
    """An onnxruntime session on one core. Raises ValueError with the reason."""
    check_graph(graph)
    onnxruntime = runtime()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # pages run side by side
    options.enable_mem_pattern = False  # every input has another size
    options.log_severity_level = 4
    try:
        return onnxruntime.InferenceSession(graph, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no narrower base
        raise ValueError("its network doesn't load") from error


def check_graph(content: bytes) -> None:
    """Raises ValueError with the reason."""
    model = _parsed(content)
    if model[_FUNCTIONS]:
        raise ValueError("its network defines functions")
    for graph in map(_parsed, model[_GRAPH]):
        tensors = map(_parsed, graph[_INITIALIZER])
        if graph[_SPARSE_INITIALIZER] or any(tensor[_EXTERNAL_DATA] for tensor in tensors):
            raise ValueError("its network refers to other files")
        if len(graph[_NODE]) > MAX_NODES:
            raise ValueError("its network has too many layers")
        for node in map(_parsed, graph[_NODE]):
            nested = any(_TENSORS_AND_GRAPHS & _parsed(each).keys() for each in node[_ATTRIBUTE])
            for operator in node[_OP_TYPE]:
                if operator not in _OPERATORS or nested or any(node[_DOMAIN]):
                    raise ValueError(f"its network uses the operator {operator.decode('latin-1')}")


def _parsed(message: bytes) -> defaultdict[int, list[bytes]]:
    """Its messages and texts, by their field's number."""
    fields = defaultdict(list)
    try:
        for field in UnknownFieldSet(Empty.FromString(message)):
            if field.wire_type == _LENGTH_DELIMITED:
                fields[field.field_number].append(field.data)
    except DecodeError as error:
        raise ValueError("its network is not an ONNX graph, or is cut short") from error
    return fields
