"""For recipes."""

from ocr_core.training.datasets import Example, load_examples
from ocr_core.training.evaluation import Errors
from ocr_core.training.run import check_output, needing_train_extra

__all__ = [
    "Errors", "Example", "check_output", "load_examples", "needing_train_extra",
]  # fmt: skip
