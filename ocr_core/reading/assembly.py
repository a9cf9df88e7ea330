"""Turns what decoders matched into a page: words with their text and their place in the input."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence, Sized
from dataclasses import replace
from itertools import chain, groupby

import numpy as np

from ocr_core.document.direction import is_right_to_left, line_direction, reordered
from ocr_core.document.languages import with_languages
from ocr_core.document.page import (
    Alternative,
    Block,
    Box,
    Line,
    Page,
    Part,
    Polygon,
    Word,
    line_of,
    revised,
)
from ocr_core.reading.confidence import DOUBTFUL, Legibility, by_chance
from ocr_core.reading.placing import Placed, placed, polygons, word_extents
from ocr_core.recognizers.hyphens import hyphenation
from ocr_core.samples import Picture, Region, Sample
from ocr_core.scripts import UNDETERMINED, Script, language_of, marked_text, plain_text, unmarked
from ocr_core.stages import Arrangement, Match, Reading

DOUBTFUL_PAGE_UNITS = 40  # the least text on which a page is called doubtful
INK_CONTRAST = 60  # grey levels from one px to the next but one, that paper and light don't have
INK_SHARE = 1e-4  # of a page's pixels; less is dust


def is_doubtful(found: Arrangement) -> bool:
    """Much reads badly, or a recognizer of pages read a little and that no better than junk."""
    confidence, units = Legibility.of_own(found.tried)
    if units >= DOUBTFUL_PAGE_UNITS or not found.readings:
        return confidence < DOUBTFUL and units >= DOUBTFUL_PAGE_UNITS
    recognizer, confidence = found.readings[0].recognizer, Legibility.of(found.readings).confidence
    return bool(recognizer.min_confidence) and confidence < by_chance(recognizer)


def page(sample: Sample, number: int, found: Arrangement, script: Script) -> Page:
    size = sample.input_size
    blocks = [replace(block, outline=_within(block.outline, size)) for block in found.blocks]
    for index, block in groupby(placed(found.readings, size), lambda p: p.reading.region.block):
        rows = groupby(block, lambda p: p.reading.region.line)
        lines = tuple(filter(None, (_line(list(row), size) for _, row in rows)))
        if found.blocks:
            blocks[index] = revised(blocks[index], lines=lines)
        else:
            blocks.append(Block(lines))
    dpi = sample.dpi if isinstance(sample, Picture) else None
    foreign = [polygon for reading in found.readings for polygon in _foreign(reading, size)]
    found = found._replace(omitted={"{words} in another script": foreign, **found.omitted})
    unread = tuple(_within(each, size) for each in chain(found.unread, *found.omitted.values()))
    warnings = tuple(_warnings(sample, found, script))
    made = Page((), *size, number, dpi, warnings, unread=unread, rules=tuple(found.rules))
    return _with_languages(_in_logical_order(made.with_blocks(blocks)), found.readings)


def _in_logical_order(page: Page) -> Page:
    """Every line was read from left to right."""
    if not is_right_to_left("".join([word.text for word in page.words])):
        return page
    direction = page.direction

    def turned(line: Line) -> Line:
        places = reordered([w.text for w in line.words], line_direction(line.text, direction))
        return replace(line, words=tuple(line.words[place] for place in places))

    blocks = (replace(block, lines=tuple(map(turned, block.lines))) for block in page.blocks)
    return replace(page, blocks=tuple(blocks))


def _with_languages(page: Page, readings: Sequence[Reading]) -> Page:
    """With each word's language, and what a writer needs to mend its broken words."""
    if not readings:
        return page
    recognizers = {each.recognizer.name: each.recognizer for each in readings}
    scripts = {each.recognizer.name: each.script for each in readings}
    default = "" if (first := readings[0].script.language) == UNDETERMINED else first
    page = with_languages(page, lambda w: language_of(w.text, scripts[w.recognizer]), default)
    return replace(page, hyphenation=tuple(hyphenation(page, recognizers.values())))


