"""What may be written, and how likely it is: the script's rules, an n-gram model, users' words."""

import logging
import math
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache

from ocr_core import Script, UnwritableText
from ocr_core.hmm.ngram import History, Mixture, NGram
from ocr_core.models.vocabulary import is_letter
from ocr_core.scripts import MARKS, RAISED

log = logging.getLogger(__name__)

NUKTA, VIRAMA = 7, 9  # combining classes
MAX_COST = 12.0  # nats; even what the training text never had can be read
# A number can stand anywhere, and no text can say which; but not right after another script.
MAX_DIGIT_COST = 4.0
MAX_SIGN_COST, RAISED_COST = 7.0, 3.0
# Prose says little of where these come in forms, addresses and verse.
SIGNS = "()/&_@#*=+×÷<>%©₹£€$৳½¼¾°-'’•।॥"
# Nor does it know abbreviations, addresses or acronyms, where anything may follow a joint.
JOINTS = "./@_\\"
MAX_DOT_COST, MAX_COST_AFTER_JOINT, MAX_LATIN_COST = 5.0, 3.0, 7.0
# Nor can a few units of history tell that a quotation is open, and may close after a stop.
STOPS, MAX_QUOTE_COST = "।?!", 3.0
# A dotted letter that text has so much less often than the plain one is priced as that, and a dot.
RARER, DOT_COST = 3.0, 6.0
LISTED_WORD_SHARE = 0.7  # of the probability, once a word has begun like a listed one

# The last unit, the n-gram history, and the word so far if it begins a listed word.
Context = tuple[int, History, tuple[int, ...] | None]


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
        prose_only: bool = False,
    ) -> None:
        """With `prose_only`, addresses and abbreviations cost what the language model asks."""
        self._units, self._ngram, self._weight, self._bonus = units, ngram, weight, bonus
        self._space = units.index(" ") if " " in units else -1
        self.may_follow = cache(
            lambda before, unit: script.may_follow(self._spelled(before), self._spelled(unit))
        )
        self._separates = [unicodedata.category(unit[0])[0] in "ZP" for unit in units]
        self._raised = units.index(RAISED) if RAISED in units else -2
        self._is_aside = [_is_aside(unit, units) for unit in units]
        max_cost = _max_cost_in_prose if prose_only else _max_cost
        self._floor = cache(lambda before, unit: -max_cost(units[before], units[unit]))
        self._plain = _plain_letters(units, ngram) if ngram else {}
        # So many units settle a context, unless the language model takes one of them otherwise.
        self._memory = max(1, ngram.order - 1) if ngram else 1
        asides = (unit for unit, is_aside in enumerate(self._is_aside) if is_aside)
        self._unusual = {self._raised, *asides, *self._plain}
        self._listed = _continuations(words, units, script)
        self.advance = lru_cache(maxsize=1 << 15)(self._advance)

    def _spelled(self, unit: int) -> str:
        """To the script, a mark is like a space."""
        return self._units[unit] if unit >= 0 and self._units[unit] not in MARKS else " "

    def start(self) -> Context:
        history: History = ()
        if self._ngram:
            history = self._ngram.start()
            if self._space >= 0:
                history = self._ngram.advance(history, self._space)[1]
        return self._space, history, () if self._listed else None

    def _advance(self, context: Context, unit: int) -> tuple[float, Context]:
        before, history, word = context
        if before == unit == self._space:
            return 0.0, context
        if not self.may_follow(before, unit):
            return -math.inf, context
        if unit == self._raised:  # text has no such mark, and goes on as if it weren't there
            return self._bonus - self._weight * RAISED_COST, context
        score = 0.0
        if self._ngram:
            score, following_history = self._ngram.advance(history, self._plain.get(unit, unit))
            score -= DOT_COST * (unit in self._plain)
            history = history if self._is_aside[unit] else following_history
            score = max(score, self._floor(before, unit))
        if self._listed:
            following = self._listed.get(word, ()) if word is not None else ()
            if word and unit in following:
                score = max(score, math.log(LISTED_WORD_SHARE / len(following)))
            word = (*word, unit) if word is not None and unit in following else None
            word = () if self._separates[unit] else word
        return self._weight * score + self._bonus, (unit, history, word)

    def after(self, context: Context, units: Sequence[int]) -> Context:
        last = units[-self._memory :]
        if len(last) == self._memory and self._unusual.isdisjoint(last) and not self._listed:
            return last[-1], self._ngram.after(last) if self._ngram else (), None
        for unit in units:
            context = self.advance(context, unit)[1]
        return context

    def finish(self, context: Context) -> float:
        if self._space < 0:
            return 0.0
        return self.advance(context, self._space)[0] - self._bonus * (context[0] != self._space)


def _script_of(unit: str) -> int:
    """1 for a Latin letter or digit, -1 for anything of another script, and 0 for shared signs."""
    if unit.isascii():
        return int(unit.isalnum())
    return -1 if unit.isalnum() or "\u0300" <= unit < "\u2000" else 0


def _is_virama(unit: str) -> bool:
    """One that shows."""
    return len(unit) == 1 and unicodedata.combining(unit) == VIRAMA


def _is_aside(unit: str, units: Sequence[str]) -> bool:
    """An apostrophe, or a virama where most are in conjuncts: the word goes on as without it."""
    if _is_virama(unit):
        return any(other[0] == unit != other for other in units)
    return unit in ("'", "’")


def _plain_letters(units: Sequence[str], ngram: NGram | Mixture) -> dict[int, int]:
    """For each letter with a dot that text seldom has, such as ফ়, the same without it."""

    def commonness(unit: int) -> float:
        return ngram.advance(ngram.start(), unit)[0]

    plain = {
        unit: units.index(name[:-1])
        for unit, name in enumerate(units)
        if unicodedata.combining(name[-1]) == NUKTA and name[:-1] in units
    }
    return {
        dotted: own for dotted, own in plain.items() if commonness(own) - commonness(dotted) > RARER
    }


def _is_alien(before: str, unit: str) -> bool:
    return _script_of(before) * _script_of(unit) < 0


def _max_cost_in_prose(before: str, unit: str) -> float:
    if unit.isdecimal():
        return MAX_COST if _is_alien(before, unit) else MAX_DIGIT_COST
    return MAX_SIGN_COST if unit in MARKS or unit in SIGNS or _is_virama(unit) else MAX_COST


def _max_cost(before: str, unit: str) -> float:
    if before in JOINTS and is_letter(unit):
        return MAX_COST_AFTER_JOINT
    if before in STOPS and unit == "’":
        return MAX_QUOTE_COST
    if unit.isascii() and unit.isalpha() and not _is_alien(before, unit):
        return MAX_LATIN_COST
    return MAX_DOT_COST if unit == "." else _max_cost_in_prose(before, unit)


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
