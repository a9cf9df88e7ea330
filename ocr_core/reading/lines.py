"""Turns the words that a line reader gives into readings, as a decoder's would be."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

from ocr_core.recognizer import Recognizer
from ocr_core.recognizers.faults import broken_promise, list_of
from ocr_core.samples import Region
from ocr_core.scripts import Script
from ocr_core.stages import LineReader, LineWord, Match, Reading, Span

FRAMES_PER_HEIGHT = 10  # about what a network has


class _AlreadyText:
    """A script for units that are characters in logical order, whichever they are."""

    def __init__(self, script: Script) -> None:
        self._script = script

    def __getattr__(self, name: str) -> Any:
        return getattr(self._script, name)

    def decode(self, units: Sequence[str]) -> str:
        return unicodedata.normalize("NFC", "".join(units))


def read_lines(
    reader: LineReader, regions: Sequence[Region], recognizer: Recognizer, script: Script
) -> Iterator[Reading]:
    lines = list(reader.read_all(regions)) if regions else []
    if len(lines) != len(regions):
        raise broken_promise(reader, lines, "a list of words for each region")
    as_text: Any = _AlreadyText(script)
    for region, line in zip(regions, lines, strict=True):
        words = [word for word in list_of(LineWord, line, reader) if word.text.strip()]
        frames = max(round(FRAMES_PER_HEIGHT * region.slenderness), 1)
        extents = zip(words, _extents(words), strict=True)
        matches = [_match(word, start * frames, end * frames) for word, (start, end) in extents]
        yield Reading(region, matches, frames, recognizer, as_text)


def _extents(words: Sequence[LineWord]) -> Iterator[tuple[float, float]]:
    """Words that don't say where they are share the line by their lengths."""
    edges = list(accumulate((len(word.text) + 1 for word in words), initial=0))
    for word, (start, end) in zip(words, pairwise(edges), strict=True):
        yield word.extent or (start / (edges[-1] - 1), (end - 1) / (edges[-1] - 1))


def _match(word: LineWord, start: float, end: float) -> Match:
    text = word.text.strip()
    edges = [int(start + (end - start) * place / len(text)) for place in range(len(text) + 1)]
    return Match(tuple(map(Span, text, edges, edges[1:])), min(max(word.confidence, 0), 1))