def _foreign(reading: Reading, size: tuple[int, int]) -> list[Polygon]:
    """The outlines of the words in another script."""
    if not any(foreign := [match.is_foreign for match in reading.matches]):
        return []
    return polygons(reading.region, word_extents(reading)[foreign], size)


def _warnings(sample: Sample, found: Arrangement, script: Script) -> Iterator[str]:
    if is_doubtful(found):
        yield (
            f"little of it reads as {script.name}: it may be in another script, "
            "handwritten or too poor a copy"
        )
    for kind, words in found.omitted.items():
        if words:
            noun = kind.format(words=_plural("word", words))
            yield f"left out {len(words)} {noun}; -f overlay shows where"
    if found.unread:
        lines = f"{len(found.unread)} {_plural('line', found.unread)}"
        yield f"{lines} of text could not be read; -f overlay shows where"
    doubts = ((r.script, m) for r in found.readings if r.script.doubt for m in r.matches)
    names = (s.name for s, m in doubts if m.confidence < s.doubt and _is_in_own_letters(m))
    for name, count in Counter(names).items():
        noun = f"{name.title()} {_plural('word', range(count))}"
        yield f"{count} {noun} read doubtfully; the editable formats keep the picture"
    yield from found.warnings
    units = (unit for each in found.readings for m in each.matches for unit in m.units)
    is_wordless = all(unicodedata.category(unit[0])[0] == "P" for unit in units)
    if is_wordless and (found.blocks or _has_ink(sample)):
        yield "it has ink, but no text was read"


def _is_in_own_letters(match: Match) -> bool:
    return not (match.is_foreign or all(map(str.isascii, match.units)))


def _plural(noun: str, things: Sized) -> str:
    return noun + "s" * (len(things) != 1)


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


def _line(row: list[Placed], size: tuple[int, int]) -> Line | None:
    """A word that was written as separate glyphs is put together from all their units."""
    found: list[tuple[Word, tuple[str, ...]]] = []
    baseline: list[tuple[int, int]] = []
    for reading, outlines, own_baseline in row:
        for index, (word, units) in enumerate(_words(reading, outlines, size)):
            if found and reading.region.continues and not index:
                start, units = found[-1][0], found.pop()[1] + units
                polygon = _joined(start.polygon, word.polygon)
                text, raised, lowered = unmarked(marked_text(reading.script, units))
                confidence = start.confidence * word.confidence
                word = replace(word, text=text, polygon=polygon, confidence=confidence)
                word = replace(word, raised=raised, lowered=lowered, alternatives=(), parts=())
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
    reading: Reading, outlines: Sequence[Polygon], size: tuple[int, int]
) -> Iterator[tuple[Word, tuple[str, ...]]]:
    region, matches, frames, recognizer, script = reading
    plain = Word("", (), 0.0, recognizer=recognizer.name, size=region.size)
    for match, polygon in zip(matches, outlines, strict=True):
        units = () if match.is_foreign else match.units
        text, raised, lowered = unmarked(marked_text(script, units))
        parts: tuple[Part, ...] = ()
        if match.aligned and isinstance(region.sample, Picture):
            shares = np.array([span[1:] for span in match.spans]) / frames
            boxes = map(Box.around, polygons(region, shares, size))
            parts = tuple(map(Part, match.units, boxes))
        word = revised(
            plain,
            text=text,
            polygon=polygon,
            confidence=round(match.confidence, 4),
            alternatives=_alternatives(match, script, text) if match.rivals else (),
            parts=parts,
            raised=raised,
            lowered=lowered,
        )
        if any(match.look):
            word = revised(word, **match.look._asdict())
        if match.fraction:
            ends = (len(plain_text(script, units[:end])) for end in match.fraction)
            word = revised(word, fraction=tuple(ends))
        yield word, units


def _alternatives(match: Match, script: Script, text: str) -> tuple[Alternative, ...]:
    others: dict[str, float] = {}
    for rival in match.rivals:
        others.setdefault(plain_text(script, rival.units), round(rival.confidence, 4))
    return tuple(Alternative(*each) for each in others.items() if each[0] not in ("", text))
