"""Training lines from pages that have no transcription: the words that a model is sure of."""

import math
import unicodedata
import zipfile
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import compress, groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from horof_print.training.real_lines import LabelledLine, columns_by_unit
from ocr_core import (
    Array,
    Input,
    InputError,
    Legibility,
    Match,
    Picture,
    Pipeline,
    Reading,
    Region,
    Registry,
    Sample,
    Script,
    Training,
    UsageError,
)
from ocr_core.kit.batches import Book, PageRanges, plan
from ocr_core.kit.files import replacing
from ocr_core.kit.results import word_extents
from ocr_core.scripts import is_letter, plain_text

# Labels gain from a stronger language model than reading would want.
DECODE = "beam:weight=0.7,bonus=1.5,doubt=10.0,margin=12.0,width=12"
SHORTEST_KNOWN = 4  # units; a shorter word is in the text by chance
TRACE = 0.01  # the probability from which a mark that wasn't read may be there all the same
MAX_WORDS, MAX_HEIGHTS = 5, 10  # in a strip, and in the length of one that has no text
SPARES = slice(11, None, 12)  # every twelfth file

_ALIKE = {"'": "’", "‘": "’", '"': "”", "“": "”", "—": "-", "–": "-", ":": "ঃ", "|": "।"}

Shelf = list[list[LabelledLine]]  # the lines of each input file


class Trust(NamedTuple):
    """What a word needs to label itself."""

    line: float = 0.6  # the confidence of its line
    word: float = 0.85  # its own
    known_word: float = 0.3  # or this, if the text has it
    longest_unit: int = 13  # frames; where a unit lasts longer, ink may have been passed over
    minds_marks: bool = True  # no trace of a mark that wasn't read


IN_PRINT = Trust()


def labelled_once(
    training: Training,
    folder: Path,
    teacher: Pipeline,
    known: Collection[str],
    trust: Trust = IN_PRINT,
    *,
    spare_some: bool = False,
) -> Shelf:
    """The files that it is to spare are those of `labelled_spares`."""
    if labels_path(training).exists():
        return load_shelf(labels_path(training))
    books = _books(folder, training.registry)
    if spare_some:
        del books[SPARES]
    if not (shelf := _labelled(books, teacher, known, training.report, trust)):
        raise UsageError(f"{folder}: the model reads none of it with confidence")
    save_shelf(shelf, labels_path(training))
    return shelf


def labelled_spares(training: Training, folder: Path, known: Collection[str]) -> Shelf:
    """Whole files, so that confidence is fitted on faces that are new to the network."""
    books = _books(folder, training.registry)[SPARES]
    return _labelled(books, training.teacher(), known, training.report, IN_PRINT)


def labels_path(training: Training) -> Path:
    """They are kept while it trains, since labelling again would make resuming slow."""
    return training.checkpoint.with_suffix(".lines")


def _labelled(
    books: Sequence[Book],
    teacher: Pipeline,
    known: Collection[str],
    report: Callable[[float, str], None],
    trust: Trust,
) -> Shelf:
    """Runs of words that the model is sure of, or fairly sure of and has seen in text."""
    pipeline = Pipeline(replace(teacher.recognizer, decode=DECODE), teacher.model, teacher.registry)
    shelf = []
    for pages in _pages(books, pipeline.registry, report):
        readings = (reading for page in pages for reading in pipeline.readings(page))
        legible = (r for r in readings if Legibility.of([r]).confidence > trust.line)
        shelf.append([run for r in legible for run in _sure_runs(r, pipeline, known, trust)])
    return [lines for lines in shelf if lines]


def unlabelled_strips(folder: Path, training: Training) -> Shelf:
    """All that is cut from the pages, legible or not, in short lengths and without any text."""
    books = _books(folder, training.registry)
    del books[SPARES]
    shelf = [
        [
            LabelledLine(Region.whole(Picture(part.copy()), region.spread), [])
            for page in pages
            for region in next(training.front.layouts(page))
            for part in _lengths(region.picture.pixels)
        ]
        for pages in _pages(books, training.registry, training.report)
    ]
    if not any(shelf):
        raise UsageError(f"{folder}: no lines were found in it")
    return [lines for lines in shelf if lines]


