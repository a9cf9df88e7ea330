"""The hooks. They only register: each calls `register(name, thing)` for what its plugin offers.

They run once in each process. `thing` may be a string "module:attribute", which is imported when
it is first used. If a hook raises, its plugin is reported and left out.
"""

from collections.abc import Callable
from typing import TypeAlias

import pluggy

hookspec = pluggy.HookspecMarker("horof")
hookimpl = pluggy.HookimplMarker("horof")

Register: TypeAlias = Callable[[str, object], None]


@hookspec
def register_preprocessors(register: Register) -> None:
    """Classes that fulfil Preprocessor."""


@hookspec
def register_segmenters(register: Register) -> None:
    """Classes that fulfil Segmenter."""


@hookspec
def register_features(register: Register) -> None:
    """Classes that fulfil FeatureExtractor."""


@hookspec
def register_emissions(register: Register) -> None:
    """Classes that fulfil EmissionModel."""


@hookspec
def register_decoders(register: Register) -> None:
    """Classes that fulfil Decoder."""


@hookspec
def register_line_readers(register: Register) -> None:
    """Classes that fulfil LineReader."""


@hookspec
def register_scripts(register: Register) -> None:
    """Objects that fulfil Script."""


@hookspec
def register_recognizers(register: Register) -> None:
    """Recognizer objects."""


@hookspec
def register_readers(register: Register) -> None:
    """Classes that fulfil Reader."""


@hookspec
def register_writers(register: Register) -> None:
    """Classes that fulfil Writer."""
