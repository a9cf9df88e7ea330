"""Training lines from real pages and their transcriptions."""

import logging
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from horof_hmm.search.forced import align
from ocr_core import Array, InputError, Pipeline, Reading, Region, States, UnwritableText
from ocr_core.kit.training import Example

log = logging.getLogger(__name__)

WORST_SCORE = -9.0  # nats; a floor, so that one wrong word can't drag the alignment away
MAX_MISMATCH = 0.4  # share of units in which a line's reading may differ from its text
MAX_CELLS = 1_500_000_000  # frames × units of one alignment


class LabelledLine(NamedTuple):
    region: Region
    units: list[str]


def columns_by_unit(states: States) -> dict[str, int]:
    """The column of scores for each unit, in the blank-separated topology."""
    return dict(zip(states.units, states.column[1:].tolist(), strict=True))


def transcribed_lines(
    examples: Sequence[Example], pipeline: Pipeline, needed: bool = True
) -> list[LabelledLine]:
    """The lines of pages or line images, each with its part of the transcription."""
    lines = []
    for example in examples:
        pages = example.samples(pipeline.registry)
        readings = [r for page in pages for r in pipeline.readings(page)]
        units = _writable(example, pipeline)
        found = list(_aligned(readings, units, pipeline)) if readings and units else []
        if 2 * sum(len(line.units) for line in found) <= len(units):
            log.warning("%s: its text doesn't align with the image; left out", example.path)
            continue
        if len(found) < len(readings):
            missed = len(readings) - len(found)
            log.warning(
                "%s: %d of %d lines don't align; left out", example.path, missed, len(readings)
            )
        lines += found
    if needed and not lines:
        raise InputError("none of the transcriptions aligns with its image")
    return lines


def _way(pipeline: Pipeline) -> int:
    return -1 if pipeline.front.script.direction == "rtl" else 1


def _writable(example: Example, pipeline: Pipeline) -> list[str]:
    """The text's units, the way it runs. A word that can't be written spoils its line, as ""."""
    known, units = set(pipeline.model.states.units), []
    for word in pipeline.front.script.normalise(example.text).split():
        try:
            drawn = pipeline.front.script.encode(word)
        except UnwritableText as error:
            log.warning("%s: %s: %s", example.path, word, error)
            drawn = [""]
        units += [" ", *(unit if unit in known else "" for unit in drawn[:: _way(pipeline)])]
    return units[1:]


def _aligned(
    readings: Sequence[Reading], units: list[str], pipeline: Pipeline
) -> Iterator[LabelledLine]:
    column = columns_by_unit(pipeline.model.states)
    columns = np.array([column.get(unit, column[" "]) for unit in units])
    line_end = np.full((1, max(column.values()) + 1), -np.inf, np.float32)
    line_end[0, [0, column[" "]]] = 0  # a space, unless a word was hyphenated
    way, extract = _way(pipeline), pipeline.front.features.extract
    own = [pipeline.score(extract(reading.region))[::way] for reading in readings]
    scores = np.concatenate([part for line in own for part in (line.clip(WORST_SCORE), line_end)])
    if len(scores) * 2 * len(units) > MAX_CELLS:
        raise InputError("a transcription is too long to align at once; give one for each page")
    path = align(scores, columns.tolist())
    if path is None:
        return
    ends = np.cumsum([len(line) + 1 for line in own])
    for reading, line, end in zip(readings, own, ends, strict=True):
        shown = path[end - len(line) - 1 : end - 1]
        text = _stripped([units[i] for i in np.unique(shown[shown >= 0])[::way]])
        read = _stripped([u for match in reading.matches for u in (*match.units, " ")])
        close = Levenshtein.normalized_distance(text, read) <= MAX_MISMATCH
        if (
            text
            and "" not in text
            and close
            and not _has_stray_word(shown, line, columns, column[" "])
        ):
            yield LabelledLine(reading.region, text)


def _stripped(units: list[str]) -> list[str]:
    return units[units[:1] == [" "] : len(units) - (units[-1:] == [" "])]


def _has_stray_word(shown: Array, scores: Array, columns: Array, space: int) -> bool:
    """Text that the image lacks is squeezed in somewhere, where none of its units is seen."""
    frames = np.flatnonzero(shown >= 0)
    shown_columns = columns[shown[frames]]
    pairs = zip(shown_columns == space, scores[frames, shown_columns], strict=True)
    words = (
        [score for _, score in word] for gap, word in groupby(pairs, lambda p: p[0]) if not gap
    )
    return any(len(word) > 2 and np.median(word) <= WORST_SCORE for word in words)