def _lengths(strip: Array) -> list[Array]:
    height, width = strip.shape
    return np.array_split(strip, -(-width // (MAX_HEIGHTS * height)), axis=1)


def _books(folder: Path, registry: Registry) -> list[Book]:
    books = list(plan([str(folder)], PageRanges(), registry))
    for book in books:
        if book.error:
            raise InputError(book.error)
    return books


def _pages(
    books: Sequence[Book], registry: Registry, report: Callable[[float, str], None]
) -> Iterator[Iterator[Sample]]:
    """Those of each file."""
    for index, book in enumerate(books):
        report(index / len(books), f"reading {book.source.name}")
        yield map(Input(book.source, registry).page, book.numbers)


def _is_sure(match: Match, script: Script, known: Collection[str], trust: Trust) -> bool:
    units = [span.unit for span in match.spans]
    letters = list(filter(is_letter, units))
    is_known = len(letters) >= SHORTEST_KNOWN and plain_text(script, letters) in known
    whole = all(span.end - span.start <= trust.longest_unit for span in match.spans)
    return whole and match.confidence >= (trust.known_word if is_known else trust.word)


def _may_lack_a_mark(reading: Reading, pipeline: Pipeline) -> Iterator[bool]:
    """For each word. A label without a mark that is there teaches the network to overlook it."""
    columns = columns_by_unit(pipeline.model.states)
    marks = [unit for unit in columns if _is_slight(unit)]
    scores = pipeline.score(pipeline.front.features.extract(reading.region))
    seen = scores[:, [columns[mark] for mark in marks]] > math.log(TRACE)
    ends = [*(match.spans[0].start for match in reading.matches[1:]), len(scores)]
    for match, end in zip(reading.matches, ends, strict=True):
        traced = compress(marks, seen[max(0, match.spans[0].start - 2) : end - 1].any(axis=0))
        own = {_ALIKE.get(span.unit, span.unit) for span in match.spans}
        yield any(_ALIKE.get(mark, mark) not in own for mark in traced)


def _is_slight(unit: str) -> bool:
    """A virama, a reph, a candrabindu or punctuation, which a language model easily overrules."""
    is_punctuation = unicodedata.category(unit[-1])[0] == "P"
    return is_punctuation or unicodedata.name(unit[-1], "").endswith(("VIRAMA", "CANDRABINDU"))


def _sure_runs(
    reading: Reading, pipeline: Pipeline, known: Collection[str], trust: Trust
) -> Iterator[LabelledLine]:
    region, matches = reading.region, reading.matches
    sure = [
        _is_sure(match, pipeline.front.script, known, trust) and not (lacking and trust.minds_marks)
        for match, lacking in zip(matches, _may_lack_a_mark(reading, pipeline), strict=True)
    ]
    for index, match in enumerate(matches):
        last_end = matches[index - 1].spans[-1].end if index else 0
        if match.spans[0].start - last_end > trust.longest_unit:
            sure[index] = sure[max(0, index - 1)] = False
    pixels = region.picture.pixels
    extents = word_extents(reading) * pixels.shape[1]
    cuts = np.r_[0, (extents[:-1, 1] + extents[1:, 0]) / 2, pixels.shape[1]].round().astype(int)
    for is_sure, group in groupby(range(len(matches)), sure.__getitem__):
        indices = list(group)
        for run in np.array_split(indices, -(-len(indices) // MAX_WORDS)) if is_sure else ():
            strip = Picture(pixels[:, cuts[run[0]] : cuts[run[-1] + 1]].copy())
            if strip.size[0] > strip.size[1] / 2:
                units = [u for i in run for u in (" ", *matches[i].units)][1:]
                yield LabelledLine(Region.whole(strip, region.spread), units)


def save_shelf(shelf: Shelf, path: Path) -> None:
    lines = [line for lines in shelf for line in lines]
    strips = [line.region.picture.pixels for line in lines]
    with replacing(path) as stream:
        np.savez(
            stream,
            allow_pickle=False,
            counts=[len(lines) for lines in shelf],
            pixels=np.concatenate([strip.ravel() for strip in strips]),
            shapes=[strip.shape for strip in strips],
            spreads=[line.region.spread or (0, 0) for line in lines],
            units=["\n".join(line.units) for line in lines],
        )


def load_shelf(path: Path) -> Shelf:
    try:
        with np.load(path, allow_pickle=False) as stored:
            shapes, counts = stored["shapes"], stored["counts"]
            strips = np.split(stored["pixels"], shapes.prod(axis=1).cumsum()[:-1])
            facts: Sequence[tuple[list[float], str]] = list(
                zip(stored["spreads"].tolist(), stored["units"].tolist(), strict=True)
            )
        lines = [
            LabelledLine(
                Region.whole(Picture(strip.reshape(shape)), (centre, spread) if spread else None),
                units.split("\n"),
            )
            for strip, shape, ((centre, spread), units) in zip(strips, shapes, facts, strict=True)
        ]
    except (OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: not the lines of this training; remove it") from error
    return [lines[end - count : end] for count, end in zip(counts, counts.cumsum(), strict=True)]
