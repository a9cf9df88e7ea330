"""Which recognizers a page needs. Others are asked only about lines that read badly.

One word that another reads better is no evidence, since some always are by chance. So a recognizer
is let in only if it mends much of what was in doubt, or reads a word that is plainly foreign.
Lengths are in heights of a line.
"""

import unicodedata
from collections.abc import Callable, Sequence
from itertools import groupby
from statistics import median
from typing import NamedTuple, TypeAlias

from ocr_core.reading.confidence import DOUBTFUL, Legibility, by_chance, worth
from ocr_core.reading.stretches import stretches
from ocr_core.recognizer import Recognizer
from ocr_core.samples import Region
from ocr_core.scripts import Script
from ocr_core.stages import Match, Reading

LEAST_CERTAINTY = 0.55  # of the segmenter, that a region is text at all
LEAST_STRETCH = 4.0  # about two words; a lone doubtful word in a line is a name or a blot
ASKED_LINES = 8
SCRAP_CERTAINTY, SCRAP_HEIGHT = 0.8, 0.5  # of what reads as nothing; its share of the page's lines'
# Evidence is letters times the confidence that they gain.
LEAST_EVIDENCE, EVIDENCE_FOR_LENGTH = 4.0, 0.13  # in all, and for each height that is in doubt
QUOTED = 3.0  # how much more it counts in a word that was seen to be in another script
CLEAR, CLEAR_LETTERS = 0.95, 12  # so much that reads so well shows that a recognizer is needed
LEAST_TELLTALES, TELLTALE_SHARE = 3, 0.01  # of a page's units

# How another recognizer reads some regions; nothing, if it is broken.
Ask: TypeAlias = Callable[[Recognizer, Sequence[Region]], Sequence[Reading]]


class Team(NamedTuple):
    """The recognizers that read a page."""

    main: Recognizer
    others: tuple[Recognizer, ...] = ()

    @property
    def finder(self) -> Recognizer:
        """The one whose preprocessors and segmenter find the lines."""
        able = (each for each in self.others if each.finds_lines and not self.main.handwriting)
        return next(able, self.main)


def team_for(
    readings: Sequence[Reading], team: Team, candidates: Sequence[Recognizer], ask: Ask
) -> Team:
    """Given how `team` has read a page's regions. One at most is let in."""
    members = [team.main, *team.others]
    outsiders = [each for each in candidates if each not in members]
    if not outsiders:
        return team
    if relative := _by_telltales(readings, team, outsiders):
        return relative
    doubts = sorted(((_doubtful_length(r), r) for r in readings), key=lambda pair: -pair[0])
    in_doubt = sum(length for length, _ in doubts)
    whole = sum(reading.region.slenderness for reading in readings if _is_line(reading.region))
    # A lone word can't give more evidence than it has letters.
    least = min(LEAST_EVIDENCE, max(2 * EVIDENCE_FOR_LENGTH * whole, 1))
    if in_doubt < 1.5 * least and not any(map(_has_foreign_word, readings)):
        return team
    asked = [reading for length, reading in doubts[:ASKED_LINES] if length]
    least = max(least, EVIDENCE_FOR_LENGTH * sum(length for length, _ in doubts[:ASKED_LINES]))
    regions = [reading.region for reading in asked]
    answers = ((ask(other, regions), other) for other in _one_for_each_model(members, outsiders))
    evidence = [
        (sum(map(_evidence, asked, answer)), _among_kin(other, outsiders, spelling(answer)))
        for answer, other in answers
    ]
    worthy = [(total * worth(other), other) for total, other in evidence if total >= least]
    if not worthy:
        return team
    best = max(worthy, key=lambda pair: pair[0])[1]
    if team.others or in_doubt < whole / 2:
        return Team(team.main, (*team.others, best))
    clear = (r for r in readings if Legibility.of_own([r]).confidence >= CLEAR)
    return Team(best, (team.main,) if sum(map(_letters, clear)) >= CLEAR_LETTERS else ())


def scraps_among(readings: Sequence[Reading]) -> list[Region]:
    """What may be bits of a line in another script, the likeliest first."""
    heights = [reading.region.height for reading in readings if reading.matches]
    least = SCRAP_HEIGHT * median(heights or [0])
    blank = (each.region for each in readings if not each.matches)
    return [each.region for each in readings if _has_foreign_word(each)] + [
        region for region in blank if region.certainty > SCRAP_CERTAINTY and region.height > least
    ]


