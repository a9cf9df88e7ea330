"""Tells text from dirt, with a small fitted network."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Any

import numpy as np

from horof_page.read.evidence import evidence_of
from horof_page.read.survey import PageSurvey
from ocr_core import Match, Reading
from ocr_core.scripts import FOREIGN

WORD = 10.0  # spreads; what is shorter says little by itself
MISSED = 2.0  # log odds times words, from which a piece that doesn't read is reported
SCRAP_UNITS, CLEAR = 2, 0.6  # of a word in a line of another script


class Verdict(Enum):
    TEXT = auto()
    UNREAD = auto()  # it is text, but doesn't read well enough
    DIRT = auto()


def log_odds(weights: Mapping[str, Any], table: Any) -> Any:
    """That each piece is text. Reading passes numpy arrays, and training torch tensors."""
    hidden = (table - weights["means"]) / weights["scales"] @ weights["hidden"] + weights["biases"]
    return hidden / (1 + hidden**2) ** 0.5 @ weights["output"] + weights["prior"]


def verdicts(survey: PageSurvey, readings: Sequence[Reading]) -> list[Verdict]:
    """On each piece of the survey, given its reading."""
    if not readings:
        return []
    evidence = evidence_of(survey.found, readings, survey.picture.size)
    odds = log_odds(survey.model.legibility, evidence.table)
    least = np.array([reading.recognizer.min_confidence for reading in readings])
    # A glyph or two say little of how well they read, so their row may vouch for them.
    own, words = evidence.signs["confidence"], evidence.lengths / WORD
    lent = (evidence.row_confidence - own).clip(0) / (1 + words)
    is_text = (evidence.units > 0) & (own + lent >= least) & ((odds > 0) | (least == 0))
    is_text |= [any(match.fraction for match in reading.matches) for reading in readings]
    is_missed = log_odds(survey.model.legibility, evidence.unread().table) * words > MISSED
    return [
        Verdict.TEXT if kept else Verdict.UNREAD if missed else Verdict.DIRT
        for kept, missed in zip(is_text, is_missed, strict=True)
    ]


def without_junk(reading: Reading) -> Reading:
    """In a line of another script, scraps and doubtful words are of that script too."""
    if 2 * sum(match.is_foreign for match in reading.matches) <= len(reading.matches):
        return reading
    return reading._replace(matches=list(map(_foreign_unless_clear, reading.matches)))


def _foreign_unless_clear(match: Match) -> Match:
    if len(match.spans) > SCRAP_UNITS and match.confidence > CLEAR:
        return match
    return Match(tuple(span._replace(unit=FOREIGN) for span in match.spans), match.confidence)
