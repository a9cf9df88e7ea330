"""Reads stacked fractions apart from their lines, and puts each back in its line as one word.

Matrices and limits are taken out in the same way, and stay pictures.
Lengths are in text heights.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from math import prod
from typing import NamedTuple

import cv2
import numpy as np

from horof_page.find.figures import is_in_a_picture
from horof_page.find.fractions import TALLEST_TERM, Fraction, fractions_in
from horof_page.find.stacks import stacks_in
from horof_page.find.strokes import Strokes
from horof_page.group.arranging import corners_of, polygon_of
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, box_around, centres
from horof_page.read.survey import PageSurvey
from ocr_core import Array, Legibility, Match, Picture, Polygon, Reading, Region, RegionReader, Span
from ocr_core.scripts import LOWERED, RAISED, plain_text

LEGIBLE = 0.5  # a fraction with a term that reads worse stays a picture
LETTER = 1.0  # unless it is narrower than this: then it is a broken letter, and stays in its line
MARK, PROSE = 1.5, 3.0  # the longest mark of a letter, and the shortest line round one
MARGIN = 0.6
BRACKET, REACH = 1.4, 6.0  # the height that tall brackets get, and how far from a fraction they are
POWER = 1.6  # the length of what is raised after one

_OUTWARDS = np.array([-1, -1, 1, 1])
_SHIFTED = re.compile(f"[{RAISED}{LOWERED}].")
_ONE_FACTOR = re.compile(r"[\d.,]+|\w|[^\W\dA-Za-z]+|√\w|\([^()]*\)|d\w")
_PRODUCT = re.compile(r"(?:[^-+±∓ /()]|\([^()]*\))+")
_OWN_LETTER = re.compile(r"[^\W\d\0-\u03ff]")
_DATE = re.compile(r"[^\W\dA-Za-z].*\d{4}")  # letters give one in two calendars, with a bar between


class Unstacked(NamedTuple):
    outline: Polygon
    ends: Array  # (2, 2): of its bar or its root, in the input
    word: Match | None  # if it could be read; its spans have no places yet


class _Stack(NamedTuple):
    pieces: Array
    term: Array  # those of one of its rows
    axis: float  # the height of the line that it stands in
    word: Match | None


def unstacked(
    survey: PageSurvey, look: Callable[[Picture], PageSurvey], reader: RegionReader
) -> tuple[PageSurvey, list[Unstacked]]:
    """The page is surveyed again without its fractions and other stacks, if it has any."""
    if not (strokes := survey.strokes):
        return survey, []
    fractions = list(fractions_in(strokes))
    found = [_picture(strokes, pieces) for pieces in stacks_in(strokes, fractions)]
    taken = {piece for stack in found for piece in stack.pieces.tolist()}
    for fraction in (each for each in fractions if each.bar not in taken):
        terms = reader.read([_strip(strokes, term) for term in fraction[1:3]])
        texts = [plain_text(term.script, _units(term)) for term in terms]
        word = _word(terms, bool(len(fraction.root)))
        is_letter = not word and strokes.sizes[0][fraction.bar] < LETTER
        is_letter |= _is_prose(survey, strokes, fraction, texts)
        if not (is_letter or terms[0].recognizer.handwriting or all(map(_DATE.search, texts))):
            axis = strokes.boxes[fraction.bar, 1::2].mean()
            found.append(_Stack(fraction.pieces, fraction.denominator, axis, word))
    found = [stack for stack in found if stack.word or not _is_pictured(survey, strokes, stack)]
    if not found:
        return survey, []
    blank = _without(strokes, found)
    # Lines must be found whole, so each gap shows a term while they are sought.
    filled = blank.copy()
    for stack in found:
        ink = strokes.alone(stack.term, box_around(strokes.boxes[stack.term]))
        _stamp(filled, strokes, ink, _place(strokes, stack) + np.array([0, -0.4, 0, 0.4]))
    page = survey.picture
    again = survey.cut_from(page.redrawn(blank), look(page.redrawn(filled)).found)
    return again, [_located(strokes, stack) for stack in found]


def _is_prose(survey: PageSurvey, strokes: Strokes, fraction: Fraction, texts: list[str]) -> bool:
    """In close lines, a flat mark has a letter over it and one under it, each in its own line."""
    if strokes.sizes[0][fraction.bar] > MARK or not any(map(_OWN_LETTER.search, texts)):
        return False
    terms = np.array([box_around(strokes.boxes[term]) for term in fraction[1:3]])
    lines = [each for each in survey.found.pieces if each.length > PROSE * strokes.height]
    return all(
        any(
            line.left < x < line.right and abs(np.interp(x, *line.course.T) - y) < line.height / 2
            for line in lines
        )
        for x, y in centres(terms) * strokes.height
    )


def _is_pictured(survey: PageSurvey, strokes: Strokes, stack: _Stack) -> bool:
    """A photograph has shapes of every kind, and already holds them."""
    return is_in_a_picture(centres(_place(strokes, stack)[None])[0], survey.found, strokes)


def _picture(strokes: Strokes, pieces: Array) -> _Stack:
    boxes = strokes.boxes[pieces]
    last_row = boxes[:, TOP] > boxes[:, BOTTOM].max() - BRACKET
    term = pieces[last_row] if last_row.any() else pieces
    return _Stack(pieces, term, boxes[strokes.sizes[1][pieces].argmax(), 1::2].mean(), None)


def _strip(strokes: Strokes, term: Array) -> Region:
    edges = box_around(strokes.boxes[term])
    pad = round(MARGIN * strokes.height)
    return Region.whole(Picture(~np.pad(strokes.alone(term, edges + 0.1 * _OUTWARDS), pad)))


def _units(reading: Reading) -> list[str]:
    """Without spaces, but for those between words of letters."""
    units: list[str] = []
    for match in reading.matches:
        own = list(match.units)
        is_prose = units and not (units[-1].isascii() or own[0].isascii())
        units += [" "] * bool(is_prose) + own
    return units


def _word(terms: Sequence[Reading], has_root: bool) -> Match | None:
    matches = [match for term in terms for match in term.matches]
    is_foreign = any(match.is_foreign for match in matches)
    if is_foreign or min(Legibility.of([term]).confidence for term in terms) < LEGIBLE:
        return None
    over, under = (
        units if plain.fullmatch(_SHIFTED.sub("", "".join(units))) else ["(", *units, ")"]
        for units, plain in zip(map(_units, terms), (_PRODUCT, _ONE_FACTOR), strict=True)
    )
    parts = [["√", "("] * has_root, over, ["/", *under], [")"] * has_root]
    start, bar, end, _ = accumulate(map(len, parts))
    spans = tuple(Span(unit, 0, 0) for part in parts for unit in part)
    return Match(spans, prod(match.confidence for match in matches), fraction=(start, bar, end))


def _place(strokes: Strokes, stack: _Stack) -> Array:
    """A box of no height along its axis."""
    left, _, right, _ = box_around(strokes.boxes[stack.pieces])
    return np.array([left, stack.axis, right, stack.axis])


def _located(strokes: Strokes, stack: _Stack) -> Unstacked:
    edges = strokes.height * (box_around(strokes.boxes[stack.pieces]) + 0.1 * _OUTWARDS)
    ends = strokes.picture.locate(strokes.height * _place(strokes, stack).reshape(2, 2))
    return Unstacked(polygon_of(strokes.picture, corners_of(edges.reshape(2, 2))), ends, stack.word)


def _without(strokes: Strokes, stacks: Sequence[_Stack]) -> Array:
    """The page's pixels, with the tall brackets round stacks brought to their line's height."""
    pixels, boxes = strokes.picture.pixels.copy(), strokes.boxes
    is_free = np.ones(len(boxes), bool)
    for stack in stacks:
        _lift(pixels, strokes, stack.pieces)
        is_free[stack.pieces] = False
    (widths, heights), middles = strokes.sizes, centres(boxes)[:, 1]
    for left, axis, right, _ in (_place(strokes, stack) for stack in stacks):
        near = (boxes[:, RIGHT] > left - REACH) & (boxes[:, LEFT] < right + REACH)
        is_tall = (heights > BRACKET) & (heights < 2 * TALLEST_TERM) & (widths < 1)
        for bracket in np.flatnonzero(is_free & near & is_tall & (abs(middles - axis) < 0.4)):
            edges = boxes[bracket]
            after = (boxes[:, LEFT] > edges[RIGHT] - 0.2) & (boxes[:, LEFT] < edges[RIGHT] + POWER)
            high = (boxes[:, BOTTOM] < axis - 0.3) & (boxes[:, BOTTOM] > edges[TOP] - 0.2)
            power, drop = np.flatnonzero(is_free & after & high), (heights[bracket] - BRACKET) / 2
            for pieces, shift in ([bracket], [0, drop, 0, -drop]), (power, [0, drop, 0, drop]):
                if len(pieces):
                    ink, place = _lift(pixels, strokes, np.array(pieces))
                    _stamp(pixels, strokes, ink, place + shift)
                    is_free[pieces] = False
    return pixels


def _lift(pixels: Array, strokes: Strokes, pieces: Array) -> tuple[Array, Array]:
    """Take the pieces off the page. Give their ink, and its box."""
    edges = box_around(strokes.boxes[pieces]) + 0.2 * _OUTWARDS
    ink, window = strokes.alone(pieces, edges), strokes.window(edges)
    pixels[window] = cv2.add(pixels[window], ink)
    return ink, edges


def _stamp(pixels: Array, strokes: Strokes, ink: Array, edges: Array) -> None:
    if (target := pixels[strokes.window(edges)]).size:
        target[:] = cv2.subtract(
            target, cv2.resize(ink, target.shape[::-1], None, 0, 0, cv2.INTER_AREA)
        )


def restacked(
    readings: Sequence[Reading], fractions: Sequence[Unstacked]
) -> tuple[list[Reading], list[Polygon]]:
    """With the fractions as words, and the outlines of those that aren't."""
    result, left_out = list(readings), []
    for outline, ends, word in fractions:
        hosts = ((i, shares) for i, r in enumerate(result) for shares in _along(r.region, ends))
        if word and (host := next(hosts, None)):
            result[host[0]] = _with_word(result[host[0]], word, host[1])
        else:
            left_out.append(outline)
    return result, left_out


