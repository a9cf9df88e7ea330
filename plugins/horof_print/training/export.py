"""A trained network as an ONNX graph with 8-bit weights and activations."""

import logging
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper
from torch import nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

from horof_print.training.network import LineNetwork
from ocr_core import Array
from ocr_core.kit.models import runtime

quantization = runtime("onnxruntime.quantization")

LEAST_ODDS = 20.0  # nats below the blank


def fused(layer: nn.Module) -> Any:
    """A layer's last convolution, with any batch normalisation folded in."""
    parts: list[Any] = list(layer.children())
    return fuse_conv_bn_eval(*parts[:2]) if isinstance(parts[1], nn.BatchNorm2d) else parts[-2]


class Graph:
    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.weights: list[TensorProto] = []

    def add(self, operator: str, *inputs: str | Array, **attributes: Any) -> str:
        """Add a node, and give the name of its output."""
        name = f"{operator}{len(self.nodes)}"
        names = [each if isinstance(each, str) else f"{name}.{i}" for i, each in enumerate(inputs)]
        for each, own_name in zip(inputs, names, strict=True):
            if not isinstance(each, str):
                self.weights.append(numpy_helper.from_array(each, own_name))
        self.nodes.append(helper.make_node(operator, names, [name], name, **attributes))
        return name

    def convolution(self, source: str, layer: Any) -> str:
        weight, bias = (
            np.ascontiguousarray(p.detach().numpy()) for p in (layer.weight, layer.bias)
        )
        shape = {"strides": layer.stride, "pads": layer.padding * 2, "dilations": layer.dilation}
        return self.add("Conv", source, weight, bias, **shape)

    def layer(self, source: str, layer: nn.Module) -> str:
        *narrowing, _ = (part for part in layer.children() if isinstance(part, nn.Conv2d))
        for convolution in *narrowing, fused(layer):
            source = self.convolution(source, convolution)
        return self.add("Relu", source)

    def stem(self, source: str, layer: nn.Module) -> str:
        """The same 6 × 6 filters of stride 2, as 3 × 3 on four channels, which runs faster."""
        whole = fused(layer)
        weight = whole.weight.detach().numpy().reshape(-1, 3, 2, 3, 2).transpose(0, 2, 4, 1, 3)
        blocks = self.add("SpaceToDepth", source, blocksize=2)
        arrays = weight.reshape(-1, 4, 3, 3), whole.bias.detach().numpy()
        return self.add("Relu", self.add("Conv", blocks, *arrays, pads=[1] * 4))

    def odds(self, source: str, states: Any) -> str:
        """Logits against the blank's, with a floor, which hardly changes their softmax.

        As trained they drift together over hundreds of nats, and 8 bits would give steps of three.
        """
        weight, bias = (p.detach().numpy() for p in (states.weight, states.bias))
        relative = weight - weight[0], bias - bias[0] + LEAST_ODDS
        return self.add("Relu", self.add("Conv", source, *relative))

    def model(self, shapes: dict[str, list[Any]]) -> onnx.ModelProto:
        """`shapes` are those of the input and of the output, by their names."""
        ends = [[helper.make_tensor_value_info(n, TensorProto.FLOAT, s)] for n, s in shapes.items()]
        return helper.make_model(
            helper.make_graph(self.nodes, next(iter(shapes)), ends[0], ends[1], self.weights),
            opset_imports=[helper.make_opsetid("", 17)],
            ir_version=8,
        )


def float_graph(network: LineNetwork, height: int) -> onnx.ModelProto:
    graph, (stem, *layers) = Graph(), network.eval().shapes
    frames = graph.stem("lines", stem)
    for layer in layers:
        frames = graph.layer(frames, layer)
    for layer in network.context:
        frames = graph.add("Add", frames, graph.layer(frames, layer))
    logits = graph.add("Transpose", graph.odds(frames, network.states), perm=[0, 2, 3, 1])
    scores = graph.add("LogSoftmax", graph.add("Squeeze", logits, np.array([1])), axis=2)
    return graph.model(
        {"lines": [1, 1, height, "width"], scores: [1, "frames", network.states.out_channels]}
    )


class _Calibration:
    def __init__(self, name: str, images: Iterable[Array]) -> None:
        self._name, self._images = name, iter(images)

    def get_next(self) -> dict[str, Array] | None:
        image = next(self._images, None)
        return None if image is None else {self._name: np.ascontiguousarray(image)[None, None]}


def quantised(network: LineNetwork, lines: Sequence[Array]) -> Array:
    """The graph's bytes. Its activations' ranges come from the lines: each (width, height)."""
    return eight_bit(float_graph(network, lines[0].shape[1]), (line.T for line in lines))


def eight_bit(graph: onnx.ModelProto, images: Iterable[Array], exact: Sequence[str] = ()) -> Array:
    """The bytes of a graph, calibrated on the images. The nodes named in `exact` stay floats."""
    with tempfile.TemporaryDirectory() as folder:
        plain, small = Path(folder, "float.onnx"), Path(folder, "int8.onnx")
        onnx.save(graph, plain)
        logging.disable(logging.WARNING)  # it advises a step that this graph doesn't need
        try:
            quantization.quantize_static(
                plain,
                small,
                _Calibration(graph.graph.input[0].name, images),
                nodes_to_exclude=list(exact),
                op_types_to_quantize=["Conv", "Relu", "Add", "Resize"],
                per_channel=True,
                # Without VNNI, x86 sums pairs of products in 16 bits; 7-bit weights can't overflow.
                reduce_range=True,
                activation_type=quantization.QuantType.QUInt8,
                weight_type=quantization.QuantType.QInt8,
                extra_options={"CalibMovingAverage": True, "CalibMovingAverageConstant": 0.05},
            )
        finally:
            logging.disable(logging.NOTSET)
        return np.frombuffer(small.read_bytes(), np.uint8)