def reads_better(readings: Sequence[Reading], answers: Sequence[Reading]) -> bool:
    return sum(map(_evidence, readings, answers)) >= LEAST_EVIDENCE


def _one_for_each_model(
    members: Sequence[Recognizer], outsiders: Sequence[Recognizer]
) -> list[Recognizer]:
    """Those that share a model are as sure as each other."""
    first: dict[object, Recognizer] = {}
    for each in (*members, *outsiders):
        first.setdefault((each.telltales and each.model) or each.name, each)
    return [each for each in first.values() if each not in members]


def _among_kin(asked: Recognizer, outsiders: Sequence[Recognizer], text: str) -> Recognizer:
    """Of those that share its model, the one whose script the text is in."""
    kin = (each for each in outsiders if each.telltales and each.model == asked.model)
    return max([asked, *kin], key=lambda each: telltales(each, text))


def _by_telltales(
    readings: Sequence[Reading], team: Team, outsiders: Sequence[Recognizer]
) -> Team | None:
    """Related scripts read each other with confidence, and only a few letters tell."""
    main = team.main
    text = spelling([reading for reading in readings if reading.recognizer.name == main.name])
    for other in outsiders:
        if other.script != main.script and other.handwriting == main.handwriting:
            if (count := telltales(other, text)) < max(LEAST_TELLTALES, TELLTALE_SHARE * len(text)):
                continue
            if count > telltales(main, text):
                return Team(other, team.others)
            return Team(main, (*team.others, other))
    return None


def spelling(readings: Sequence[Reading]) -> str:
    return "".join(["".join(match.units) for r in readings for match in r.matches])


def telltales(recognizer: Recognizer, text: str) -> int:
    return sum(map(text.count, recognizer.telltales))


def _is_line(region: Region) -> bool:
    return not 0 < region.certainty < LEAST_CERTAINTY


def _doubtful_length(reading: Reading) -> float:
    """Its own, if it reads badly as a whole; or else that of its long runs of doubtful words."""
    if not _is_line(region := reading.region):
        return 0.0
    if not any(doubts := list(map(_is_doubtful, reading.matches))) and doubts:
        return 0.0
    if Legibility.of_own([reading]).confidence < DOUBTFUL:
        return region.slenderness
    starts = [0, *(match.spans[0].start for match in reading.matches[1:]), reading.frames]
    runs = (list(run) for is_bad, run in groupby(range(len(doubts)), doubts.__getitem__) if is_bad)
    shares = ((starts[run[-1] + 1] - starts[run[0]]) / reading.frames for run in runs)
    least = 0 if _has_foreign_word(reading) else LEAST_STRETCH
    return sum(length for share in shares if (length := share * region.slenderness) > least)


def _has_foreign_word(reading: Reading) -> bool:
    return _is_line(reading.region) and any(match.is_foreign for match in reading.matches)


def _is_doubtful(match: Match) -> bool:
    is_poor = match.confidence < DOUBTFUL and Legibility.of_words([match]).confidence < DOUBTFUL
    return is_poor or match.is_foreign


def _evidence(own: Reading, other: Reading) -> float:
    """That of the best run of words, as the rest of the line may be rightly read already."""
    best = running = 0.0
    for _, _, (before, after) in stretches([own, other]):
        if spelling([before]) == spelling([after]):  # being surer of the same words mends nothing
            continue
        bar = max(Legibility.of_own([before]).confidence, by_chance(other.recognizer))
        gain = _letters(after) * (Legibility.of_own([after]).confidence - bar)
        is_quoted = _has_foreign_word(before) and not other.recognizer.handwriting
        running = max(running + gain * (QUOTED if is_quoted else 1), 0)
        best = max(best, running)
    return best


def _letters(reading: Reading) -> int:
    """Its units that are its script's own. Nearly every recognizer reads English and signs."""
    units = (unit for match in reading.matches for unit in match.units)
    latin = _is_latin(reading.script)
    return sum(_is_alphanumeric(unit[0]) and (latin or not unit.isascii()) for unit in units)


def _is_alphanumeric(character: str) -> bool:
    return character.isdecimal() or unicodedata.category(character)[0] in "LM"


def _is_latin(script: Script) -> bool:
    letters = (unit[0] for unit in script.units if unit[0].isalpha())
    return all("LATIN" in unicodedata.name(letter, "") for letter in letters)
