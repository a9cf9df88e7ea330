"""The one call that most programs need."""

import os
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

from ocr_core.document import Document
from ocr_core.inputs import Input, Source, naming
from ocr_core.pipeline import Pipeline
from ocr_core.pixels import picture_of
from ocr_core.recognizer import DEFAULT_RECOGNIZER, Recognizer
from ocr_core.samples import Ink, Picture


def read(
    path_or_array: Any,
    recognizer: str | Path | Recognizer | Pipeline = DEFAULT_RECOGNIZER,
    *,
    pages: Iterable[int] | None = None,
    **changes: Any,
) -> Document:
    """Read a file, a file's bytes, an array, a PIL image, a Picture or Ink.

    `recognizer` is a name, a TOML file or a loaded Pipeline. `changes` replace its `model` or any
    of its stages, as in `decode="best-path"`. `pages` count from 1.
    """
    if isinstance(recognizer, Pipeline):
        if changes:
            raise TypeError("a loaded Pipeline can't be changed; give the changes to Pipeline.load")
        pipeline = recognizer
    elif isinstance(recognizer, str) and not changes and not recognizer.lower().endswith(".toml"):
        pipeline = _shipped(recognizer)
    else:
        pipeline = Pipeline.load(recognizer, **changes)
    name = pipeline.recognizer.name
    if isinstance(path_or_array, bytes):
        source = Source("<bytes>", content=path_or_array)
    elif isinstance(path_or_array, str | os.PathLike):
        source = Source.file(os.fspath(path_or_array))
    else:
        ready = isinstance(path_or_array, Picture | Ink)
        sample = path_or_array if ready else picture_of(path_or_array)
        return Document((pipeline.read(sample),), recognizer=name)
    opened = Input(source, pipeline.registry)
    results = []
    for number in range(1, len(opened) + 1) if pages is None else pages:
        with naming(opened.label(number)):
            results.append(pipeline.read(opened.page(number), number))
    return Document(tuple(results), source.name, name)


@lru_cache(maxsize=4)
def _shipped(name: str) -> Pipeline:
    return Pipeline.load(name)
