"""What may be written, and how likely it is: the script's rules, an n-gram model, users' words."""

import logging
import math
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ocr_core import Script, UnwritableText
from ocr_core.kit.models import History, Mixture, NGram
from ocr_core.scripts import FOREIGN, LOWERED, RAISED, SHARED_UNITS, is_letter

log = logging.getLogger(__name__)

NUKTA, VIRAMA = 7, 9  # combining classes
# Nats. Even what the training text never had can be read; and it is a poor guide to where a sign
# may come, or a letter that it hardly has.
MAX_COST, UNKNOWN_COST = 12.0, 7.0
FOREIGN_COST = 3.0  # as little as a letter, or a quotation that the image shows would be dropped
# A dotted letter that text has so much less often than the plain one is priced as that, and a dot.
RARER, DOT_COST = 3.0, 6.0
LISTED_WORD_SHARE = 0.7  # of the probability, once a word has begun like a listed one
ROMAN = ("ivx", "IVX")
BEFORE_DIGITS, AMONG_DIGITS = ".-", " .,:/-"


class Otherwise(NamedTuple):
    """How things stand if a point proves to be part of a number, or a Roman numeral of a word."""

    one: int | None  # the unit that stands for the numeral, once that has begun
    history: History
    change: float  # of the score


# The last unit, the n-gram history, another way to take the last units, and the word so far if it
# begins a listed word.
Context = tuple[int, History, Otherwise | None, tuple[int, ...] | None]


class TextGrammar:
    def __init__(
        self,
        units: Sequence[str],
        script: Script,
        ngram: NGram | Mixture | None = None,
        weight: float = 0.0,
        bonus: float = 0.0,
        words: Sequence[str] = (),
        *,
        whole_numerals: bool = False,
    ) -> None:
        """With `whole_numerals`, the n-gram sees any numeral as a one, and so favours none."""
        self._units, self._ngram, self._weight, self._bonus = units, ngram, weight, bonus
        self._space = units.index(" ") if " " in units else -1
        self.may_follow = cache(
            lambda before, unit: script.may_follow(self._spelled(before), self._spelled(unit))
        )
        self._separates = [unicodedata.category(unit[0])[0] in "ZP" for unit in units]
        self._shifts = {units.index(mark) for mark in (RAISED, LOWERED) if mark in units}
        self._known = ngram.symbols if ngram else 0  # the symbols of formulas come after those
        self._is_aside = [i >= self._known > 0 or _is_aside(u, units) for i, u in enumerate(units)]
        self._plain = _plain_letters(units, ngram) if ngram else {}
        self._ones = _ones(units) if whole_numerals else {}
        self._floors = [-self._max_cost(unit) for unit in range(len(units))]
        # So many units settle a context, unless the language model takes one of them otherwise.
        self._memory = max(2, ngram.order) if ngram else 2
        asides = (unit for unit, is_aside in enumerate(self._is_aside) if is_aside)
        points = (unit for unit, name in enumerate(units) if name != " " and name in AMONG_DIGITS)
        self._unusual = {*self._shifts, *asides, *points, *self._plain, *self._ones}
        self._listed = _continuations(words, units, script)
        self._is_usual = [not (self._listed or i in self._unusual) for i in range(len(units))]
        self._step = ngram.advance if ngram else lambda history, _: (0.0, history)

    def _spelled(self, unit: int) -> str:
        """To the script, a mark or a symbol is like a space."""
        return self._units[unit] if unit >= 0 and self._units[unit] not in SHARED_UNITS else " "

    def _max_cost(self, unit: int) -> float:
        if self._units[unit] == FOREIGN:
            return FOREIGN_COST
        if self._is_aside[unit] or unicodedata.category(self._units[unit][0])[0] in "PS":
            return UNKNOWN_COST
        asked = self._plain.get(unit, unit)
        is_rare = self._ngram and _commonness(self._ngram, asked) < -UNKNOWN_COST
        return UNKNOWN_COST if is_rare and self.may_follow(-1, unit) else MAX_COST

    def start(self) -> Context:
        history: History = ()
        if self._ngram:
            history = self._ngram.start()
            if self._space >= 0:
                history = self._ngram.advance(history, self._space)[1]
        return self._space, history, None, () if self._listed else None

    def advance(self, context: Context, unit: int) -> tuple[float, Context]:
        before, history, otherwise, word = context
        if before == unit == self._space:
            return 0.0, context
        if not self.may_follow(before, unit):
            return -math.inf, context
        if self._is_usual[unit] and self._is_usual[before] and not otherwise:  # most steps
            score, history = self._step(history, unit)
            score = self._weight * max(score, self._floors[unit]) + self._bonus
            return score, (unit, history, None, None)
        if (before in self._shifts or unit in self._shifts) and unit != self._space:
            return 0.0, (unit, history, None, word)  # text goes on as if it weren't there
        score, history, otherwise = self._among_numerals(before, history, otherwise, unit)
        if self._listed:
            following = self._listed.get(word, ()) if word is not None else ()
            if word and unit in following:
                listed = math.log(LISTED_WORD_SHARE / len(following))
                score = max(score, self._weight * listed + self._bonus)
            word = (*word, unit) if word is not None and unit in following else None
            word = () if self._separates[unit] else word
        return score, (unit, history, otherwise, word)

    def _among_numerals(
        self, before: int, history: History, otherwise: Otherwise | None, unit: int
    ) -> tuple[float, History, Otherwise | None]:
        """A numeral costs as much as a one; its other units, and what parts them, are free."""
        one, name, last = self._ones.get(unit), self._units[unit], self._units[before]
        if last.isdecimal() and before in self._ones:
            otherwise = Otherwise(self._ones[before], history, 0.0)
        if one is not None and name.isdecimal():
            if otherwise and otherwise.one == one:
                return otherwise.change, otherwise.history, None
            change = 0.0
            if otherwise and otherwise.one is None:
                _, history, change = otherwise
            score, history = self._priced(history, one)
            return change + score, history, None
        if otherwise and is_letter(last) and is_letter(name):  # so far, a Roman numeral
            score, spelled = self._priced(otherwise.history, unit)
            if otherwise.one == one:
                return 0.0, history, Otherwise(one, spelled, otherwise.change + score)
            return otherwise.change + score, spelled, None
        score, following = self._priced(history, unit)
        if one is not None and not is_letter(last):
            as_one, after_one = self._priced(history, one)
            return as_one, after_one, Otherwise(one, following, score - as_one)
        if otherwise and otherwise.one is not None and not is_letter(last) and name in AMONG_DIGITS:
            return score, following, otherwise._replace(change=otherwise.change - score)
        if self._ones and before == self._space and name in BEFORE_DIGITS:
            return score, following, Otherwise(None, history, -score)
        return score, following, None

    def _priced(self, history: History, unit: int) -> tuple[float, History]:
        if not self._ngram:
            return self._bonus, history
        if unit >= self._known:
            return self._bonus - self._weight * UNKNOWN_COST, history
        score, following = self._ngram.advance(history, self._plain.get(unit, unit))
        score = max(score - DOT_COST * (unit in self._plain), self._floors[unit])
        return self._weight * score + self._bonus, history if self._is_aside[unit] else following

    def after(self, context: Context, units: Sequence[int]) -> Context:
        for end in range(0 if self._listed else len(units), self._memory - 1, -1):
            if self._unusual.isdisjoint(last := units[end - self._memory : end]):
                history = self._ngram.after(last[1:]) if self._ngram else ()
                context, units = (last[-1], history, None, None), units[end:]
                break
        for unit in units:
            context = self.advance(context, unit)[1]
        return context

    def finish(self, context: Context) -> float:
        if self._space < 0:
            return 0.0
        return self.advance(context, self._space)[0] - self._bonus * (context[0] != self._space)


