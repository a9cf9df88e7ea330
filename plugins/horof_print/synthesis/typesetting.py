"""Set a line of text glyph by glyph, with the unevenness of real composition."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from horof_print.synthesis.fonts import EM, CannotDraw, Font, Glyph
from horof_print.synthesis.metal import TAIL, tick_under, with_hairlines, with_worn_dots
from ocr_core import Array
from ocr_core.scripts import RAISED

BASELINE = round(1.6 * EM)
CANVAS_HEIGHT = round(2.6 * EM)
APART = "\u200b"  # between runs of a word that are shaped apart
SINGLE_QUOTES = {"“": "‘", "”": "’"}


class Sort(NamedTuple):
    """A piece of metal type: its text, and its size and height if it is a reduced form."""

    text: str
    scale: float = 1.0
    raised: float = 0.0  # ems


# Cuts a word into the sorts that a typesetting machine would use for it.
Caster = Callable[[str, Random], list[Sort]]


class Shift(NamedTuple):
    """How a superscript or a subscript is set."""

    scale: float
    lift: float  # ems

    @classmethod
    def up(cls, random: Random) -> "Shift":
        return cls(random.uniform(0.55, 0.8), random.uniform(0.25, 0.47))

    @classmethod
    def down(cls, random: Random) -> "Shift":
        return cls(random.uniform(0.55, 0.78), -random.uniform(0.07, 0.26))

    def of(self, glyph: Glyph) -> Glyph:
        """Small sizes are cut bolder, or their hairlines would be lost."""
        if glyph.coverage.size:
            bolder = cv2.dilate(glyph.coverage, np.ones((2, 2), np.uint8))
            glyph = replace(glyph, coverage=cv2.addWeighted(glyph.coverage, 0.6, bolder, 0.4, 0))
        small = scaled(glyph, self.scale)
        left, advance = small.left + 0.03 * EM, small.advance + 0.01 * EM
        return Glyph(small.coverage, left, small.top - self.lift * EM, advance)


@dataclass(frozen=True)
class Style:
    """How one line is set. Lengths are in ems."""

    font: Font
    latin: Font
    latin_scale: float = 1.0
    own_punctuation: bool = True
    word_space: float = 0.3
    tracking: float = 0.0
    jitter: float = 0.0
    punctuation_space: float = 0.0  # old books space their stops off from the word
    zero_scale: float = 1.0  # old faces have a small ring for their zero
    caster: Caster | None = None
    slant: float = 0.0
    hand_set: bool = False  # uneven gaps between letters, and dots that didn't print
    hyphen: float = 0.0  # the length of one that joins its neighbours; 0 for the font's own
    bar_danda: float = 0.0  # the height of a plain bar in its place; 0 for the font's own
    mark_shift: float = 0.0  # of small marks below the letters, to the right
    top_shift: tuple[float, float] = (0, 0)  # of marks above the letters, to the right and down
    subscript_body: float = 0.0  # the share of its width by which a subscript parts its letters
    subscript_drop: float = 0.0  # of one that is set in a row of its own, under the line
    restless: float = 0.0  # the spread of each glyph's proportions, which stands in for other faces
    old_forms: tuple[str, Font] | None = None  # a pattern, and the font that has its older shapes
    tail_room: float = 0.0  # before a letter with a tail, which sloping metal type can't overhang
    hairlines: bool = False  # thick and thin strokes, of which the thinnest and the tails wear off
    ticks: str = ""  # a pattern for marks that are a plain tick, whatever the font has
    drawn: Callable[[str, Random], str] | None = None  # puts a word's runs in their drawn order


def typeset(text: str, style: Style, random: Random) -> Array:
    """The line's ink: (CANVAS_HEIGHT, width) uint8, with its baseline on the row BASELINE."""
    placed, pen = [], 0.0
    for word in text.split(" "):
        for drawn in _with_raised(
            style.drawn(word, random) if style.drawn else word, style, random
        ):
            glyph = _as_cut(drawn, style, random)
            if style.tail_room and glyph.top + len(glyph.coverage) > TAIL * EM > glyph.top:
                pen += EM * style.tail_room * random.uniform(0.3, 1)
            x, y = (random.gauss(0, style.jitter * EM) for _ in range(2))
            placed.append((glyph.coverage, pen + glyph.left + x, BASELINE + glyph.top + y))
            pen += glyph.advance + (style.tracking * EM if glyph.advance else 0)
            if style.hand_set and (glyph.advance or glyph.top > -0.1 * EM):
                pen += EM * min(random.expovariate(1 / 0.06), 0.7 * style.word_space)
        after_stop = random.uniform(0.2, 2.5) if word.endswith(tuple("।.?!")) else 1
        pen += EM * (style.word_space * random.uniform(0.85, 1.2) * after_stop + style.tail_room)
    return _printed(placed, style, random)


