"""Reads a page with those of several recognizers that it proves to need."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

import numpy as np

from ocr_core.models.language import Language
from ocr_core.reading.calibration import Calibration
from ocr_core.reading.confidence import probes_among
from ocr_core.reading.front import FrontEnd
from ocr_core.reading.regions import InDoubt, PageRegions
from ocr_core.reading.routing import Router
from ocr_core.reading.selection import Team, reads_better, scraps_among, team_for
from ocr_core.recognizer import Recognizer
from ocr_core.recognizers.faults import described
from ocr_core.samples import Ink, Picture, Region, Sample
from ocr_core.stages import Arrangement, Reading

log = logging.getLogger(__name__)

MOST_RETRIES = 3  # of a page, each with the recognizers that the last showed it to need
MOST_SCRAPS = 2
SURROUNDINGS = 12.0, 1.5  # of a scrap, along its line and across it, in its heights


class Member(Protocol):
    """A recognizer that is loaded."""

    recognizer: Recognizer
    front: FrontEnd
    language: Language
    calibration: Calibration

    def read_regions(
        self, regions: Sequence[Region], thoroughly: bool = ...
    ) -> Iterator[Reading]: ...


class _HandedOver(Exception):
    def __init__(self, team: Team) -> None:
        self.team = team


class Ensemble:
    def __init__(self, loaded: Sequence[Member], load: Callable[[Recognizer], Member]) -> None:
        """The first of those `loaded` goes first. Others are loaded when a page needs them."""
        self._first, self._load = loaded[0], load
        self._members: dict[str, Member | None] = {each.recognizer.name: each for each in loaded}
        self._named = set(self._members)

    def member(self, recognizer: Recognizer) -> Member:
        """Of a recognizer that has read something."""
        return self._loaded(recognizer) or self._first

    def read(self, sample: Sample, others: Sequence[Recognizer]) -> tuple[Team, Arrangement]:
        """The page is begun again whenever it proves to need more of the `others`."""
        team, everyone = Team(self._first.recognizer), [self._first.recognizer, *others]
        if isinstance(sample, Ink) or not others:
            hands = (each for each in everyone if each.handwriting and self._loaded(each))
            team = Team(next(hands, team.main))
            return team, self._read_by(team, sample)

        def hand_over(regions: Sequence[Region], reader: PageRegions) -> None:
            """Only a page's own recognizer can tell which way is up, so it takes over early."""
            better = team_for(reader.read(probes_among(regions)), team, others, self.ask)
            if better.main != team.main:
                raise _HandedOver(better)

        try:
            found = self._read_by(team, sample, hand_over)
        except _HandedOver as handed:
            team, found = handed.team, self._read_by(handed.team, sample)
        for _ in range(MOST_RETRIES):
            better = team_for(found.tried, team, everyone, self.ask)
            if (
                better == team
                and (better := self._by_own_lines(sample, found, team, others)) == team
            ):
                break
            team, found = better, self._read_by(better, sample)
        return team, found

    def _by_own_lines(
        self, sample: Picture, found: Arrangement, team: Team, others: Sequence[Recognizer]
    ) -> Team:
        """Of a script that needs its own segmenter, another may find only scraps."""
        if team.finder.finds_lines or team.main.handwriting:
            return team
        scraps = scraps_among(found.tried)[:MOST_SCRAPS]
        for other in (each for each in others if each.finds_lines and scraps):
            with self._excusing(other):
                layouts = (self.member(other).front.layouts(_part_round(x, sample)) for x in scraps)
                regions = [region for each in layouts for region in next(each)]
                readings = list(self.member(team.main).read_regions(regions))
                if reads_better(readings, self.ask(other, regions)):
                    return Team(team.main, (*team.others, other))
        return team

    def _read_by(self, team: Team, sample: Sample, in_doubt: InDoubt | None = None) -> Arrangement:
        main, router = self.member(team.main), Router(team.others, self.ask)

        def read(regions: Sequence[Region], is_poor: bool) -> list[Reading]:
            own = main.read_regions(regions, thoroughly=is_poor or bool(team.others))
            return router.best(regions, list(own))

        reader = PageRegions(read, main.language.continuity, in_doubt)
        found = self.member(team.finder).front.arranged(sample, reader)
        return found._replace(readings=list(router.in_parts(found.readings)))

    def calibrated(self, readings: Sequence[Reading]) -> list[Reading]:
        def applied(recognizer: Recognizer) -> Iterator[Reading]:
            own = [each for each in readings if each.recognizer.name == recognizer.name]
            return iter(self.member(recognizer).calibration.applied(own))

        used = {each.recognizer.name: each.recognizer for each in readings}
        results = {name: applied(recognizer) for name, recognizer in used.items()}
        return [next(results[each.recognizer.name]) for each in readings]

    def ask(self, recognizer: Recognizer, regions: Sequence[Region]) -> list[Reading]:
        with self._excusing(recognizer):
            if member := self._loaded(recognizer):
                return list(member.read_regions(regions))
        return []

    def _loaded(self, recognizer: Recognizer) -> Member | None:
        if recognizer.name not in self._members:
            with self._excusing(recognizer):
                self._members[recognizer.name] = self._load(recognizer)
        return self._members.setdefault(recognizer.name, None)

    @contextmanager
    def _excusing(self, recognizer: Recognizer) -> Iterator[None]:
        """A broken recognizer concerns only those who name it."""
        try:
            yield
        except Exception as error:
            if recognizer.name in self._named:
                raise
            log.debug("%s is left out: %s", recognizer.name, described(error))


def _part_round(region: Region, page: Picture) -> Picture:
    along, down = region.top[-1] - region.top[0], region.bottom[0] - region.top[0]
    reach = np.abs([along / max(region.slenderness, 0.1), down]).T @ SURROUNDINGS
    points = np.concatenate([region.top, region.bottom])
    corners = page.place(np.array([points.min(axis=0) - reach, points.max(axis=0) + reach]))
    return page.cropped(np.sort(corners, axis=0))
