"""What was found on a page, as regions to read; and, once they are read, its structure."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import compress, islice
from typing import NamedTuple

from horof_page.find.figures import with_figures
from horof_page.find.findings import Findings, Piece
from horof_page.find.strokes import Strokes
from horof_page.group.arranging import Entry, Grouped, Order, Text, corners_of, numbered, polygon_of
from horof_page.group.stories import Continuity
from horof_page.model import LayoutModel
from horof_page.read.strips import Cutter
from ocr_core import Array, Block, Picture, Polygon, Region, Role

OTHER_SIZES = (1.15, 0.87)  # of its spread, for a doubtful line; alone, the last helps more
SURE_POLARITY = 0.8  # a dark line that was found with less certainty is tried inverted too
HOPELESS = 0.36  # of the page's confidence; below it, another size helps only a lone word
WORTH_A_LOOK = 0.55  # the certainty from which a piece that read as nothing is tried again
LONE_GLYPH, LONE_WORD = 5.0, 14.0  # spreads
ROOMY = 1.4  # a strip this much larger holds all of it


class _Look(NamedTuple):
    piece: Piece
    sized_by_ink: bool = False  # a lone glyph's size is best told from its own


class PageSurvey:
    def __init__(
        self,
        picture: Picture,
        found: Findings,
        model: LayoutModel,
        sizes: int = len(OTHER_SIZES),
        room: float = 1.0,
    ) -> None:
        self.picture, self.found, self.model = picture, found, model
        self._other_sizes = OTHER_SIZES[len(OTHER_SIZES) - sizes :]
        self._cutter, self._room = Cutter(picture, room), room

    @cached_property
    def regions(self) -> list[Region]:
        return self._cutter.strips(self.found.pieces)

    def cut_from(self, picture: Picture, found: Findings) -> "PageSurvey":
        return PageSurvey(picture, found, self.model, len(self._other_sizes), self._room)

    @cached_property
    def strokes(self) -> Strokes | None:
        return Strokes.of(self.picture, self.found) if self.found.pieces else None

    def with_figures(self) -> "PageSurvey":
        found = with_figures(self.found, self.strokes) if self.strokes else self.found
        kept = set(found.pieces)
        survey = self.only([piece in kept for piece in self.found.pieces])
        survey.found = found
        return survey

    def second_looks(self, doubts: Mapping[int, float], turn: int) -> dict[int, Region]:
        looks = {
            index: look
            for index, confidence in doubts.items()
            for look in islice(self._looks(index, confidence), turn, turn + 1)
        }
        strips = self._cutter.strips([look.piece for look in looks.values()])
        return {
            index: replace(strip, spread=None) if look.sized_by_ink else strip
            for (index, look), strip in zip(looks.items(), strips, strict=True)
        }

    def _looks(self, index: int, confidence: float) -> Iterator[_Look]:
        piece = self.found.pieces[index]
        if not confidence and 0 < piece.certainty < WORTH_A_LOOK:
            return
        if confidence > HOPELESS or piece.length < LONE_WORD * piece.spread:
            yield from (_Look(replace(piece, spread=f * piece.spread)) for f in self._other_sizes)
        if piece.length < LONE_GLYPH * piece.spread:
            yield _Look(replace(piece, spread=ROOMY * piece.spread), sized_by_ink=True)
        if piece.light or 0 < piece.certainty < SURE_POLARITY:
            yield _Look(replace(piece, light=not piece.light))

    def in_order(self) -> Sequence[Region]:
        """The regions in the best order that can be told without reading them."""
        return self.arrange(dict.fromkeys(range(len(self.regions)), ""), None).regions

    def arrange(self, texts: Mapping[int, str], continuity: Continuity | None) -> Order:
        entries, cut_off = self.entries(self.texts(texts), continuity)
        return numbered(entries, self.unread, cut_off)

    @property
    def unread(self) -> list[Polygon]:
        return [polygon_of(self.picture, corners_of(area)) for area in self.found.sideways]

    def texts(self, texts: Mapping[int, str]) -> list[Text]:
        return [Text(self.found.pieces[i], self.regions[i], text) for i, text in texts.items()]

    def grouped(self, texts: Sequence[Text]) -> Grouped:
        return Grouped(self.picture, self.found, texts, self.model)

    def entries(
        self, texts: Sequence[Text], continuity: Continuity | None
    ) -> tuple[list[Entry], list[Polygon]]:
        """The blocks, and the lines of a facing page."""
        if texts:
            return self.grouped(texts).entries(continuity)
        outlines = (polygon_of(self.picture, corners_of(area)) for area in self.found.pictures)
        return [Entry(Block((), Role.PICTURE, outline=outline), []) for outline in outlines], []

    def only(self, kept: Array | list[bool], **findings: Sequence[Array]) -> "PageSurvey":
        """With only the pieces that are marked, and with these other findings."""
        survey = copy(self)
        pieces = list(compress(self.found.pieces, kept))
        survey.found = replace(self.found, pieces=pieces, **findings)
        if "regions" in vars(self):  # those that are cut may have been read
            survey.regions = list(compress(self.regions, kept))
        return survey
