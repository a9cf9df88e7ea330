"""Asks a model's n-gram whether one text goes on in another."""

from contextlib import suppress
from functools import cached_property

from ocr_core.errors import UnwritableText
from ocr_core.hmm.ngram import NGram
from ocr_core.model import Model
from ocr_core.stages import Script

CONTEXT_WORDS = 2


class Language:
    def __init__(self, model: Model, script: Script) -> None:
        self._model, self._script = model, script

    @cached_property
    def _ngram(self) -> NGram:
        return NGram(self._model.part("language"))

    @cached_property
    def _symbols(self) -> dict[str, int]:
        return {unit: index for index, unit in enumerate(self._model.states.units)}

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

    def _score(self, words: str) -> float:
        """The log probability of the words and a space, after a space."""
        space = self._symbols[" "]
        total, history = 0.0, self._ngram.advance(self._ngram.start(), space)[1]
        for symbol in *(self._symbols[unit] for unit in self._script.encode(words)), space:
            score, history = self._ngram.advance(history, symbol)
            total += score
        return total
