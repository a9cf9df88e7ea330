"""Reads the regions of one page: which way up, which need a second look, and which are text."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count, groupby
from typing import TypeVar

from ocr_core.assembly import Outcome, outline_of
from ocr_core.document import Polygon
from ocr_core.legibility import (
    DOUBTFUL_PAGE,
    Legibility,
    Reading,
    is_surely_text,
    may_be_text,
    slenderness,
    text_among,
)
from ocr_core.marks import plain_text
from ocr_core.nils import with_nils
from ocr_core.samples import Region, Sample
from ocr_core.stages import Continuity, PartialSurvey, Reviser, Script, Segmenter, Survey

PROBED_REGIONS = 4  # the longest ones, to judge a guess by
SURE_CONFIDENCE, SURE_IN_HANDWRITING = 0.8, 0.58  # a guess that reads so well ends the search
SURE_UNITS = 12  # on this much text; a few digits read well either way up
LATER_GUESS_HANDICAP = 0.08  # of confidence
SECOND_LOOK_HANDICAP = 0.04
MOSTLY_IN_DOUBT = 0.9  # where the probes read worse, a quick look at the rest saves no time

Guess = TypeVar("Guess")


class PageReader:
    def __init__(
        self,
        read: Callable[[Sequence[Region], bool], Iterable[Reading]],
        min_confidence: float,
        sure: float = SURE_CONFIDENCE,
    ) -> None:
        """`read` is told whether the regions are likely to be in doubt.

        What reads with the confidence `sure` is not tried another way up, or at another size.
        """
        self._read_afresh, self._floor, self._sure = read, min_confidence, sure
        self._known: dict[Sample, Reading] = {}
        self._in_doubt = False

    def _read(self, regions: Sequence[Region]) -> list[Reading]:
        """A sample is read once, whatever place it is given."""
        new = [region for region in regions if region.sample not in self._known]
        self._known |= {r.region.sample: r for r in self._read_afresh(new, self._in_doubt)}
        return list(map(self._placed, regions))

    def _placed(self, region: Region) -> Reading:
        known = self._known[region.sample]
        if known.region.sample is not region.sample:  # a second look read better
            region = replace(
                known.region, block=region.block, line=region.line, continues=region.continues
            )
        return known._replace(region=region)

    def best_guess(self, guesses: Iterable[tuple[Sequence[Region], Guess]]) -> Guess:
        """That whose regions read best. Later ones are looked at only while there is doubt."""
        best: list[tuple[float, Guess]] = []
        for regions, guess in guesses:
            probes = sorted(regions, key=slenderness)[-PROBED_REGIONS:]
            confidence, units = Legibility.of_own(self._read(probes))
            merit = confidence * min(1, units / SURE_UNITS) ** 0.25
            if not best or merit > max(best[0][0] + LATER_GUESS_HANDICAP, DOUBTFUL_PAGE):
                best, self._in_doubt = [(merit, guess)], confidence < MOSTLY_IN_DOUBT
            if confidence >= self._sure and units >= SURE_UNITS:
                break
        return best[0][1]

    def in_given_order(self, regions: Sequence[Region], segmenter: Segmenter) -> Outcome:
        everything = self._read(regions)
        text = text_among(everything, self._floor)
        if 0 < len(text) < len(everything) and isinstance(segmenter, Reviser):
            revised = segmenter.revise([reading.region for reading in text])
            text = text_among(self._read(revised), self._floor)
        legibility = Legibility.of_own(everything)
        if getattr(segmenter, "cuts", None) == "words":
            rejected = [outline_of([r.region]) for r in everything if not r.matches]
            return Outcome(text, legibility, rejected=rejected)
        return Outcome(text, legibility, unread=_unread(everything, text))

    def surveyed(self, survey: Survey, script: Script, continuity: Continuity) -> Outcome:
        if isinstance(survey, PartialSurvey):
            survey = survey.completed(
                lambda some: [Legibility.of_own([r]) for r in self._read(some)]
            )
        everything = self._best_looks(survey)
        texts = {}
        for index, reading in enumerate(everything):
            if may_be_text(reading, self._floor):
                words = ([span.unit for span in match.spans] for match in reading.matches)
                texts[index] = " ".join(plain_text(script, word) for word in words).strip()
            elif is_surely_text(reading.region):
                texts[index] = ""
        regions, blocks, unread, cut_off = survey.arrange(texts, continuity)
        arranged = self._read(regions)
        cells = {index for index, block in enumerate(blocks) if block.cell}
        text = text_among(arranged, self._floor, cells, dirt=len(everything) - len(texts))
        unread = [*unread, *_unread(arranged, text)]
        text = with_nils(text, blocks, (r for i, r in enumerate(everything) if i not in texts))
        probes = sorted(everything, key=lambda r: slenderness(r.region))[-PROBED_REGIONS:]
        return Outcome(text, Legibility.of_own(everything), blocks, unread, cut_off, probes)

    def _best_looks(self, survey: Survey) -> list[Reading]:
        """In rounds, each with the next look at every region that is still in doubt."""
        best = self._read(survey.regions)
        confidences = [Legibility.of([each]).confidence for each in best]
        usual = Legibility.of(best).confidence or 1.0
        merits = [confidence + SECOND_LOOK_HANDICAP for confidence in confidences]
        left: Iterable[int] = range(len(best))
        for turn in count():
            doubts = {i: confidences[i] / usual for i in left if merits[i] < self._sure}
            if not (looks := survey.second_looks(doubts, turn)):
                break
            again = self._read_afresh([*looks.values()], True)
            for index, reading in zip(looks, again, strict=True):
                if (confidence := Legibility.of([reading]).confidence) > merits[index]:
                    best[index], merits[index] = reading, confidence
                    self._known[survey.regions[index].sample] = reading
            left = looks
        return best


def _unread(readings: Sequence[Reading], text: Sequence[Reading]) -> list[Polygon]:
    """The outlines of what is surely text and was left out. Neighbours on a line share one."""
    kept = {reading.region.sample for reading in text}
    stretches = groupby((r.region for r in readings), lambda r: (r.block, r.line, r.sample in kept))
    lost = (list(regions) for (*_, is_kept), regions in stretches if not is_kept)
    return [outline_of(regions) for regions in lost if any(map(is_surely_text, regions))]
