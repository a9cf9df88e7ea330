"""Tells text from dirt by how well it reads."""

from collections.abc import Collection, Sequence

import numpy as np

from ocr_core import Match, Reading, Region
from ocr_core.reading.confidence import DOUBTFUL, Legibility, is_foreign
from ocr_core.scripts import FOREIGN

SCRAP_UNITS = 2
OMISSION = 3  # asterisks, that stand for a repealed clause or a break in a story
SHORT_REGION_UNITS = 4  # dirt passes for a letter or two more easily than for a line
BENEFIT_OF_DOUBT = 0.25  # of the least confidence, that a region needs where text is expected
SURELY_TEXT = 0.8  # of a segmenter's certainty
TOGETHER = 1.15  # below that, the certainty and the confidence must add up to this
CLEAR_MARK = 0.65  # the confidence at which punctuation counts alone
TINY = 0.5  # of the height of the page's usual line
PLAINLY_TEXT = 0.9  # the certainty at which a tiny region counts like any other
# The certainty and the slenderness from which a region is more than a speck or a scrawl
LINES = ((SURELY_TEXT, 2.0), (0.55, 6.0))


def without_junk(reading: Reading) -> Reading:
    """In a line of another script, scraps and doubtful words are of that script too."""
    if 2 * sum(map(is_foreign, reading.matches)) <= len(reading.matches):
        return reading
    return reading._replace(matches=list(map(_foreign_unless_clear, reading.matches)))


def _foreign_unless_clear(match: Match) -> Match:
    if len(match.spans) > SCRAP_UNITS and match.confidence > DOUBTFUL:
        return match
    return Match(tuple(span._replace(unit=FOREIGN) for span in match.spans), match.confidence)


def is_surely_text(region: Region) -> bool:
    return any(region.certainty >= sure and region.slenderness >= long for sure, long in LINES)


def may_be_text(reading: Reading) -> bool:
    """Whether it would count in a row with text."""
    legibility, certainty = Legibility.of([reading]), reading.region.certainty
    confidence, min_confidence = legibility.confidence, reading.recognizer.min_confidence
    if min_confidence and 0 < certainty < SURELY_TEXT and confidence + certainty < TOGETHER:
        return False
    return confidence > CLEAR_MARK or _is_text(
        reading, legibility, BENEFIT_OF_DOUBT * min_confidence
    )


def text_among(
    readings: Sequence[Reading], cells: Collection[int] = (), dirt: int = 0
) -> list[Reading]:
    """Without pictures and dirt. `dirt` counts the regions that were dropped before.

    A region has the benefit of the doubt in a row with text, and in the blocks that are `cells`.
    """
    is_choosy = any(reading.recognizer.min_confidence for reading in readings)
    rows = {
        (r.region.block, r.region.line)
        for r in readings
        if _is_text(r, Legibility.of([r]), r.recognizer.min_confidence) or r.region.block in cells
    }
    in_rows = (r for r in readings if (r.region.block, r.region.line) in rows)
    text = [reading for reading in in_rows if may_be_text(reading)]
    if is_choosy and text:
        usual = float(np.median([reading.region.height for reading in text]))
        text = [r for r in text if r.region.block in cells or not _is_grain(r, usual)]
    # Among enough dirt, a few specks pass for letters.
    by_chance = Legibility.of(text).units < (dirt + len(readings) - len(text)) / 10
    return [] if is_choosy and by_chance else text


def _is_grain(reading: Reading, usual_height: float) -> bool:
    """Once enlarged, a dithered edge or print too small to read can pass for letters."""
    return (
        0 < reading.region.certainty < PLAINLY_TEXT
        and reading.region.height < TINY * usual_height
        and Legibility.of([reading]).confidence < DOUBTFUL
    )


def _is_text(reading: Reading, legibility: Legibility, min_confidence: float) -> bool:
    confidence, units = legibility
    if not min_confidence:
        return units > 0
    if units < SHORT_REGION_UNITS:
        min_confidence *= 1.5
    letters = [span.unit for match in reading.matches for span in match.spans]
    says_something = any(u[0].isalnum() or u == FOREIGN for u in letters)
    return confidence >= min_confidence and (says_something or letters.count("*") >= OMISSION)
