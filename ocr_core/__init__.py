"""Horof: plugin-based OCR on hidden Markov models. `read` is the way in.

The names in `__all__` are the public interface. Each is imported when first used, so that the
command starts at once and can set its thread counts before numpy loads.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ocr_core.api import convert, read, read_many, write
    from ocr_core.choices import Choice
    from ocr_core.document import Document
    from ocr_core.document.page import (
        Block,
        Box,
        Cell,
        Line,
        Look,
        Origin,
        Page,
        Polygon,
        Role,
        Rule,
        Table,
        Word,
    )
    from ocr_core.errors import (
        HorofError,
        InputError,
        ModelError,
        OutputError,
        PluginError,
        UnwritableText,
        UsageError,
    )
    from ocr_core.hmm.states import States, UnitModel, WeightedFrames
    from ocr_core.hookspecs import Register, hookimpl
    from ocr_core.inputs import Input
    from ocr_core.io.sources import Source
    from ocr_core.models.model import Model
    from ocr_core.pipeline import Pipeline
    from ocr_core.reading.confidence import Legibility
    from ocr_core.recognizer import AUTO, Recognizer
    from ocr_core.registry import Registry
    from ocr_core.samples import Array, Ink, Kind, Picture, Region, Sample
    from ocr_core.scripts import Script
    from ocr_core.stages import (
        Arrangement,
        LineWord,
        Match,
        Reading,
        RegionReader,
        Rival,
        Scorer,
        Search,
        Span,
    )
    from ocr_core.training.run import Training

__all__ = [
    "AUTO", "Arrangement", "Array", "Block", "Box", "Cell", "Choice", "Document", "HorofError",
    "Ink", "Input", "InputError", "Kind", "Legibility", "Line", "LineWord", "Look", "Match",
    "Model", "ModelError", "Origin", "OutputError", "Page", "Picture", "Pipeline", "PluginError",
    "Polygon", "Reading", "Recognizer", "Region", "RegionReader", "Register", "Registry", "Rival",
    "Role", "Rule", "Sample", "Scorer", "Script", "Search", "Source", "Span", "States", "Table",
    "Training", "UnitModel", "UnwritableText", "UsageError", "WeightedFrames", "Word", "convert",
    "hookimpl", "read", "read_many", "write",
]  # fmt: skip

_HOMES = (
    "errors", "hookspecs", "choices", "recognizer", "scripts", "stages", "registry",
    "io.sources", "document.page", "document", "samples", "hmm.states", "models.model",
    "inputs", "pipeline", "reading.confidence", "api", "training.run",
)  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home in _HOMES if name in __all__ else ():
            if name in (found := vars(import_module(f"ocr_core.{home}"))):
                return found[name]
        raise AttributeError(f"module 'ocr_core' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __all__
