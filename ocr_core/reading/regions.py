"""Reads the regions of one page for its segmenter."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from ocr_core.reading.assembly import outline_of
from ocr_core.reading.confidence import DOUBTFUL, Legibility, probes_among
from ocr_core.samples import Region, Sample
from ocr_core.stages import Arrangement, Guess, Reading

SURE_UNITS = 12  # a few digits read well either way up
LATER_GUESS_HANDICAP = 0.08  # of confidence
SURELY_TEXT = 0.8  # of a segmenter's certainty
POOR_COPY = 0.9  # the confidence under which most of a page is in doubt

InDoubt: TypeAlias = Callable[[Sequence[Region], "PageRegions"], None]


class PageRegions:
    """It fulfils RegionReader."""

    def __init__(
        self,
        read: Callable[[Sequence[Region], bool], Iterable[Reading]],
        continuity: Callable[[str, str], float],
        in_doubt: InDoubt | None = None,
    ) -> None:
        """`read` is told whether the page has proved a poor copy.

        `in_doubt` is shown each guess that reads badly, and may end the reading.
        """
        self._read_afresh, self._continuity, self._tell = read, continuity, in_doubt
        self._known: dict[Sample, Reading] = {}
        self._is_poor = False

    def read(self, regions: Sequence[Region]) -> list[Reading]:
        new = [region for region in regions if region.sample not in self._known]
        self._known |= {each.region.sample: each for each in self._read_afresh(new, self._is_poor)}
        return [self._known[region.sample]._replace(region=region) for region in regions]

    def best(self, guesses: Iterable[tuple[Sequence[Region], Guess]]) -> Guess:
        best: list[tuple[float, Guess]] = []
        for regions, guess in guesses:
            probes = self.read(probes_among(regions))
            confidence, units = Legibility.of_own(probes)
            merit = confidence * min(1, units / SURE_UNITS) ** 0.25
            if not best or merit > max(best[0][0] + LATER_GUESS_HANDICAP, DOUBTFUL):
                best, self._is_poor = [(merit, guess)], confidence < POOR_COPY
            if units >= SURE_UNITS and probes[0].recognizer.is_sure(confidence):
                break
            if self._tell:
                self._tell(regions, self)
        return best[0][1]

    def in_order(self, guesses: Iterable[Sequence[Region]]) -> Arrangement:
        tried = self.read(self.best((regions, regions) for regions in guesses))
        left_out = (reading.region for reading in tried if not _reads(reading))
        unread = [outline_of([region]) for region in left_out if region.certainty >= SURELY_TEXT]
        return Arrangement(list(filter(_reads, tried)), tried, unread=unread)

    def continuity(self, before: str, after: str) -> float:
        return self._continuity(before, after)


def _reads(reading: Reading) -> bool:
    confidence, units = Legibility.of([reading])
    return units > 0 and confidence >= reading.recognizer.min_confidence
