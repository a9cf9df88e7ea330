"""Gives each line of a page, or each stretch of one, to the recognizer that reads it best."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ocr_core.reading.confidence import Legibility, by_chance, worth
from ocr_core.reading.selection import Ask, spelling, telltales
from ocr_core.reading.stretches import cut_out, stretches
from ocr_core.recognizer import Recognizer
from ocr_core.samples import Region, Sample
from ocr_core.stages import Reading

OTHER_HANDICAP = 0.03  # of merit; the recognizer of any script reads English
CLEAR = 0.8  # a word's confidence
GUESS = 0.25  # the confidence from which a reading beats none
CHANGE_COST = 0.4  # merit times heights of a line, for a change of recognizer within it


class Router:
    """For one page."""

    def __init__(self, others: Sequence[Recognizer], ask: Ask) -> None:
        self._others, self._ask = others, ask
        self._parts: dict[Sample, list[tuple[Reading, float, float]]] = {}

    def best(self, regions: Sequence[Region], own: Sequence[Reading]) -> list[Reading]:
        """Given the main recognizer's readings. A line that is shared gets its clearest one."""
        rivals = [[reading] for reading in own]
        for other in self._others:
            asked = [index for index, each in enumerate(own) if _may_be_anothers(each, other)]
            answers = self._ask(other, [regions[index] for index in asked])
            for index, answer in zip(asked, answers, strict=False):  # a broken one has none
                rivals[index].append(answer)
        return [self._best(_without_kin(*each)) for each in rivals]

    def _best(self, rivals: Sequence[Reading]) -> Reading:
        if len(rivals) == 1:
            return rivals[0]
        pieces, length = stretches(rivals), rivals[0].region.slenderness
        merits = [
            [(end - start) * length * m for m in _merits(some)] for start, end, some in pieces
        ]
        if len(used := sorted(set(path := _best_path(merits)))) == 1:
            return rivals[used[0]]
        parts = self._parts[rivals[0].region.sample] = []
        for index, pairs in groupby(zip(path, pieces, strict=True), lambda pair: pair[0]):
            run = [piece for _, piece in pairs]
            if words := [match for piece in run for match in piece.readings[index].matches]:
                parts.append((rivals[index]._replace(matches=words), run[0].start, run[-1].end))
        return max((rivals[index] for index in used), key=lambda r: Legibility.of([r]).confidence)

    def in_parts(self, readings: Sequence[Reading]) -> Iterator[Reading]:
        """With each line that is shared as its stretches, in the place that it was given."""
        for reading in readings:
            whole = reading.region
            if whole.sample not in self._parts:
                yield reading
            looks = {match.spans: match.look for match in reading.matches}
            for index, (own, *ends) in enumerate(self._parts.get(whole.sample, ())):
                words = [
                    replace(each, look=looks.get(each.spans, each.look)) for each in own.matches
                ]
                part = cut_out(own._replace(matches=words), *ends)
                place: dict[str, Any] = {
                    "block": whole.block,
                    "line": whole.line,
                    "size": whole.size,
                }
                continues = whole.continues and not index
                yield part._replace(region=replace(part.region, continues=continues, **place))


def _may_be_anothers(own: Reading, other: Recognizer) -> bool:
    """Only a related script reads a line of another without a doubt."""
    is_clear = all(match.confidence > CLEAR and not match.is_foreign for match in own.matches)
    return not (own.matches and is_clear) or bool(other.telltales) or own.recognizer.handwriting


def _without_kin(own: Reading, *others: Reading) -> list[Reading]:
    """Of those that share the first one's model, only the one with most telltales stays."""
    model, text = own.recognizer.model, spelling([own])
    is_kin = [bool(each.recognizer.telltales) and each.recognizer.model == model for each in others]
    kin = [own, *(each for each, flag in zip(others, is_kin, strict=True) if flag)]
    rest = [each for each, flag in zip(others, is_kin, strict=True) if not flag]
    return [max(kin, key=lambda each: telltales(each.recognizer, text)), *rest]


def _merits(readings: Sequence[Reading]) -> Iterator[float]:
    """From 0, for what its recognizer would make of junk too, to 1."""
    is_quoted = any(match.is_foreign for match in readings[0].matches)
    for index, reading in enumerate(readings):
        # A script that keeps the picture of a doubtful word loses nothing by a guess.
        chance = GUESS if is_quoted and reading.script.doubt else by_chance(reading.recognizer)
        beyond_chance = Legibility.of_own([reading]).confidence - chance
        merit = beyond_chance * worth(reading.recognizer)
        yield max(merit - OTHER_HANDICAP * bool(index), 0)


def _best_path(merits: Sequence[Sequence[float]]) -> list[int]:
    """Viterbi over merits: (stretches, recognizers). The first recognizer wins a tie."""
    paths: list[tuple[float, list[int]]] = [(0.0, []) for _ in merits[0]]
    for row in merits:
        total, path = max(paths, key=lambda each: each[0])
        changed = total - CHANGE_COST, path
        starts = (own if own[0] >= changed[0] else changed for own in paths)
        paths = [(sum_ + row[index], [*way, index]) for index, (sum_, way) in enumerate(starts)]
    return max(paths, key=lambda each: each[0])[1]
