"""The page segmenters, and the one that doesn't segment."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from horof_page.find.clipping import as_one_piece
from horof_page.find.findings import Findings
from horof_page.find.projection import inked_rows
from horof_page.find.scales import find
from horof_page.imaging import pyramid_of
from horof_page.model import layout_model
from horof_page.read.reader import arranged
from horof_page.read.survey import OTHER_SIZES, PageSurvey
from ocr_core import Arrangement, Kind, Picture, Region, RegionReader, Sample, UsageError

__all__ = ["Layout"]

LEAST_ROOM, MOST_ROOM = 0.5, 2.0
MOST_ROWS = 3  # of ink in one line: its letters, and marks over and under them


class _PageSegmenter(ABC):
    """It finds the lines in its own way; reading and grouping them are the same for all."""

    takes: ClassVar[Kind] = "image"

    @abstractmethod
    def survey(self, sample: Picture) -> PageSurvey: ...

    def segment(self, sample: Picture) -> Sequence[Region]:
        return self.survey(sample).in_order()

    def arrange(self, guesses: Iterator[Picture], reader: RegionReader) -> Arrangement:
        return arranged(guesses, self.survey, reader)


@dataclass(frozen=True)
class Layout(_PageSegmenter):
    """Lines, rules and pictures as a network finds them, in blocks, tables and stories."""

    model: str = ""  # a file that `horof train-layout` wrote, in place of the shipped one
    clippings: bool = False  # whether a picture that one word or line fills is read in one piece
    sizes: int = 2  # at how many other sizes a doubtful line is read again: 0, 1 or 2
    # By which a strip is larger than its line was found. That can be a tenth short, and clipped
    # marks cost more than spare room does.
    room: float = 1.06

    def __post_init__(self) -> None:
        if not 0 <= self.sizes <= len(OTHER_SIZES):
            raise UsageError(f"the option sizes of 'layout' is from 0 to {len(OTHER_SIZES)}")
        if not LEAST_ROOM <= self.room <= MOST_ROOM:
            raise UsageError(f"the option room of 'layout' is from {LEAST_ROOM} to {MOST_ROOM}")
        if self.model:
            layout_model(self.model)

    def survey(self, sample: Picture) -> PageSurvey:
        model = layout_model(self.model)
        found = find(model.finder, pyramid_of(sample))
        found = as_one_piece(found, sample.pixels) if self.clippings else found
        return PageSurvey(sample, found, model, self.sizes, self.room)


@dataclass(frozen=True)
class Projection(_PageSegmenter):
    """Lines are the runs of rows that hold ink, in one level column."""

    valley: float = 0.08  # of a typical inked row; rows with less part the lines

    def survey(self, sample: Picture) -> PageSurvey:
        return PageSurvey(sample, Findings(inked_rows(sample, self.valley)), layout_model())


@dataclass(frozen=True)
class Whole:
    """The sample is one glyph, word or line."""

    takes: ClassVar[tuple[Kind, ...]] = ("image", "ink")
    cuts: ClassVar[str] = "glyphs"

    def segment(self, sample: Sample) -> list[Region]:
        blank = isinstance(sample, Picture) and sample.pixels.min() == sample.pixels.max()
        return [] if blank else [Region.whole(sample)]

    def arrange(self, guesses: Iterator[Sample], reader: RegionReader) -> Arrangement:
        """A page that is shrunk to the height of a line can read well, as a letter or two."""
        found = reader.in_order(map(self.segment, guesses))
        for region, _, _, recognizer, _ in found.tried:
            if recognizer.min_confidence and isinstance(page := region.sample, Picture):
                rows = len(inked_rows(page, Projection.valley))
                if rows > MOST_ROWS:
                    return found._replace(warnings=[f"'whole' read its {rows} lines as one"])
        return found
