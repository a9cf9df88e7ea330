"""Opens an ONNX graph, and refuses one that could do more than arithmetic on its own weights.

It walks the protobuf's fields itself, since reading must not need the onnx package.
"""

import os
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from typing import Any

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
    model = _parsed(memoryview(content))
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
            for operator in map(bytes, node[_OP_TYPE]):
                if operator not in _OPERATORS or nested or any(node[_DOMAIN]):
                    raise ValueError(f"its network uses the operator {operator.decode('latin-1')}")


def _parsed(message: memoryview) -> defaultdict[int, list[memoryview]]:
    fields = defaultdict(list)
    for number, value in _fields(message):
        fields[number].append(value)
    return fields


def _fields(message: memoryview) -> Iterator[tuple[int, memoryview]]:
    """The length-delimited fields."""
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        if key & 7 in (0, 2):
            size, at = _varint(message, at)
            if key & 7:
                yield key >> 3, message[at : at + size]
                at += size
        elif key & 7 in (1, 5):
            at += 8 if key & 7 == 1 else 4
        else:
            raise ValueError("its network is not an ONNX graph")


def _varint(message: memoryview, at: int) -> tuple[int, int]:
    if at < len(message) and message[at] < 0x80:
        return message[at], at + 1
    value = 0
    for length, byte in enumerate(message[at : at + 10]):
        value |= (byte & 0x7F) << (7 * length)
        if byte < 0x80:
            return value, at + length + 1
    raise ValueError("its network is cut short")
