"""Asks a model's n-gram whether one text goes on in another, or one word in the next line."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache

from ocr_core.errors import UnwritableText
from ocr_core.models.model import Model
from ocr_core.scripts import SHARED_UNITS, Script, is_letter, language_units

CONTEXT_WORDS = 2
# Nats by which the parts must be likelier as one word, to be joined. Few words break without a
# hyphen, so that needs more.
SOFT_HYPHEN, NO_HYPHEN = 4.0, 7.0


def as_printed(before: str, after: str) -> tuple[str, str]:
    return before, "" if len(before) > 1 and before.endswith("-") else " "


def _in_word(character: str) -> bool:
    return bool(character) and is_letter(character)


class Language:
    def __init__(self, model: Model, script: Script) -> None:
        self._model, self._script = model, script
        self._advance = lru_cache(maxsize=1 << 14)(lambda *step: model.ngram.advance(*step))

    @cached_property
    def _symbols(self) -> dict[str, int]:
        return {unit: index for index, unit in enumerate(language_units(self._model.states.units))}

    def continuity(self, before: str, after: str) -> float:
        """Nats by which `before` makes `after` likelier than it is alone; 0 if it can't tell.

        The last word may go on too, with or without a hyphen.
        """
        ending, opening = " ".join(before.split()[-CONTEXT_WORDS:]), " ".join(after.split()[:1])
        if ending and opening and self._model.has("language"):
            with suppress(UnwritableText, KeyError):
                joins = f"{ending} {opening}", ending.removesuffix("-") + opening
                apart = self._score(ending.removesuffix("-")) + self._score(opening)
                return max(map(self._score, joins)) - apart
        return 0.0

    def glue(self, before: str, after: str) -> tuple[str, str]:
        """For the words on either side of a line's end: the first, and what comes between them."""
        start, hyphenated = before.removesuffix("-"), before.endswith("-")
        if self._model.has("language") and _in_word(start[-1:]) and _in_word(after[:1]):
            with suppress(UnwritableText, KeyError):
                apart = self._score(before + after if hyphenated else f"{before} {after}")
                if self._score(start + after) - apart > (SOFT_HYPHEN if hyphenated else NO_HYPHEN):
                    return start, ""
        return as_printed(before, after)

    def _score(self, words: str) -> float:
        return -sum(self.surprises(self._script.encode(words)))

    def surprises(self, units: Iterable[str]) -> Iterator[float]:
        """The nats of each unit and of a final space, after a space."""
        history = self._advance(self._model.ngram.start(), self._symbols[" "])[1]
        for unit in *(unit for unit in units if unit not in SHARED_UNITS), " ":
            score, history = self._advance(history, self._symbols[unit])
            yield -score
