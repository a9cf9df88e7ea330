"""Turns what decoders matched into a page: words with their text and their place in the input."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ocr_core.document import Alternative, Block, Box, Line, Page, Part, Polygon, Word, line_of
from ocr_core.legibility import DOUBTFUL_PAGE, Legibility, Reading, is_foreign
from ocr_core.marks import marked_text, plain_text, unmarked
from ocr_core.moved import found_in
from ocr_core.omissions import passed_over
from ocr_core.placing import Placed, placed, polygons, word_extents
from ocr_core.samples import Picture, Region, Sample
from ocr_core.stages import Script

DOUBTFUL_PAGE_UNITS = 40  # the least text on which a page is called doubtful
POOR_PAGE = 0.72  # mean confidence; a neat hand passes for print at about two thirds
INK_CONTRAST = 60  # grey levels from one px to the next but one, that paper and light don't have
INK_SHARE = 1e-4  # of a page's pixels; less is dust


class Outcome(NamedTuple):
    """All that reading a page gave."""

    readings: list[Reading]  # of the regions that hold text, in reading order
    legibility: Legibility  # of all regions
    blocks: Sequence[Block] = ()  # without their lines; none if the segmenter tells no structure
    unread: Sequence[Polygon] = ()
    cut_off: Sequence[Polygon] = ()
    probes: Sequence[Reading] = ()  # the longest regions, text or not
    rejected: Sequence[Polygon] = ()  # words that a closed vocabulary lacks

    @property
    def is_doubtful(self) -> bool:
        confidence, units = self.legibility
        return confidence < DOUBTFUL_PAGE and units >= DOUBTFUL_PAGE_UNITS

    @property
    def reads_poorly(self) -> bool:
        """So that another recognizer is worth a try."""
        confidence, units = self.legibility
        return confidence < POOR_PAGE and units >= DOUBTFUL_PAGE_UNITS


def page(
    sample: Sample, number: int, outcome: Outcome, script: Script, *, handwritten: bool = False
) -> Page:
    size = sample.input_size
    blocks = [replace(block, outline=_within(block.outline, size)) for block in outcome.blocks]
    for index, block in groupby(placed(outcome.readings, size), lambda p: p.reading.region.block):
        rows = groupby(block, lambda p: p.reading.region.line)
        lines = tuple(filter(None, (_line(list(row), script, size) for _, row in rows)))
        if outcome.blocks:
            blocks[index] = replace(blocks[index], lines=lines)
        else:
            blocks.append(Block(lines))
    dpi = sample.dpi if isinstance(sample, Picture) else None
    foreign = [polygon for reading in outcome.readings for polygon in _foreign(reading, size)]
    written = outcome.readings if handwritten else ()  # in print, rules and leaders are such ink
    struck = [polygon for r in written for polygon in polygons(r.region, passed_over(r), size)]
    left_out = *outcome.unread, *outcome.rejected, *foreign, *struck
    unread = tuple(_within(each, size) for each in left_out)
    warnings = tuple(_warnings(sample, outcome, script, len(foreign), len(struck)))
    return Page((), *size, number, dpi, warnings, unread=unread).with_blocks(blocks)


def _foreign(reading: Reading, size: tuple[int, int]) -> list[Polygon]:
    """The outlines of the words in another script."""
    if not any(foreign := list(map(is_foreign, reading.matches))):
        return []
    return polygons(reading.region, word_extents(reading)[foreign], size)


def _warnings(
    sample: Sample, outcome: Outcome, script: Script, foreign: int, struck: int
) -> Iterator[str]:
    if outcome.is_doubtful:
        yield (
            f"little of it reads as {script.name}: it may be in another script, "
            "handwritten or too poor a copy"
        )
    if foreign:
        yield f"left out {_counted(foreign, 'word')} in another script; -f overlay shows where"
    if struck:
        yield f"left out {_counted(struck, 'struck-out or illegible word')}; -f overlay shows where"
    if outcome.rejected:
        words = _counted(len(outcome.rejected), "word")
        yield f"left out {words} that the model doesn't know; -f overlay shows where"
    if outcome.unread:
        lines = _counted(len(outcome.unread), "line")
        yield f"{lines} of text could not be read; -f overlay shows where"
    if outcome.cut_off:
        yield f"left out {_counted(len(outcome.cut_off), 'line')} of a facing page that is cut off"
    if not outcome.readings and (outcome.blocks or _has_ink(sample)):
        yield "it has ink, but no text was read"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _has_ink(sample: Sample) -> bool:
    if not isinstance(sample, Picture):
        return False
    coarse = sample.pixels[::3, ::3].astype(np.int16)
    edges = sum(np.count_nonzero(abs(np.diff(coarse, axis=axis)) > INK_CONTRAST) for axis in (0, 1))
    return bool(edges > INK_SHARE * coarse.size)


def _within(polygon: Polygon, size: tuple[int, int]) -> Polygon:
    return tuple((min(max(x, 0), size[0]), min(max(y, 0), size[1])) for x, y in polygon)


def outline_of(regions: Sequence[Region]) -> Polygon:
    """Of regions that follow one another on a line."""
    edges = [r.top for r in regions] + [r.bottom[::-1] for r in reversed(regions)]
    points = np.concatenate(edges).round().astype(int)
    return tuple((x, y) for x, y in points.tolist())


def _line(row: list[Placed], script: Script, size: tuple[int, int]) -> Line | None:
    """A word that was written as separate glyphs is put together from all their units."""
    found: list[tuple[Word, list[str]]] = []
    baseline: list[tuple[int, int]] = []
    for reading, outlines, own_baseline in row:
        for index, (word, units) in enumerate(_words(reading, outlines, script, size)):
            if found and reading.region.continues and not index:
                start, units = found[-1][0], found.pop()[1] + units
                polygon = _joined(start.polygon, word.polygon)
                text, raised = unmarked(marked_text(script, units))
                word = Word(text, polygon, start.confidence * word.confidence, raised=raised)
                baseline.clear()  # a drop cap stands lower than its line
            found.append((word, units))
        baseline += own_baseline
    words = [word for word, _ in found if word.text]
    return line_of(words, tuple(baseline)) if words else None


def _joined(first: Polygon, second: Polygon) -> Polygon:
    """The box round both, starting at the same corner as they do."""
    corners = Box.around(first + second).corners
    start = int(np.linalg.norm(np.subtract(Box.around(first).corners, first[0]), axis=1).argmin())
    return corners[start:] + corners[:start]


def _words(
    reading: Reading, outlines: Sequence[Polygon], script: Script, size: tuple[int, int]
) -> Iterator[tuple[Word, list[str]]]:
    region, matches, frames = reading
    for match, polygon in zip(matches, outlines, strict=True):
        units = [] if is_foreign(match) else [span.unit for span in match.spans]
        text, raised = unmarked(marked_text(script, units))
        others: dict[str, float] = {}
        for rival in match.rivals:
            others.setdefault(plain_text(script, rival.units), round(rival.confidence, 4))
        alternatives = tuple(Alternative(t, c) for t, c in others.items() if t and t != text)
        parts: tuple[Part, ...] = ()
        if match.aligned and isinstance(region.sample, Picture):
            shares = np.array([span[1:] for span in match.spans]) / frames
            boxes = map(Box.around, polygons(region, shares, size))
            parts = tuple(map(Part, (span.unit for span in match.spans), boxes))
        yield Word(text, polygon, round(match.confidence, 4), alternatives, parts, raised), units


__getattr__ = found_in("ocr_core.legibility")
