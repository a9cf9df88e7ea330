"""Reads a surveyed page: which lines need a second look, which are text, and in what order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

from horof_page.group.stories import Continuity
from horof_page.model import looks_network
from horof_page.read.fractions import restacked, unstacked
from horof_page.read.legibility import Verdict, without_junk
from horof_page.read.looks import with_looks
from horof_page.read.show_through import from_behind
from horof_page.read.sideways import with_sideways
from horof_page.read.struck_out import struck_out
from horof_page.read.survey import PageSurvey
from horof_page.read.views import Views
from ocr_core import Arrangement, Legibility, Picture, Reading, Region, RegionReader
from ocr_core.kit.results import outline_of
from ocr_core.scripts import plain_text

SECOND_LOOK_HANDICAP = 0.04  # of confidence


def arranged(
    guesses: Iterator[Picture], look: Callable[[Picture], PageSurvey], reader: RegionReader
) -> Arrangement:
    level = reader.best((survey.regions, survey) for survey in map(look, guesses))
    page = level.picture
    level, fractions = unstacked(level, look, reader)
    level = level.with_figures()

    def judge(regions: Sequence[Region]) -> list[Legibility]:
        return [Legibility.of_own([reading]) for reading in reader.read(regions)]

    views = Views(with_sideways(level, page, look, judge))
    fractions = [each for each in fractions if not views.is_sideways(each.ends)]
    tried, formulas = restacked(best_looks(views, reader.read), fractions)
    found = _arrangement(views, tried, from_behind(tried, reader.read), reader.continuity)
    across = list(map(level.picture.locate, level.found.across))
    return found._replace(
        readings=with_looks(found.readings, across, looks_network()),
        unread=[*found.unread, *formulas],
        rules=level.strokes.rules() if level.strokes and found.readings else (),
    )


def _arrangement(
    views: Views, tried: list[Reading], behind: set[int], continuity: Continuity
) -> Arrangement:
    verdicts = views.verdicts(tried)
    # What can't be read still holds its place in the page's structure.
    texts = {
        index: _spelled(tried[index]) if verdict is Verdict.TEXT else ""
        for index, verdict in enumerate(verdicts)
        if verdict is not Verdict.DIRT and index not in behind
    }
    regions, blocks, unread, cut_off = views.arrange(texts, continuity)
    places = {region.sample: index for index, region in enumerate(views.regions)}
    text: list[Reading] = []
    for (*_, verdict), stretch in groupby(
        regions, lambda region: (region.block, region.line, verdicts[places[region.sample]])
    ):
        if verdict is Verdict.TEXT:
            text += [without_junk(_placed(tried[places[each.sample]], each)) for each in stretch]
        else:
            unread = [*unread, outline_of(list(stretch))]
    omitted = {"struck-out or illegible {words}": [p for r in text for p in struck_out(r)]}
    lines = f"{len(cut_off)} line{'s' * (len(cut_off) > 1)}"
    warnings = [f"left out {lines} of a facing page that is cut off"] * bool(cut_off)
    front = [reading for index, reading in enumerate(tried) if index not in behind]
    return Arrangement(text, front, blocks, unread, omitted, warnings)


def _spelled(reading: Reading) -> str:
    return " ".join([plain_text(reading.script, each.units) for each in reading.matches]).strip()


def _placed(best: Reading, region: Region) -> Reading:
    """The best look at a region, in the region's place."""
    place = replace(best.region, block=region.block, line=region.line, continues=region.continues)
    return best._replace(region=place)


def best_looks(views: Views, read: Callable[[Sequence[Region]], list[Reading]]) -> list[Reading]:
    """In rounds, each with the next look at every region that is still in doubt."""
    best = read(views.regions)
    confidences = [Legibility.of([each]).confidence for each in best]
    usual = Legibility.of(best).confidence or 1.0
    merits = [confidence + SECOND_LOOK_HANDICAP for confidence in confidences]
    left: Iterable[int] = range(len(best))
    for turn in count():
        doubts = {i: confidences[i] / usual for i in left if not _is_settled(best[i], merits[i])}
        if not (looks := views.second_looks(doubts, turn)):
            break
        again = read([*looks.values()])
        for index, reading in zip(looks, again, strict=True):
            if (confidence := Legibility.of([reading]).confidence) > merits[index]:
                best[index], merits[index] = reading, confidence
        left = looks
    return best


def _is_settled(reading: Reading, merit: float) -> bool:
    """A lone glyph's size is a guess, and at the wrong size it may well read as another."""
    is_lone = sum(len(match.spans) for match in reading.matches) == 1
    return merit >= 1 if is_lone else reading.recognizer.is_sure(merit)