def in_a_row(glyphs: Sequence[Glyph], style: Style, random: Random) -> Array:
    """The ink of glyphs that are already shaped and spaced, as `typeset` gives it."""
    placed, pen = [], 0.0
    for glyph in glyphs:
        placed.append((glyph.coverage, pen + glyph.left, BASELINE + glyph.top))
        pen += glyph.advance + style.tracking * EM / 2
    return _printed(placed, style, random)


def _printed(places: Sequence[tuple[Array, float, float]], style: Style, random: Random) -> Array:
    placed = [(coverage, round(x), round(y)) for coverage, x, y in places if coverage.size]
    if not placed:
        raise CannotDraw("no ink")
    left = min(x for _, x, _ in placed)
    width = max(x + coverage.shape[1] for coverage, x, _ in placed) - left
    canvas = np.zeros((CANVAS_HEIGHT, int(width)), np.uint8)
    for coverage, x, y in placed:
        if y < 0 or y + len(coverage) > CANVAS_HEIGHT:
            raise CannotDraw("too tall")
        target = canvas[y : y + len(coverage), x - left : x - left + coverage.shape[1]]
        target[:] = cv2.add(target, coverage)
    if style.hand_set:
        canvas = with_worn_dots(canvas, BASELINE, random)
    if style.hairlines:
        canvas = with_hairlines(canvas, BASELINE, random)
    if style.slant:
        shear = np.array([[1, -style.slant, style.slant * CANVAS_HEIGHT], [0, 1, 0]])
        canvas = cv2.warpAffine(canvas, shear, (int(width + shear[0, 2]) + 1, CANVAS_HEIGHT))
        left, _, width, _ = cv2.boundingRect(canvas)
        canvas = canvas[:, left : left + width]
    return canvas


def _as_cut(glyph: Glyph, style: Style, random: Random) -> Glyph:
    """As another foundry might have placed and proportioned it."""
    height, width = glyph.coverage.shape
    is_low = glyph.top > -0.15 * EM
    if not glyph.advance and is_low and width < EM / 4:
        glyph = replace(glyph, left=glyph.left + style.mark_shift * EM)
    elif not glyph.advance and glyph.top + height < -0.45 * EM:
        across, down = style.top_shift
        glyph = replace(glyph, left=glyph.left + across * EM, top=glyph.top + down * EM)
    if style.subscript_drop and glyph.top > -0.1 * EM and width > EM / 5:
        top = max(glyph.top, 0) + style.subscript_drop * EM * random.uniform(0.6, 1)
        glyph = replace(glyph, top=min(top, CANVAS_HEIGHT - BASELINE - 1.3 * height))
    elif style.subscript_body and is_low and min(height, width) > EM / 5:
        body = style.subscript_body * width * random.uniform(0.6, 1)
        top = glyph.top if height > 0.45 * EM else min(glyph.top, random.uniform(0, 0.1) * EM)
        glyph = Glyph(glyph.coverage, body - width, top, body)
    if style.restless and min(height, width) > EM / 5:
        wider, taller = (random.lognormvariate(0, style.restless) for _ in range(2))
        taller = taller**0.5
        coverage = cv2.resize(glyph.coverage, None, None, wider, taller)
        glyph = Glyph(coverage, glyph.left * wider, glyph.top * taller, glyph.advance * wider)
    return glyph


