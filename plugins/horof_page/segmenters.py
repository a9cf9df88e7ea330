"""The page segmenters, and the one that doesn't segment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from horof_page.find.clipping import as_one_piece
from horof_page.find.scales import find
from horof_page.findings import Findings
from horof_page.imaging import pyramid_of
from horof_page.layers import layers
from horof_page.model import layout_model
from horof_page.ridges import find_pieces, in_usual_sizes, rejoined, without_strays
from horof_page.survey import OTHER_SIZES, PageSurvey
from horof_page.views import Views
from ocr_core import Kind, Picture, Region, Sample, UsageError

MAX_RIDGES = 2500  # a broadsheet has about 1,500; noise has more, and only the inkiest are kept
LEAST_ROOM, MOST_ROOM = 0.5, 2.0


@dataclass(frozen=True)
class Layout:
    """Lines, rules and pictures as a network finds them, in blocks, tables and stories."""

    takes: ClassVar[Kind] = "image"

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

    def survey(self, sample: Picture) -> Views:
        return Views([self._look(sample)], self._look)

    def _look(self, sample: Picture) -> PageSurvey:
        model = layout_model(self.model)
        found = find(model.finder, pyramid_of(sample))
        found = as_one_piece(found, sample.pixels) if self.clippings else found
        return PageSurvey(sample, found, model, self.sizes, self.room)

    def segment(self, sample: Picture) -> Sequence[Region]:
        return self._look(sample).in_order()


@dataclass(frozen=True)
class Ridges:
    """Lines as the ridges of blurred ink. It needs dark text on even paper, as `flatten` gives."""

    takes: ClassVar[Kind] = "image"

    def survey(self, sample: Picture) -> PageSurvey:
        pieces = [piece for layer in layers(sample.pixels) for piece in find_pieces(layer)]
        pieces = without_strays(sorted(pieces, key=lambda piece: -piece.ink)[:MAX_RIDGES])
        return PageSurvey(sample, Findings(in_usual_sizes(rejoined(pieces))), layout_model())

    def segment(self, sample: Picture) -> Sequence[Region]:
        return self.survey(sample).in_order()


@dataclass(frozen=True)
class Whole:
    """The sample is one glyph, word or line."""

    takes: ClassVar[tuple[Kind, ...]] = ("image", "ink")
    cuts: ClassVar[str] = "glyphs"

    def segment(self, sample: Sample) -> list[Region]:
        blank = isinstance(sample, Picture) and sample.pixels.min() == sample.pixels.max()
        return [] if blank else [Region.whole(sample)]
