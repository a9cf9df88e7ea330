"""Turns a decoder's confidence in a word into the probability that the word is right."""

import math
import unicodedata
from functools import lru_cache

import numpy as np

from ocr_core.language import Language
from ocr_core.legibility import Reading
from ocr_core.model import Model
from ocr_core.samples import Array
from ocr_core.stages import Match, Rival

LEAST_DOUBT = 1e-4
WORST_SURPRISE = 12.0  # nats


class Calibration:
    """A logistic regression, whose weights are in the model."""

    def __init__(self, model: Model, language: Language) -> None:
        self._weights = model.part("calibration").get("weights")
        self._language = language
        self._spelling = lru_cache(maxsize=1 << 14)(self._of_spelling)

    def evidence(self, reading: Reading) -> Array:
        """(words, features): doubt of the word and of its line, and how odd its spelling is."""
        doubts = [max(1 - match.confidence, LEAST_DOUBT) for match in reading.matches]
        rows = []
        for match, doubt in zip(reading.matches, doubts, strict=True):
            others = (sum(doubts) - doubt + 0.05) / len(doubts)
            spelling = self._spelling(tuple([span.unit for span in match.spans]))
            rows.append((1.0, math.log(doubt), doubt, math.log(others), *spelling))
        return np.array(rows)

    def _of_spelling(self, units: tuple[str, ...]) -> tuple[float, ...]:
        kinds = [unicodedata.category(unit[0])[0] for unit in units]
        letters = [unit for unit, kind in zip(units, kinds, strict=True) if kind in "LM"]
        nats = self._language.surprises(letters) if letters else [0.0]
        surprises = [min(each, WORST_SURPRISE) for each in nats]
        return (
            max(surprises),
            sum(surprises) / len(surprises),
            math.log(len(units)),
            not letters,
            "N" in kinds,
            "P" in kinds,
        )

    def applied(self, reading: Reading) -> Reading:
        if self._weights is None or not reading.matches:
            return reading
        chances = 1 / (1 + np.exp(-self.evidence(reading) @ self._weights))
        return reading._replace(matches=list(map(_with_chance, reading.matches, chances.tolist())))


def _with_chance(match: Match, chance: float) -> Match:
    """Its rivals share what is left, and none of them passes it."""
    if not match.rivals:
        return Match(match.spans, chance, (), match.aligned)
    total, best = sum(rival.confidence for rival in match.rivals), match.rivals[0].confidence
    scale = min((1 - chance) / max(total, 1 - match.confidence), chance / best)
    rivals = tuple(Rival(units, scale * confidence) for units, confidence in match.rivals)
    return Match(match.spans, chance, rivals, match.aligned)
