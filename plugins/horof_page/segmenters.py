"""The default page segmenter, and the one that doesn't segment."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import ClassVar, NamedTuple

from horof_page.layers import layers
from horof_page.order import Layout, Row, paragraphs
from horof_page.ridges import Piece, find_pieces, without_strays
from horof_page.strips import merged, strip, usual_spread
from ocr_core import Kind, Picture, Region, Sample

MAX_PIECES = 2500  # a broadsheet has about 1,500; noise has more, and only the inkiest are kept


@dataclass(frozen=True)
class Ridges:
    """Lines of any size and curl, in reading order, as straightened strips."""

    takes: ClassVar[Kind] = "image"

    def segment(self, sample: Picture) -> list[Region]:
        pieces = [piece for layer in layers(sample.pixels) for piece in find_pieces(layer)]
        pieces = sorted(pieces, key=lambda piece: -piece.ink)[:MAX_PIECES]
        pieces = without_strays(pieces)
        return regions_of(sample, Layout(pieces).columns()) if pieces else []

    def revise(self, regions: Sequence[Region]) -> list[Region]:
        """Dirt in a margin or a gutter misleads the reading order."""
        origins = [region.origin for region in regions if isinstance(region.origin, _Origin)]
        pieces = [piece for origin in origins for piece in origin.pieces]
        return regions_of(origins[0].picture, Layout(pieces).columns(), regions)


class _Origin(NamedTuple):
    picture: Picture
    pieces: tuple[Piece, ...]


def regions_of(
    picture: Picture, columns: Iterable[list[Row]], earlier: Sequence[Region] = ()
) -> list[Region]:
    already_cut = {region.origin: region for region in earlier}
    regions, lines = [], count()
    for block, rows in enumerate(chain.from_iterable(map(paragraphs, columns))):
        usual = usual_spread(rows)
        for row, line in zip(rows, lines, strict=False):
            for piece, parts in merged(row, usual):
                origin = _Origin(picture, parts)
                region = already_cut.get(origin) or strip(picture, piece)
                regions.append(replace(region, block=block, line=line, origin=origin))
    return regions


@dataclass(frozen=True)
class Whole:
    """The sample is one glyph, word or line."""

    takes: ClassVar[tuple[Kind, ...]] = ("image", "ink")

    def segment(self, sample: Sample) -> list[Region]:
        blank = isinstance(sample, Picture) and sample.pixels.min() == sample.pixels.max()
        return [] if blank else [Region.whole(sample)]
