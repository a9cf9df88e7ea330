"""Joins words that were set with a space after each syllable, as headings often are."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median
from unicodedata import combining

from horof_hmm.grammar import VIRAMA
from ocr_core import Match
from ocr_core.kit.models import Vocabulary
from ocr_core.scripts import is_letter

LEAST_SYLLABLES, MOST_SYLLABLES = 3, 40  # in a row
MOST_UNITS = 6  # of a syllable
LONGEST, WORD_SPACE = 6, 1.5  # syllables in a word; times the space between them
KNOWN, COMMON = math.log(4), math.log(300)  # of the times that the text had a word


def rejoined(matches: list[Match], vocabulary: Vocabulary) -> list[Match]:
    """Only if all the syllables of a run make known words, and aren't all words themselves."""
    if sum(len(match.spans) <= MOST_UNITS for match in matches) < LEAST_SYLLABLES:
        return matches
    result: list[Match] = []
    for is_spaced, group in groupby(matches, _is_syllable):
        run = list(group)
        if is_spaced and LEAST_SYLLABLES <= len(run) <= MOST_SYLLABLES:
            are_words = min(vocabulary.familiarity(each.units) for each in run) > COMMON
            words = None if are_words else _as_words(run, vocabulary)
            run = [_joined(run)] if words and _is_one_word(run) else words or run
        result += run
    return result


def _is_syllable(match: Match) -> bool:
    """A letter that ends in a virama is the first part of a conjunct."""
    if len(match.spans) > MOST_UNITS:
        return False
    letters = [u for u in match.units if u[0].isalpha() and combining(u[-1]) != VIRAMA]
    return len(letters) == 1 and not letters[0].isascii()


def _is_one_word(run: Sequence[Match]) -> bool:
    """Words stand further apart than their syllables, so this is a compound that the text lacks."""
    spaces = [after.spans[0].start - before.spans[-1].end for before, after in pairwise(run)]
    is_even = max(spaces) <= WORD_SPACE * median(spaces)
    return is_even and len(run) <= LONGEST and all(map(is_letter, _units(run[:-1])))


def _units(matches: Sequence[Match]) -> list[str]:
    return [unit for match in matches for unit in match.units]


def _as_words(run: Sequence[Match], vocabulary: Vocabulary) -> list[Match] | None:
    """The fewest known words of two syllables or more. Punctuation may only end one."""
    best: list[list[Match] | None] = [[], None]
    for end in range(2, len(run) + 1):
        ways = (
            [*before, _joined(run[start:end])]
            for start, before in enumerate(best[: end - 1])
            if before is not None
            and all(map(is_letter, _units(run[start : end - 1])))
            and vocabulary.familiarity(_units(run[start:end])) > KNOWN
        )
        best.append(min(ways, key=len, default=None))
    return best[-1]


def _joined(matches: Sequence[Match]) -> Match:
    spans = tuple(span for match in matches for span in match.spans)
    return Match(spans, min(match.confidence for match in matches))