def _ones(units: Sequence[str]) -> dict[int, int]:
    """For each digit, and each letter of small Roman numerals, the one of its kind."""
    ones = {letter: letters[0] for letters in ROMAN for letter in letters}
    ones |= {unit: chr(ord(unit) - int(unit) + 1) for unit in units if _is_digit(unit)}
    return {
        unit: units.index(ones[name]) for unit, name in enumerate(units) if ones.get(name) in units
    }


def _is_digit(unit: str) -> bool:
    return len(unit) == 1 and unit.isdecimal()


def _is_virama(unit: str) -> bool:
    """One that shows."""
    return len(unit) == 1 and unicodedata.combining(unit) == VIRAMA


def _is_aside(unit: str, units: Sequence[str]) -> bool:
    """An apostrophe, or a virama where most are in conjuncts: the word goes on as without it."""
    if _is_virama(unit):
        return any(other[0] == unit != other for other in units)
    return unit in ("'", "’")


def _commonness(ngram: NGram | Mixture, unit: int) -> float:
    return ngram.advance(ngram.start(), unit)[0]


def _plain_letters(units: Sequence[str], ngram: NGram | Mixture) -> dict[int, int]:
    """For each letter with a dot that text seldom has, such as ফ়, the same without it."""
    plain = {
        unit: units.index(name[:-1])
        for unit, name in enumerate(units)
        if unicodedata.combining(name[-1]) == NUKTA and name[:-1] in units
    }
    return {
        dotted: own
        for dotted, own in plain.items()
        if _commonness(ngram, own) - _commonness(ngram, dotted) > RARER
    }


def _continuations(
    words: Sequence[str], units: Sequence[str], script: Script
) -> dict[tuple[int, ...], set[int]]:
    """For each beginning of a listed word, the units that can come next."""
    index = {unit: i for i, unit in enumerate(units)}
    following: dict[tuple[int, ...], set[int]] = {}
    for word in " ".join(words).split():
        try:
            drawn = [index[unit] for unit in [*script.encode(word), " "]]
        except (UnwritableText, KeyError):
            log.warning("the listed word %s can't be written in %s; left out", word, script.name)
            continue
        for length, unit in enumerate(drawn):
            following.setdefault(tuple(drawn[:length]), set()).add(unit)
    return following
