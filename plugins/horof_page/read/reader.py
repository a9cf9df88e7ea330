"""Reads a surveyed page: which lines need a second look, which are text, and in what order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

from horof_page.read.dashes import with_dashes
from horof_page.read.legibility import is_surely_text, may_be_text, text_among, without_junk
from horof_page.read.struck_out import struck_out
from horof_page.read.survey import PageSurvey
from horof_page.read.views import Views
from ocr_core import Arrangement, Picture, Reading, Region, RegionReader, Sample
from ocr_core.document.page import Polygon
from ocr_core.reading.assembly import outline_of
from ocr_core.reading.confidence import Legibility, is_sure
from ocr_core.scripts import plain_text

SECOND_LOOK_HANDICAP = 0.04  # of confidence


def arranged(
    guesses: Iterator[Picture], look: Callable[[Picture], PageSurvey], reader: RegionReader
) -> Arrangement:
    level = reader.best((survey.regions, survey) for survey in map(look, guesses))
    views = Views.of(level, look, lambda some: [Legibility.of_own([r]) for r in reader.read(some)])
    tried = _best_looks(views, reader)
    texts = {}
    for index, reading in enumerate(tried):
        if may_be_text(reading):
            words = ([span.unit for span in match.spans] for match in reading.matches)
            texts[index] = " ".join(plain_text(reading.script, word) for word in words).strip()
        elif is_surely_text(reading.region):
            texts[index] = ""
    regions, blocks, unread, cut_off = views.arrange(texts, reader.continuity)
    known = {region.sample: reading for region, reading in zip(views.regions, tried, strict=True)}
    in_order = [_placed(known, region) for region in regions]
    cells = {index for index, block in enumerate(blocks) if block.cell}
    text = text_among(in_order, cells, dirt=len(tried) - len(texts))
    unread = [*unread, *_unread(in_order, text)]
    text = with_dashes(text, blocks, (r for i, r in enumerate(tried) if i not in texts))
    text = list(map(without_junk, text))
    omitted = {"struck-out or illegible {words}": [p for r in text for p in struck_out(r)]}
    lines = f"{len(cut_off)} line{'s' * (len(cut_off) > 1)}"
    warnings = [f"left out {lines} of a facing page that is cut off"] * bool(cut_off)
    return Arrangement(text, tried, blocks, unread, omitted, warnings)


def _placed(known: dict[Sample, Reading], region: Region) -> Reading:
    """The best look at a region, in the region's place."""
    best = known[region.sample]
    place = replace(best.region, block=region.block, line=region.line, continues=region.continues)
    return best._replace(region=place)


def _best_looks(views: Views, reader: RegionReader) -> list[Reading]:
    """In rounds, each with the next look at every region that is still in doubt."""
    best = reader.read(views.regions)
    confidences = [Legibility.of([each]).confidence for each in best]
    usual = Legibility.of(best).confidence or 1.0
    merits = [confidence + SECOND_LOOK_HANDICAP for confidence in confidences]
    left: Iterable[int] = range(len(best))
    for turn in count():
        doubts = {
            i: confidences[i] / usual for i in left if not is_sure(merits[i], best[i].recognizer)
        }
        if not (looks := views.second_looks(doubts, turn)):
            break
        again = reader.read([*looks.values()], thoroughly=True)
        for index, reading in zip(looks, again, strict=True):
            if (confidence := Legibility.of([reading]).confidence) > merits[index]:
                best[index], merits[index] = reading, confidence
        left = looks
    return best


def _unread(readings: Sequence[Reading], text: Sequence[Reading]) -> list[Polygon]:
    """The outlines of what is surely text and was left out. Neighbours on a line share one."""
    kept = {reading.region.sample for reading in text}
    stretches = groupby((r.region for r in readings), lambda r: (r.block, r.line, r.sample in kept))
    lost = (list(regions) for (*_, is_kept), regions in stretches if not is_kept)
    return [outline_of(regions) for regions in lost if any(map(is_surely_text, regions))]