def _word_glyphs(word: str, style: Style, random: Random) -> Iterator[Glyph]:
    def font_for(character: str) -> Font:
        # Many Indic fonts keep other shapes in the slots of Latin letters, digits and signs.
        if (character.isascii() and character.isalnum()) or "\xa0" < character < "\u0100":
            return style.latin
        if character == "|":  # and a danda in this one
            return style.latin
        shared = character.isascii() or "\u2010" <= character <= "\u20bf"
        if shared and not (style.own_punctuation and style.font.has(character)):
            return style.latin
        return style.font

    for piece in filter(None, re.split(r"([।॥]|[?!;:]+(?=[’”]?$)|[-—•“”])|\u200b", word)):
        if piece in ("-", "—") and style.hyphen:
            yield _joining_hyphen(style.hyphen + 0.5 * (piece == "—"), random)
            continue
        if piece != word and piece[0] in "।॥?!;:”":
            yield gap(style.punctuation_space)
        if piece in "।॥" and (style.bar_danda or not style.font.has(piece)):
            yield from [_bar(style.bar_danda or 0.6, random)] * (1 + (piece == "॥"))
            continue
        if piece in "•“”":
            shape = font_for(piece).shape
            if piece in SINGLE_QUOTES and style.hand_set:
                yield from _two_commas(shape(SINGLE_QUOTES[piece])[0], random)
            else:
                yield _enlarged(shape(piece)[0], 2 if piece == "•" else 1.5, random)
            yield gap(style.punctuation_space * (piece == "“"))
            continue
        for font, characters in groupby(piece, font_for):
            run = "".join(characters)
            if font is style.latin and font is not style.font:
                yield from (scaled(glyph, style.latin_scale) for glyph in font.shape(run))
                continue
            *ticked, rest = re.split(style.ticks, run) if style.ticks else [run]
            for part in filter(None, ticked):
                glyphs = list(_own_glyphs(part, style, random))
                yield from [*glyphs, tick_under(glyphs[-1], random)]
            yield from _own_glyphs(rest, style, random) if rest else ()


def _own_glyphs(run: str, style: Style, random: Random) -> Iterator[Glyph]:
    if style.caster:
        for sort in style.caster(run, random):
            for glyph in style.font.shape(sort.text, loose_marks=True):
                yield from _cast(glyph, sort, style, random)
    elif style.old_forms:
        yield from _with_old_forms(run, style.font, *style.old_forms)
    else:
        yield from style.font.shape(run)


def gap(ems: float) -> Glyph:
    return Glyph(np.zeros((0, 0), np.uint8), 0, 0, ems * EM)


def _bar(ems: float, random: Random) -> Glyph:
    bar = np.full((round(ems * EM), random.randint(2, 4)), 255, np.uint8)
    top = -len(bar) * random.uniform(0.78, 1) if ems > 0.75 else -len(bar)
    return Glyph(bar, 0.08 * EM, top, 0.2 * EM)


def _enlarged(glyph: Glyph, most: float, random: Random) -> Glyph:
    """About its own middle."""
    larger = scaled(glyph, random.choice([1, random.uniform(1, most)]))
    return replace(larger, top=glyph.top - (len(larger.coverage) - len(glyph.coverage)) / 2)


def _two_commas(quote: Glyph, random: Random) -> list[Glyph]:
    """A compositor's double quote: two large single ones, apart, at the height of the letters."""
    quote = scaled(quote, random.uniform(0.9, 1.6))
    advance = quote.coverage.shape[1] + random.uniform(0.02, 0.12) * EM
    return [Glyph(quote.coverage, 0.04 * EM, -random.uniform(0.5, 0.8) * EM, advance)] * 2


def _joining_hyphen(length: float, random: Random) -> Glyph:
    bar = np.full((random.randint(2, 4), round(length * EM)), 255, np.uint8)
    bearing = random.uniform(-0.06, 0.03) * EM
    return Glyph(bar, bearing, -random.uniform(0.22, 0.42) * EM, bar.shape[1] + 2 * bearing)