def _along(region: Region, ends: Array) -> Iterator[Array]:
    """The shares of its length at which they lie, if they are on it."""
    shares, depths = region.shares_at(ends)
    if shares[0] < 1 and shares[1] > 0 and 0.15 < depths.mean() < 0.85:
        yield shares.clip(0, 1)


def _with_word(reading: Reading, word: Match, shares: Array) -> Reading:
    start, end = (shares * (reading.frames - 1)).round().astype(int).tolist()
    sides: tuple[list[Match], list[Match]] = [], []
    for match in reading.matches:
        cut = sum(2 * span.start < start + end for span in match.spans)
        for side, spans in zip(sides, (match.spans[:cut], match.spans[cut:]), strict=True):
            if spans:
                side.append(match if spans == match.spans else Match(spans, match.confidence))
    edges = np.linspace(start, end, len(word.spans) + 1).astype(int).tolist()
    spans = tuple(map(Span, word.units, edges, edges[1:]))
    gaps = np.empty((0, 2)) if reading.region.gaps is None else reading.region.gaps
    gaps = np.vstack([gaps.clip(None, shares[0]), gaps.clip(shares[1], None)])
    region = replace(reading.region, gaps=gaps[gaps[:, 0] < gaps[:, 1]])
    return reading._replace(
        region=region, matches=[*sides[0], replace(word, spans=spans), *sides[1]]
    )
