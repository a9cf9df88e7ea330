"""Turns what decoders matched into a page: words with their text and their place in the input."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ocr_core.document import Alternative, Block, Box, Line, Page, Part, Polygon, Word
from ocr_core.samples import Array, Picture, Region, Sample
from ocr_core.stages import Match, Script

DOUBTFUL_PAGE = 0.6  # mean confidence, below which the page gets a warning
DOUBTFUL_PAGE_UNITS = 40  # on at least this much text
SYLLABLE_UNITS = 4
LETTER_FRAMES = 6  # a unit is matched within about this many frames of its ink
SHORT_REGION_UNITS = 4  # dirt passes for a letter or two more easily than for a line


class Reading(NamedTuple):
    region: Region
    matches: Sequence[Match]
    frames: int


def slenderness(region: Region) -> float:
    """Length over height."""
    length = np.hypot(*(region.top[-1] - region.top[0]))
    return float(length / max(np.hypot(*(region.bottom[0] - region.top[0])), 1))


class Legibility(NamedTuple):
    """How well some regions read, and how many units that rests on."""

    confidence: float
    units: int

    @classmethod
    def of(cls, readings: Sequence[Reading]) -> "Legibility":
        """One doubtful unit makes a whole word doubtful, so words are judged by the syllable."""
        words = [(len(m.spans), m.confidence) for reading in readings for m in reading.matches]
        units = sum(length for length, _ in words)
        total = sum(length * value ** min(1, SYLLABLE_UNITS / length) for length, value in words)
        return cls(total / max(units, 1), units)


def page(
    sample: Sample, number: int, readings: Sequence[Reading], script: Script, legibility: Legibility
) -> Page:
    size = sample.input_size
    blocks = []
    for _, block in groupby(readings, lambda reading: reading.region.block):
        rows = groupby(block, lambda reading: reading.region.line)
        lines = [_line(_row_words(list(row), script, size)) for _, row in rows]
        if found := tuple(filter(None, lines)):
            blocks.append(Block(found))
    warnings = []
    if legibility.confidence < DOUBTFUL_PAGE and legibility.units >= DOUBTFUL_PAGE_UNITS:
        warnings.append(
            f"little of it reads as {script.name}: it may be in another script, "
            "handwritten or too poor a copy"
        )
    dpi = sample.dpi if isinstance(sample, Picture) else None
    return Page(tuple(blocks), *size, number, dpi, tuple(warnings))


def text_among(readings: Sequence[Reading], min_confidence: float) -> list[Reading]:
    """Without pictures and dirt. A region in a row with text has the benefit of the doubt."""
    rows = {(r.region.block, r.region.line) for r in readings if _is_text(r, min_confidence)}
    in_rows = (r for r in readings if (r.region.block, r.region.line) in rows)
    text = [r for r in in_rows if _is_text(r, 0.25 * min_confidence) or Legibility.of([r])[0] > 0.8]
    # Among enough dirt, a few specks pass for letters.
    by_chance = min_confidence and Legibility.of(text).units < (len(readings) - len(text)) / 10
    return [] if by_chance else text


def _is_text(reading: Reading, min_confidence: float) -> bool:
    confidence, units = Legibility.of([reading])
    if not min_confidence:
        return units > 0
    if units < SHORT_REGION_UNITS:
        min_confidence *= 1.5
    letters = (span.unit for match in reading.matches for span in match.spans)
    return confidence >= min_confidence and any(unit[0].isalnum() for unit in letters)


def _line(words: list[Word]) -> Line | None:
    if not words:
        return None
    tops = [corner for word in words for corner in word.polygon[:2]]
    bottoms = [corner for word in words[::-1] for corner in word.polygon[2:]]
    return Line(tuple(words), (*tops, *bottoms))


def _row_words(readings: list[Reading], script: Script, size: tuple[int, int]) -> list[Word]:
    """A word that was written as separate glyphs is put together from all their units."""
    found: list[tuple[Word, list[str]]] = []
    for reading in readings:
        for index, (word, units) in enumerate(_words(reading, script, size)):
            if found and reading.region.continues and not index:
                start, units = found[-1][0], found.pop()[1] + units
                left, top, right, bottom = Box.around(start.polygon + word.polygon)
                polygon = (left, top), (right, top), (right, bottom), (left, bottom)
                word = Word(script.decode(units), polygon, start.confidence * word.confidence)
            found.append((word, units))
    return [word for word, _ in found if word.text]


def _words(
    reading: Reading, script: Script, size: tuple[int, int]
) -> Iterator[tuple[Word, list[str]]]:
    region, matches, frames = reading
    for match, polygon in zip(matches, _polygons(region, word_extents(reading), size), strict=True):
        text = script.decode(units := [span.unit for span in match.spans])
        others: dict[str, float] = {}
        for rival in match.rivals:
            others.setdefault(script.decode(rival.units), round(rival.confidence, 4))
        alternatives = tuple(Alternative(t, c) for t, c in others.items() if t and t != text)
        parts: tuple[Part, ...] = ()
        if match.aligned and isinstance(region.sample, Picture):
            shares = np.array([span[1:] for span in match.spans]) / frames
            boxes = map(Box.around, _polygons(region, shares, size))
            parts = tuple(map(Part, (span.unit for span in match.spans), boxes))
        yield Word(text, polygon, round(match.confidence, 4), alternatives, parts), units


def word_extents(reading: Reading) -> Array:
    """(words, 2) as shares of the region's length. Words end at the gaps in the ink."""
    region, matches, frames = reading
    gaps = [] if region.gaps is None else region.gaps.tolist()
    edges = [next((end for start, end in gaps if start <= 0), 0.0)]
    for before, after in pairwise(matches):
        edges += _space_between(before, after, gaps, frames)
    edges.append(next((start for start, end in gaps if end >= 1), 1.0))
    return np.maximum.accumulate(edges).reshape(-1, 2)


def _space_between(
    before: Match, after: Match, gaps: list[list[float]], frames: int
) -> list[float]:
    """The wide gap nearest to where the space was matched; with it, any others in a long blank."""
    last, first = before.spans[-1], after.spans[0]
    low, space, high = last.start / frames, (last.end + 0.5) / frames, (first.start + 1) / frames
    between = [(start, end) for start, end in gaps if end > low and start < high]
    if not between:
        return [space, space]
    start, end = max(
        between, key=lambda gap: gap[1] - gap[0] - 2 * max(gap[0] - space, space - gap[1], 0)
    )
    clear = LETTER_FRAMES / frames
    wide = [
        (s, e)
        for s, e in between
        if e - s > 0.6 * (end - start) and e > low + clear and s < high - clear
    ]
    return [min([start, *(s for s, _ in wide)]), max([end, *(e for _, e in wide)])]


def _polygons(region: Region, extents: Array, size: tuple[int, int]) -> list[Polygon]:
    top, bottom = (edge.reshape(-1, 2, 2) for edge in region.edges_at(extents.ravel()))
    corners = np.concatenate([top, bottom[:, ::-1]], axis=1).round()
    if isinstance(region.sample, Picture):
        corners = corners.clip(0, size)
    return [tuple(map(tuple, quad)) for quad in corners.astype(int).tolist()]
