"""The few calls that most programs need."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from PIL import Image

from ocr_core.batch.book import PageRanges
from ocr_core.batch.conversion import Conversion
from ocr_core.batch.guard import Guard
from ocr_core.batch.journal import Journal
from ocr_core.batch.ledger import Work
from ocr_core.batch.plan import plan
from ocr_core.batch.run import Progress, Run
from ocr_core.batch.targets import Target, choices_for
from ocr_core.choices import Choice
from ocr_core.cores import cores
from ocr_core.document import Document
from ocr_core.errors import InputError, UsageError
from ocr_core.inputs import Input, Joined
from ocr_core.io.pixels import picture_of
from ocr_core.io.sources import Source, naming
from ocr_core.pipeline import Pipeline
from ocr_core.recognizer import AUTO, Recognizer
from ocr_core.registry import Registry
from ocr_core.samples import Ink, Picture

Place: TypeAlias = str | os.PathLike[str]


def read(
    path_or_array: Any,
    recognizer: str | Path | Recognizer | Pipeline = AUTO,
    *,
    pages: Iterable[int] | None = None,
    **changes: Any,
) -> Document:
    """Read a file, a file's bytes, an array, a PIL image, a Picture or Ink.

    `recognizer` is a name, several as in "a+b", a TOML file or a loaded Pipeline. `changes` replace
    its `model` or any of its stages, as in `decode="best-path"`. `pages` count from 1.
    """
    pipeline = _pipeline(recognizer, changes)
    name = pipeline.name
    if not isinstance(path_or_array, bytes | str | os.PathLike):
        ready = isinstance(path_or_array, Picture | Ink)
        sample = path_or_array if ready else picture_of(path_or_array)
        return Document((pipeline.read(sample),), recognizer=name)
    source = _source(path_or_array)
    opened = Input(source, pipeline.registry)
    results = []
    for number in range(1, len(opened) + 1) if pages is None else pages:
        with naming(opened.label(number)):
            results.append(pipeline.read(opened.page(number), number))
    return Document(tuple(results), source.name, name)


def read_many(
    inputs: Place | Iterable[Place],
    recognizer: str | Path | Recognizer | Pipeline = AUTO,
    *,
    pages: str = "1-",
    jobs: int | None = None,
    progress: Progress | None = None,
    **changes: Any,
) -> Iterator[Document]:
    """A document for each file, and each one in a folder, read on all cores or on `jobs`.

    `pages` are ranges, as in "1-5,8". What can't be read is a page with an `error`.
    """
    pipeline = _pipeline(recognizer, changes)
    books = plan(_names(inputs), PageRanges(pages), pipeline.registry)
    with (
        closing(Run(books, pipeline)) as run,
        closing(run.results(jobs or cores(), progress)) as results,
    ):
        for book, document in run.documents(results):
            yield replace(document, pages=tuple(document.pages) or (run.failure_of(book),))


def convert(
    inputs: Place | Iterable[Place],
    to: Place,
    recognizer: str | Path | Recognizer | Pipeline = AUTO,
    *,
    format: str | None = None,
    pages: str = "1-",
    jobs: int | None = None,
    progress: Progress | None = None,
    force: bool = False,
    **changes: Any,
) -> list[str]:
    """As `horof read INPUTS --to TO`. Give the names of the pages that couldn't be read."""
    pipeline = _pipeline(recognizer, changes)
    targets = [_target(Path(to), format, pipeline.registry)]
    with closing(Guard(force)) as guard:
        job = Conversion(_names(inputs), PageRanges(pages), pipeline.registry, targets, guard)
        with (
            closing(Run(job.books, pipeline, Journal())) as run,
            closing(run.results(jobs or cores(), progress)) as results,
        ):
            job.write(run, results)
    if run.unwritten:
        raise run.unwritten[0]
    if len(run.failures) == run.pages:
        raise InputError(run.failure_of(job.books[0]).error if job.books else "there are no inputs")
    return run.failures


def write(
    document: Document,
    to: Place | BinaryIO,
    format: str | None = None,
    *,
    original: Any = None,
    force: bool = False,
) -> None:
    """To a file, in the format that its suffix says; or to a stream, in the `format` given.

    A format may have options, as in "docx:doubt=0.8". Pictures and PDFs are made from the file that
    was read; give what was read as `original` if it was no file, or has moved. A file that holds
    anything but an unchanged result of Horof's is replaced only with `force`.
    """
    registry = Registry.installed()
    opened = _original(document, original, registry)
    if isinstance(to, str | os.PathLike):
        target = _target(Path(to), format, registry)
        origins = [page.origin.source for page in document.pages if page.origin]
        # A joined document is named after the file that it was first written to.
        names = [
            *(origins or [document.source]),
            *([] if original is None else [opened.source.name]),
        ]
        with closing(Guard(force)) as guard:
            numbers = [page.number for page in document.pages]
            target.check(numbers, [Path(name) for name in names if name], guard)
            target.write(document, opened, guard, Work())
    else:
        writer = registry.build("writers", format or "txt")
        if writer.one_page and len(document.pages) != 1:
            raise UsageError(f"{format} makes a file for each page; give a file's name")
        writer.write(document, to, opened)


def _original(document: Document, given: Any, registry: Registry) -> Input:
    if given is None:
        origins = [page.origin for page in document.pages if page.origin]
        if origins and len(origins) == len(document.pages):
            places = [(Source.file(source), number) for source, number in origins]
            return Joined(document.source, places, registry)
        given = document.source or b""
    if not isinstance(given, bytes | str | os.PathLike):
        image = given if isinstance(given, Image.Image) else Image.fromarray(given)
        image.save(stream := io.BytesIO(), "PNG")
        given = stream.getvalue()
    return Input(_source(given), registry)


def _source(given: bytes | Place) -> Source:
    if isinstance(given, bytes):
        return Source("<bytes>", content=given)
    return Source.file(os.fspath(given))


def _target(path: Path, format: str | None, registry: Registry) -> Target:
    [choice] = choices_for([path], [Choice.parse(format)] if format else [], registry)
    return Target(path, registry.build("writers", choice))


def _names(inputs: Place | Iterable[Place]) -> list[str]:
    places = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
    return [os.fspath(place) for place in places]


def _pipeline(recognizer: str | Path | Recognizer | Pipeline, changes: dict[str, Any]) -> Pipeline:
    if isinstance(recognizer, Pipeline):
        if changes:
            raise TypeError("a loaded Pipeline can't be changed; give the changes to Pipeline.load")
        return recognizer
    if isinstance(recognizer, str) and not changes and not recognizer.lower().endswith(".toml"):
        return _shipped(recognizer)
    return Pipeline.load(recognizer, **changes)


@lru_cache(maxsize=4)
def _shipped(name: str) -> Pipeline:
    return Pipeline.load(name)
