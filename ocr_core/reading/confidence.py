"""How well regions read."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ocr_core.recognizer import Recognizer
from ocr_core.samples import Region
from ocr_core.stages import Match, Reading

DOUBTFUL = 0.6  # mean confidence, below which a page gets a warning
CHANCE_IN_HANDWRITING = 0.35  # what junk reaches; in print, that is DOUBTFUL
HAND_SHARE = 0.7  # a recognizer of handwriting reads clear print too, but not as well
SYLLABLE_UNITS, FOREIGN_WORD_UNITS = 4, 5
PROBED_REGIONS = 4


class Legibility(NamedTuple):
    """How well some regions read, and how many units that rests on."""

    confidence: float
    units: int

    @classmethod
    def of(cls, readings: Sequence[Reading]) -> "Legibility":
        """One doubtful unit makes a whole word doubtful, so words are judged by the syllable."""
        return cls.of_words(match for reading in readings for match in reading.matches)

    @classmethod
    def of_own(cls, readings: Sequence[Reading]) -> "Legibility":
        """Words in another script count as illegible, as long as a usual word."""
        matches = [match for reading in readings for match in reading.matches]
        confidence, units = cls.of_words(own := [m for m in matches if not m.is_foreign])
        total = units + FOREIGN_WORD_UNITS * (len(matches) - len(own))
        return cls(confidence * units / max(total, 1), total)

    @classmethod
    def of_words(cls, matches: Iterable[Match]) -> "Legibility":
        total, units = 0.0, 0
        for match in matches:
            units += (length := len(match.spans))
            total += length * match.confidence ** (SYLLABLE_UNITS / max(length, SYLLABLE_UNITS))
        return cls(total / max(units, 1), units)


def by_chance(recognizer: Recognizer) -> float:
    """The confidence that it may have in what is not its own kind of text."""
    return CHANCE_IN_HANDWRITING if recognizer.handwriting else DOUBTFUL


def worth(recognizer: Recognizer) -> float:
    """Of its confidence beyond chance, against that of other recognizers."""
    return (HAND_SHARE if recognizer.handwriting else 1) / (1 - by_chance(recognizer))


def probes_among(regions: Sequence[Region]) -> list[Region]:
    """The longest, by which a page is judged."""
    return sorted(regions, key=lambda region: region.slenderness)[-PROBED_REGIONS:]
