"""Open-vocabulary decoders: any sequence of units may be the answer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from horof_hmm.grammar import TextGrammar
from horof_hmm.search import beam
from horof_hmm.search.spikes import SpikeSearch
from horof_hmm.spaced import rejoined
from ocr_core import Array, Match, Model, Rival, Script, Search, Span, UsageError
from ocr_core.kit.models import Mixture, NGram, Vocabulary
from ocr_core.scripts import FOREIGN, SHARED_UNITS, is_letter, language_units

DANDAS = "\u0964\u0965"  # the stops that many scripts share
MAX_RIVALS, MIN_RIVAL_ODDS = 4, 0.001
BOOK_SHARE = 0.25  # of the language model, in a model that has learnt a book
# A few pages know nothing of shorter runs, and would only blunt the general model.
BOOK_RUN = 4  # units
IMAGE_DOUBT = 0.5  # the power of the image's own certainty in a word's confidence

_WORD_ENDS = frozenset(" " + DANDAS + FOREIGN)
_span: Any = partial(tuple.__new__, Span)  # a third of the time of calling the class


@dataclass(frozen=True)
class Beam:
    """Beam search with the model's n-gram language model."""

    weight: float = 0.45  # of the language model
    bonus: float = 1.3  # nats for each unit, against the language model's taste for short text
    # Nats by which a reading may trail on the image alone. Past it the language model has no say,
    # so clear print is never "corrected".
    doubt: float = 6.0
    margin: float = 5.0  # nats by which a path may trail the best
    width: int = 8  # paths kept
    words: Sequence[str] = ()  # names and terms to expect

    def search(self, model: Model, script: Script) -> Search:
        if min(self.doubt, self.margin) <= 0 or self.width < 1 or self.weight < 0:
            raise UsageError("'beam' needs doubt, margin and width above 0, and no negative weight")
        if isinstance(self.words, str):
            raise UsageError("the option words of 'beam' is a list; give a file with --words")
        if not model.has("language"):
            raise UsageError(f"'beam' needs a language model, and {model.name} has none")
        ngram, units = _language_of(model), model.states.units
        if ngram.symbols != len(language_units(units)):
            raise ValueError("its language model is over other units")
        whole = model.states.has_blank  # densities can't tell how many digits there are
        grammar = TextGrammar(
            units, script, ngram, self.weight, self.bonus, self.words, whole_numerals=whole
        )
        pruning = beam.Pruning(
            states=self.doubt,
            paths=self.margin,
            max_states=max(2, self.width // 2),
            max_paths=self.width,
            entry=self.bonus - self.weight * math.log(len(units)) / 2,
            highest=max(self.bonus, 0),
        )
        vocabulary = Vocabulary(model.part("calibration"))
        return _Search(_searcher(model, script, grammar, pruning), units, vocabulary)


@dataclass(frozen=True)
class BestPath:
    """The likeliest well-formed path on the image alone."""

    def search(self, model: Model, script: Script) -> Search:
        grammar = TextGrammar(model.states.units, script)
        if model.has("language") and not model.states.has_blank:
            raise UsageError(
                f"'best-path' needs a network's scores: the densities of {model.name} can't tell "
                "how many units there are without its language model"
            )
        searcher = _searcher(model, script, grammar, beam.Pruning(states=5, paths=6))
        return _Search(searcher, model.states.units)


@dataclass(frozen=True)
class _Search:
    searcher: beam.BeamSearch
    units: Sequence[str]
    vocabulary: Vocabulary | None = None

    def __call__(self, scores: Array) -> list[Match]:
        return next(self.search_all([scores]))

    def search_all(self, lines: Sequence[Array]) -> Iterator[list[Match]]:
        for scores, path in zip(lines, self.searcher.each_best(lines), strict=True):
            matches = _matches(path, self.units, len(scores)) if path and path.units else []
            yield matches if self.vocabulary is None else rejoined(matches, self.vocabulary)


def _language_of(model: Model) -> NGram | Mixture:
    if not model.has("book-language"):
        return model.ngram
    return Mixture(model.ngram, NGram(model.part("book-language")), BOOK_SHARE, BOOK_RUN)


def _searcher(
    model: Model, script: Script, grammar: TextGrammar, pruning: beam.Pruning
) -> beam.BeamSearch:
    states = model.states
    if unknown := set(states.units).difference(script.units, SHARED_UNITS):
        raise UsageError(
            f"{model.name} has units such as '{min(unknown)}' that aren't the script "
            f"{script.name}'s, so it can't be decoded unit by unit"
        )
    if np.isfinite(states.null).any():
        raise UsageError(f"{model.name} has null transitions, which only 'lexicon' can follow")
    return (SpikeSearch if states.has_blank else beam.BeamSearch)(states, grammar, pruning)


def _matches(path: beam.BestPath, names: Sequence[str], frames: int) -> list[Match]:
    units, ends = [names[unit] for unit in path.units], [*path.starts[1:], frames]
    spans = tuple(map(_span, zip(units, path.starts, ends, strict=True)))
    matches = []
    for start, end in _words(units):
        odds, others = _rivals(path, names, start, end) if path.detours else (1.0, ())
        confidence = min(path.certainties[start:end], default=1.0) ** IMAGE_DOUBT / odds
        rivals = tuple([Rival(own, confidence * against) for against, own in others])
        matches.append(Match(spans[start:end], confidence, rivals))
    return matches


def _words(units: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Where each starts and ends.

    Even without a space, one ends at a danda, and a foreign one at the bracket before its meaning.
    """
    start, units = 0, [*units, " "]
    for at in [at for at, unit in enumerate(units) if unit in _WORD_ENDS]:
        if units[at] == " " or _begins_after(units[at], units[at + 1]):
            if (end := at + (units[at] != " ")) > start:
                yield start, end
            start = at + 1


def _begins_after(end: str, unit: str) -> bool:
    return unit in ("(", "[") if end == FOREIGN else is_letter(unit)


def _rivals(
    path: beam.BestPath, names: Sequence[str], start: int, end: int
) -> tuple[float, list[tuple[float, tuple[str, ...]]]]:
    """The summed odds of all readings of a word against the best, and other spellings' own."""
    total, spellings = 1.0, []
    for detour in path.detours:
        reach = detour.start == detour.end  # a word that was left out casts doubt across a space
        if detour.end < start - reach or detour.start > end + reach:
            continue
        odds = math.exp(-detour.margin)
        total += odds
        if odds > MIN_RIVAL_ODDS and start <= detour.start and detour.end <= end:
            units = [
                *path.units[start : detour.start],
                *detour.units,
                *path.units[detour.end : end],
            ]
            spellings.append((odds, tuple(names[unit] for unit in units)))
    return total, sorted(spellings, reverse=True)[:MAX_RIVALS]
