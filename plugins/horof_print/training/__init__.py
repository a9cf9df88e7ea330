"""Training of line networks. Everything here needs the `train` extra."""

from horof_print.language import language_model
from horof_print.training.descent import descend, halved, has_bfloat16, load_weights
from horof_print.training.export import Graph, eight_bit
from horof_print.training.network import layer
from horof_print.training.real_lines import LabelledLine
from horof_print.training.recipe import rendering
from horof_print.training.self_labelling import labelled_once, labels_path

__all__ = [
    "Graph", "LabelledLine", "descend", "eight_bit", "halved", "has_bfloat16", "labelled_once",
    "labels_path", "language_model", "layer", "load_weights", "rendering",
]  # fmt: skip
