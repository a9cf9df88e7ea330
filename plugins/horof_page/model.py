"""The layout model: the networks that find lines, tell text from dirt, and group it."""

import re
from functools import cache, cached_property, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ocr_core import Array, Model, ModelError
from ocr_core.kit.models import open_network

SHIPPED = Path(__file__).parent / "models" / "layout.horof"
LOOKS = SHIPPED.with_name("looks.horof")
PARTS = ("network", "pieces", "columns")


class LayoutModel:
    def __init__(self, path: Path) -> None:
        self._model = Model.load(path)
        if not all(map(self._model.has, PARTS)):
            raise ModelError(f"{path}: not a layout model; make one with `horof train-layout`")

    @cached_property
    def finder(self) -> Any:
        try:
            return open_network(self._model.arrays["network/onnx"].tobytes())
        except ValueError as error:
            raise ModelError(f"{self._model.name}: a damaged model: {error}") from error

    @cached_property
    def pieces(self) -> dict[str, Array]:
        return self._weights("pieces")

    @cached_property
    def columns(self) -> dict[str, Array]:
        return self._weights("columns")

    @cached_property
    def legibility(self) -> dict[str, Array]:
        """The shipped one serves a model that has none of its own."""
        return self._weights("legibility") or layout_model()._weights("legibility")

    def _weights(self, part: str) -> dict[str, Array]:
        return {name: array.astype(np.float32) for name, array in self._model.part(part).items()}


@cache
def looks_network() -> Any:
    return open_network(Model.load(LOOKS).arrays["network/onnx"].tobytes())


@lru_cache(maxsize=2)
def layout_model(path: str = "") -> LayoutModel:
    """The shipped one, unless a file is named. A plugin names its own as horof_NAME:FILE."""
    package, _, name = path.partition(":")
    if re.fullmatch(r"horof_\w+", package) and (spec := find_spec(package)) and spec.origin:
        return LayoutModel(Path(spec.origin).parent / name)
    return LayoutModel(Path(path).expanduser() if path else SHIPPED)
