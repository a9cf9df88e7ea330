"""What was found on a page, as regions to read; and, once they are read, its structure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

import cv2
import numpy as np

from horof_page.findings import Findings, Piece
from horof_page.group.columns import Passage, columns_of
from horof_page.group.levelling import Levelling
from horof_page.group.pieces import Grouping
from horof_page.group.plan import box_around
from horof_page.group.stories import in_reading_order
from horof_page.imaging import weighted_median
from horof_page.kinds import Kind
from horof_page.model import LayoutModel
from horof_page.strips import Cutter
from ocr_core import Array, Block, Cell, Picture, Region, Role
from ocr_core.document import Polygon
from ocr_core.stages import Arrangement, Continuity

OTHER_SIZES = (1.15, 0.87)  # of its spread, for a doubtful line; alone, the last helps more
SURE_POLARITY = 0.8  # a dark line that was found with less certainty is tried inverted too
HOPELESS = 0.36  # of the page's confidence; below it, another size helps only a lone word
WORTH_A_LOOK = 0.55  # the certainty from which a piece that read as nothing is tried again
LONE_GLYPH, LONE_WORD = 5.0, 14.0  # spreads
ROOMY = 1.4  # a strip this much larger holds all of it
FAINT = 0.33  # of the contrast of a page's text; what is fainter may be showing through
FAINT_ANYWHERE = 36  # grey levels
FAINT_CERTAINTY = 0.3  # so that it is kept only if it reads very well
SURE_IN_PICTURES = 0.8
EVEN_CERTAINTY = 0.5  # so that it is kept if it reads, and is not missed if it doesn't
PICTURE_SPREADS = 12.0  # the height of a picture that may be taken for a word
HEADING_STEP = 1.18  # a heading this much smaller than another is of the next level
LOWEST_HEADING = 4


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
        self._picture, self._found, self._model = picture, found, model
        self._other_sizes = OTHER_SIZES[len(OTHER_SIZES) - sizes :]
        self._cutter = Cutter(picture, room)
        self.regions = _doubting(self._cutter.strips(found.pieces), found)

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
        piece = replace(self._found.pieces[index], certainty=self.regions[index].certainty)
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

    def arrange(self, texts: Mapping[int, str], continuity: Continuity | None) -> Arrangement:
        sideways = [_polygon(self._picture, _corners(area)) for area in self._found.sideways]
        if not texts:
            outlines = [_polygon(self._picture, _corners(area)) for area in self._found.pictures]
            return Arrangement((), [Block((), Role.PICTURE, outline=o) for o in outlines], sideways)
        indices = list(texts)
        levelling = Levelling(replace(self._found, pieces=[self._found.pieces[i] for i in indices]))
        plan = levelling.plan(list(texts.values()), self._picture)
        grouping = Grouping.of(plan, self._model.pieces)
        columns, facing = columns_of(grouping)
        columns = in_reading_order(plan, columns, self._model.columns, continuity)
        speller = _Speller(self._picture, levelling, grouping, [self.regions[i] for i in indices])
        speller.spell([passage for column in columns for passage in column.passages])
        cut_off = [speller.outline(plan.around(line)) for line in facing]
        return Arrangement(speller.regions, speller.blocks, sideways, cut_off)


def _doubting(regions: list[Region], found: Findings) -> list[Region]:
    """What is faint, or runs through pictures of its own size, may only look like text."""
    strips = [region.picture.pixels for region in regions]
    contrasts, lengths = (np.array(list(map(measure, strips))) for measure in (_contrast, np.size))
    usual = weighted_median(contrasts, lengths, 0.8) if regions else 0
    faint = contrasts < max(FAINT * usual, FAINT_ANYWHERE)
    pictures = [(box_around(np.tile(o, 2)).tolist(), o.astype(np.float32)) for o in found.pictures]
    for index, piece in enumerate(found.pieces):
        if faint[index] or (pictures and _fills(piece, pictures)):
            is_sure = not faint[index] and piece.certainty >= SURE_IN_PICTURES
            most = EVEN_CERTAINTY if is_sure else FAINT_CERTAINTY
            regions[index] = replace(regions[index], certainty=min(piece.certainty, most))
    return regions


def _fills(piece: Piece, pictures: Sequence[tuple[list[float], Array]]) -> bool:
    """Each picture is a box and an outline."""
    y, tallest = float(piece.course[0, 1]), PICTURE_SPREADS * piece.spread
    alike = [
        outline
        for (_, top, _, bottom), outline in pictures
        if bottom - top < tallest and top - tallest < y < bottom + tallest
    ]
    points = np.linspace(piece.course[0], piece.course[-1], 9).tolist() if alike else []
    inside = [any(cv2.pointPolygonTest(o, point, False) > 0 for o in alike) for point in points]
    return 2 * sum(inside) > len(inside)


def _contrast(strip: Array) -> int:
    """A speck must not make a faint line look dark."""
    darkest = np.sort(strip.min(axis=0), kind="stable")  # by counting
    return 255 - int(darkest[len(darkest) // 12])


def _corners(points: Array) -> Array:
    left, top, right, bottom = box_around(np.tile(points, 2))
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]])


def _polygon(picture: Picture, points: Array) -> Polygon:
    return tuple((x, y) for x, y in picture.locate(points).round().astype(int).tolist())


class _Speller:
    """Numbers the regions by block and line, and says what each block is."""

    def __init__(
        self, picture: Picture, levelling: Levelling, grouping: Grouping, regions: list[Region]
    ) -> None:
        self._picture, self._levelling, self._grouping = picture, levelling, grouping
        self._unordered = regions
        self._lines, self._tables = count(), count(1)
        self.regions: list[Region] = []
        self.blocks: list[Block] = []

    def spell(self, passages: list[Passage]) -> None:
        levels = self._heading_levels([p for p in passages if p.kind == Kind.HEADING])
        for passage in passages:
            if passage.table:
                table = next(self._tables)
                for slot in passage.table.cells:
                    cell = Cell(table, slot.row, slot.column, slot.rows, slot.columns)
                    block = Block((), Role.CELL, cell=cell, outline=self.outline(slot.box))
                    self._add(block, self._grouping.rows(slot.items))
            elif passage.kind == Kind.PICTURE:
                self._add(Block((), Role.PICTURE, outline=self.outline(passage.box)), [])
            else:
                role = Role.PARAGRAPH if passage.kind == Kind.QUOTE else Role[passage.kind.name]
                self._add(Block((), role, levels.get(passage, 0)), passage.rows, passage.initial)

    def _add(self, block: Block, rows: list[list[int]], initial: int | None = None) -> None:
        for row in rows:
            line, items = next(self._lines), row if initial is None else [initial, *row]
            for item in items:
                continues = initial is not None and item == row[0]
                region, index = self._unordered[item], len(self.blocks)
                self.regions.append(replace(region, block=index, line=line, continues=continues))
            initial = None
        self.blocks.append(block)

    def outline(self, box: Array) -> Polygon:
        return _polygon(self._picture, self._levelling.on_page(_corners(box.reshape(2, 2))))

    def _heading_levels(self, headings: list[Passage]) -> dict[Passage, int]:
        spreads = self._grouping.plan.spreads
        sizes = {heading: np.median(spreads[np.concatenate(heading.rows)]) for heading in headings}
        levels, level, largest = {}, 0, np.inf
        for heading in sorted(sizes, key=lambda heading: -sizes[heading]):
            if sizes[heading] * HEADING_STEP < largest:
                level, largest = level + 1, sizes[heading]
            levels[heading] = min(level, LOWEST_HEADING)
        return levels
