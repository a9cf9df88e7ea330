"""Turns a decoder's confidence in a word into the probability that the word is right."""

import math
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ocr_core.document.page import revised
from ocr_core.models.language import Language
from ocr_core.models.model import Model
from ocr_core.models.vocabulary import Vocabulary
from ocr_core.samples import Array
from ocr_core.scripts import is_letter
from ocr_core.stages import Match, Reading, Rival

LEAST_DOUBT = 1e-4
USUAL_DOUBT = 0.05  # a word's own place among those of its line is taken by this
WORST_SURPRISE = 12.0  # nats


class Calibration:
    """A logistic regression, whose weights are in the model, beside any words that it knows."""

    def __init__(self, model: Model, language: Language) -> None:
        arrays = model.part("calibration")
        self._weights, self._vocabulary = arrays.get("weights"), Vocabulary(arrays)
        self._language = language
        self._spelling = lru_cache(maxsize=1 << 14)(self._of_spelling)

    def evidence(self, readings: Sequence[Reading]) -> Array:
        """(words, features): doubt of the word and of its line, its spelling and its rivals."""
        matches = [match for reading in readings for match in reading.matches]
        counts = [len(reading.matches) for reading in readings]
        lines = np.arange(len(readings)).repeat(counts)
        doubts = np.maximum([1 - match.confidence for match in matches], LEAST_DOUBT)
        others = (np.bincount(lines, doubts)[lines] - doubts + USUAL_DOUBT) / np.take(counts, lines)
        spellings = [self._spelling(match.units) for match in matches]
        # Doubt alone doesn't tell a close rival from a unit that lies between two frames.
        rivals = [sum([each.confidence for each in m.rivals]) if m.rivals else 0 for m in matches]
        rivalry = np.log(np.maximum(rivals, LEAST_DOUBT))
        columns = np.ones(len(matches)), np.log(doubts), doubts, np.log(others)
        return np.column_stack([*columns, np.array(spellings, float), rivalry])

    def _of_spelling(self, units: tuple[str, ...]) -> tuple[float, ...]:
        """A word that is known needn't be priced."""
        kinds = {unicodedata.category(unit[0])[0] for unit in units}
        letters, familiarity = list(filter(is_letter, units)), self._vocabulary.familiarity(units)
        is_new = bool(letters) and not familiarity
        nats = self._language.surprises(letters) if is_new else [0.0]
        surprises = [min(each, WORST_SURPRISE) for each in nats]
        return (
            max(surprises),
            sum(surprises) / len(surprises),
            math.log(len(units)),
            not letters,
            "N" in kinds,
            "P" in kinds,
            is_new and len(self._vocabulary) > 0,
            familiarity,
        )

    def applied(self, readings: Sequence[Reading]) -> list[Reading]:
        if self._weights is None or not any(reading.matches for reading in readings):
            return list(readings)
        # A model may have been fitted on the first features alone.
        logits = self.evidence(readings)[:, : len(self._weights)] @ self._weights
        chances = iter((1 / (1 + np.exp(-logits))).tolist())
        return [r._replace(matches=list(map(_with_chance, r.matches, chances))) for r in readings]


def _with_chance(match: Match, chance: float) -> Match:
    """Its rivals share what is left, and none of them passes it."""
    if rivals := match.rivals:
        total, best = sum(rival.confidence for rival in rivals), rivals[0].confidence
        scale = min((1 - chance) / max(total, 1 - match.confidence), chance / best)
        rivals = tuple(Rival(units, scale * confidence) for units, confidence in rivals)
    return revised(match, confidence=chance, rivals=rivals)
