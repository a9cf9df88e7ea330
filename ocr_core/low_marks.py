"""Finds vowel signs that hang below a line's strip, under a letter's dot or a tall conjunct.

A word reads well without such a sign, so no doubt asks for a second look. The ink must.
"""

import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from ocr_core.legibility import Reading
from ocr_core.stages import Match, Rival, Span

NUKTA, VIRAMA = 7, 9  # combining classes
LOW_VOWELS = "VOWEL SIGN U", "VOWEL SIGN UU", "VOWEL SIGN VOCALIC R"
LEAST_CONFIDENCE = 0.5  # of the word with its sign


def deep_letters(reading: Reading) -> list[float]:
    """Where those stand that have no vowel sign yet, as shares of the line's length."""
    return [
        span.start / reading.frames
        for match in reading.matches
        for span, after in pairwise([*match.spans, None])
        if span and _is_deep(span.unit) and not (after and hangs_low(after.unit))
    ]


def with_low_marks(reading: Reading, lower: Reading) -> Reading:
    """A look that reaches lower distorts letters, so only words that just gain a sign are taken."""
    scale = reading.frames / max(lower.frames, 1)
    others = [_scaled(m, scale) for m in lower.matches if m.confidence >= LEAST_CONFIDENCE]
    return reading._replace(matches=[_marked(match, others) for match in reading.matches])


def _scaled(match: Match, scale: float) -> Match:
    spans = (Span(unit, int(start * scale), int(end * scale)) for unit, start, end in match.spans)
    return Match(tuple(spans), match.confidence)


def _marked(own: Match, others: Sequence[Match]) -> Match:
    letters, signs = _parted(own)
    for other in others:
        if other.spans[0].start < own.spans[-1].end and own.spans[0].start < other.spans[-1].end:
            other_letters, other_signs = _parted(other)
            if other_letters == letters and other_signs > signs:
                unmarked = Rival(tuple(span.unit for span in own.spans), 1 - other.confidence)
                return Match(other.spans, other.confidence, (unmarked,))
    return own


def _parted(match: Match) -> tuple[list[str], set[tuple[int, str]]]:
    """A word without the marks of its deep letters, and the vowel signs among those, by place."""
    rest: list[str] = []
    signs = set()
    for unit, _, _ in match.spans:
        if not (rest and _is_deep(rest[-1]) and _is_mark(unit)):
            rest.append(unit)
        elif hangs_low(unit):
            signs.add((len(rest), unit))
    return rest, signs


def has_dot_below(letter: str) -> bool:
    return unicodedata.combining(unicodedata.normalize("NFD", letter)[-1]) == NUKTA


@cache
def _is_deep(unit: str) -> bool:
    """A dotted letter, or the lower part of a conjunct."""
    is_compound = len(unicodedata.normalize("NFD", unit)) > 1
    return is_compound and (has_dot_below(unit) or unicodedata.combining(unit[0]) == VIRAMA)


@cache
def _is_mark(unit: str) -> bool:
    return all(unicodedata.category(each) in ("Mn", "Cf") for each in unit)


@cache
def hangs_low(unit: str) -> bool:
    """Unicode names these vowels alike in every Indic script, and says where they take no room."""
    return _is_mark(unit) and unicodedata.name(unit[0], "").endswith(LOW_VOWELS)