def _with_old_forms(run: str, font: Font, pattern: str, donor: Font) -> Iterator[Glyph]:
    for index, part in enumerate(re.split(f"({pattern})", run)):
        if index % 2:
            ours, theirs = (-each.shape(part[0])[0].top for each in (font, donor))
            yield from (scaled(glyph, ours / theirs) for glyph in donor.shape(part))
        elif part:
            yield from font.shape(part)


def _with_raised(word: str, style: Style, random: Random) -> Iterator[Glyph]:
    if RAISED not in word:
        yield from _zero_and_others(word, style, random)
        return
    shift = Shift.up(random)
    for index, part in enumerate(re.split(f"{RAISED}(.)", word)):
        for glyph in _zero_and_others(part, style, random) if part else ():
            yield shift.of(glyph) if index % 2 else glyph


def _zero_and_others(word: str, style: Style, random: Random) -> Iterator[Glyph]:
    if style.zero_scale == 1:
        yield from _word_glyphs(word, style, random)
        return
    for is_zero, run in groupby(word, lambda c: not c.isascii() and unicodedata.digit(c, 1) == 0):
        for glyph in _word_glyphs("".join(run), style, random):
            if is_zero and glyph.coverage.size:
                bolder = cv2.dilate(np.pad(glyph.coverage, 1), np.ones((3, 3), np.uint8))
                small = cv2.resize(bolder, None, None, style.zero_scale, style.zero_scale)
                down, across = np.subtract(glyph.coverage.shape, small.shape) / 2
                glyph = Glyph(small, glyph.left + across, glyph.top + down, glyph.advance)
            yield glyph


def scaled(glyph: Glyph, scale: float) -> Glyph:
    coverage = glyph.coverage
    if scale != 1 and coverage.size and min(coverage.shape) * scale >= 1:
        coverage = cv2.resize(coverage, None, fx=scale, fy=scale)
    return Glyph(coverage, glyph.left * scale, glyph.top * scale, glyph.advance * scale)


def _cast(glyph: Glyph, sort: Sort, style: Style, random: Random) -> Iterator[Glyph]:
    """A line caster can't overhang: hooks are cut short, and marks stand beside their letter."""
    height, width = glyph.coverage.shape
    if sort.scale != 1:
        # A reduced form keeps the weight of the face, and leans on its neighbour.
        heavier = (
            replace(glyph, coverage=cv2.dilate(glyph.coverage, np.ones((2, 2), np.uint8)))
            if width
            else glyph
        )
        glyph = scaled(heavier, sort.scale)
        advance = glyph.advance * random.uniform(0.7, 0.95) - style.tracking * EM
        yield replace(glyph, top=glyph.top - sort.raised * EM, advance=advance)
    elif abs(glyph.advance) > 1:
        yield _without_overhang(glyph, round(EM * random.uniform(0.08, 0.22)))
    elif max(height, width) < 0.17 * EM:
        yield glyph
    elif glyph.top + height <= 0:
        yield replace(glyph, left=-0.2 * width, advance=random.uniform(0.2, 0.7) * width)
    else:
        glyph = scaled(glyph, random.uniform(0.6, 0.95))
        height, width = glyph.coverage.shape
        if random.random() < 0.6:  # the headline runs on above it
            bar = np.full((3, round(0.8 * width)), 255, np.uint8)
            yield Glyph(bar, 0, style.font.headline(sort.text), 0)
        left = random.uniform(-0.25, 0) * width
        yield Glyph(glyph.coverage, left, -random.uniform(0.3, 0.9) * height, 0.85 * width + left)


def _without_overhang(glyph: Glyph, allowed: int) -> Glyph:
    coverage, left = glyph.coverage, glyph.left
    start, end = max(0, round(-left)), round(glyph.advance - left)
    size = allowed, len(coverage)
    if end > 0 and coverage.shape[1] - end > allowed:
        coverage = np.hstack(
            [coverage[:, :end], cv2.resize(coverage[:, end:], size, interpolation=cv2.INTER_AREA)]
        )
    if allowed < start < coverage.shape[1]:
        coverage = np.hstack(
            [
                cv2.resize(coverage[:, :start], size, interpolation=cv2.INTER_AREA),
                coverage[:, start:],
            ]
        )
        left += start - allowed
    return replace(glyph, coverage=coverage, left=left)
