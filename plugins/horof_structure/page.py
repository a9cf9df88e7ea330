"""One page's parts, in the document's styles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from horof_structure.abreast import Text
from horof_structure.columns import columns_of
from horof_structure.drafts import ASIDES, Content, Draft, PageDrafts
from horof_structure.frames import Frame
from horof_structure.gaps import is_gap
from horof_structure.headings import Headings, candidates
from horof_structure.inlines import Speller
from horof_structure.lists import Lists
from horof_structure.parts import (
    Align,
    Break,
    Figure,
    Gap,
    Grid,
    Inline,
    Paper,
    Passage,
    Placing,
    Run,
    Style,
)
from horof_structure.placing import alignment, placing_of
from horof_structure.styles import snapped
from horof_structure.tables import grid_of
from horof_structure.upright import Row
from horof_structure.wording import opening_of
from ocr_core import Block, Role, Table, Word
from ocr_core.kit.results import Glue

MOST_SPACE = 5.0  # ems over a paragraph


@dataclass(frozen=True, eq=False)
class Placed:
    """A passage, and how it was printed."""

    passage: Passage
    draft: Draft


class Setting:
    """How the paragraphs of a page are set, in ems of the body."""

    def __init__(self, drafts: PageDrafts, body: float) -> None:
        """`body` is the size of its type, in the page's px."""
        self.drafts, self.body = drafts, body

    @cached_property
    def aligns(self) -> dict[Draft, Align]:
        own = [each for each in self.drafts.contents if isinstance(each, Draft)]
        middle = float(self.drafts.sheet.extent[::2].mean())
        alone = [alignment(draft, middle) for draft in own]

        def set_left(index: int) -> list[Row]:
            near = (i for i in range(max(index - 2, 0), min(index + 3, len(own))) if i != index)
            return [row for i in near if alone[i] in ("left", "justified") for row in own[i].rows]

        return {
            draft: way
            if way in ("left", "justified")
            else alignment(draft, middle, set_left(index))
            for index, (draft, way) in enumerate(zip(own, alone, strict=True))
        }

    @cached_property
    def spaces(self) -> dict[int, float]:
        """Over each part that has another over it, by its identity, in px."""
        parts = [c for c in self.drafts.contents if not (isinstance(c, Draft) and c.is_aside)]
        boxes = list(map(self.drafts.box, parts))
        pairs = zip(parts[1:], boxes, boxes[1:], strict=False)
        spaces = {id(part): max(b[1] - a[3], 0) for part, a, b in pairs if b[1] > a[1]}
        for note, part in pairwise(self.drafts.contents):  # it will stand over its paragraph
            if isinstance(note, Draft) and note.block.role == Role.MARGIN_NOTE and note.is_aside:
                spaces[id(note)], spaces[id(part)] = spaces.get(id(part), self.body), 0
        return spaces

    def style(self, draft: Draft, em: float, piece: int = 0, before: float = 0.0) -> Style:
        """`before` serves at the top of a column."""
        align, *lengths = placing_of(draft, draft.pieces[piece], self.aligns[draft])
        space = min(self.spaces.get(id(draft), before * em) / em, MOST_SPACE) * (not piece)
        left, first, right = (float(length) / em for length in lengths[:3])
        return Style(draft.size / self.body, Placing(align, left, first, right, space))


@dataclass(frozen=True)
class Habits:
    """What a page needs to know of its document."""

    paper: Paper
    styles: Mapping[int, Style]  # by the level of a heading; 0 is the body
    headings: Headings
    lists: Lists


class PageParts:
    def __init__(self, setting: Setting, habits: Habits, glue: Glue) -> None:
        self._setting, self._habits, self._sheet = setting, habits, setting.drafts.sheet
        self._speller = Speller(glue, self._gap)
        self._candidates = dict(candidates(setting.drafts, setting.aligns, setting.body))
        frames = [text.frame for text in setting.drafts.texts.values()]
        self._whole = max(frames, key=lambda each: each.width, default=Frame(*self._sheet.margins))
        # Lengths are scaled as the type is, unless a line would then be too long for the paper.
        typeset = setting.body * habits.paper.size / habits.paper.printed_size
        self._em = max(typeset, self._whole.width / habits.paper.measure)

    def __iter__(self) -> Iterator[Placed | Grid | Figure]:
        drafts = self._setting.drafts
        columns = columns_of(drafts)
        for content in drafts.contents:
            count = columns.at(drafts.box(content))
            if isinstance(content, Draft):
                yield Placed(replace(self._passage(content), columns=count), content)
            elif isinstance(content, Table):
                yield replace(self._grid(content), columns=count)
            else:
                yield replace(self._figure(content), columns=count)

    def _level(self, draft: Draft) -> int:
        headings, candidate = self._habits.headings, self._candidates.get(draft)
        if draft.block.fixed:
            return max(draft.block.level, 1) * (draft.block.role == Role.HEADING)
        return headings.level(candidate) if candidate and headings.is_heading(candidate) else 0

    def _passage(self, draft: Draft) -> Passage:
        level, role, mark = self._level(draft), draft.block.role, opening_of(draft.rows[0])
        styles, item = self._habits.styles, None
        style = styles.get(level, styles[0])
        own = [self._style(draft, piece, style) for piece in range(len(draft.pieces))]
        placing = own[0].placing
        if level:
            role = Role.HEADING
            self._habits.lists.close()
        elif not (draft.block.fixed or role in ASIDES):
            role = Role.LIST_ITEM if mark and placing.align != "centre" else Role.PARAGRAPH
        if role == Role.CAPTION and placing.align == "centre":  # as its picture will be
            own = [
                each._replace(placing=Placing("centre", before=each.placing.before)) for each in own
            ]
            placing = own[0].placing
        if role == Role.LIST_ITEM and mark:
            item = self._habits.lists.item(mark, placing.left + placing.first)
        inlines = self.inlines(draft.pieces, draft.frame, [each.placing for each in own])
        size = own[0].size if any(isinstance(each, Run) for each in inlines) else style.size
        return Passage(role, inlines, level, placing, size, item, direction=draft.rows[0].direction)

    def _style(self, draft: Draft, piece: int, style: Style) -> Style:
        size, own = self._setting.style(draft, self._em, piece, style.placing.before)
        if len(draft.pieces[piece]) == 1 and own.align in ("left", "justified"):
            # One line doesn't show how further ones would be set.
            is_usual = len(draft.pieces) == 1 and not draft.rows[0].blanks
            own = own._replace(
                align=style.placing.align
                if is_usual and style.placing.align == "justified"
                else "left"
            )
            if is_usual and not own.first and abs(own.left - style.placing.first) < 1:
                own = own._replace(left=0, first=own.left)
        return snapped(Style(size, own), style)

    def inlines(
        self, pieces: Sequence[Sequence[Row]], frame: Frame, placings: Sequence[Placing] = ()
    ) -> list[Inline]:
        inlines: list[Inline] = []
        for index, rows in enumerate(pieces):
            inlines += [Break(*placings[index : index + 1])] * bool(index)
            inlines += self._speller.piece(rows, frame, self._em)
        return inlines

    def _grid(self, table: Table) -> Grid:
        drafts = self._setting.drafts

        def spell(text: Text) -> list[Inline]:
            return self.inlines(drafts.pieces(text), text.frame)

        grid = grid_of(table, drafts, spell, self._frame_of(table), self._em)
        size = snapped(Style(grid.size / self._setting.body), Style()).size
        before = min(self._setting.spaces.get(id(table), 0) / self._em, MOST_SPACE)
        return replace(
            grid, size=min(size, 1), placing=grid.placing._replace(before=round(before, 1))
        )

    def _frame_of(self, content: Content) -> Frame:
        """The narrowest column that holds it."""
        left, _, right, _ = self._setting.drafts.box(content) + self._em * np.array([1, 0, -1, 0])
        frames = (text.frame for text in self._setting.drafts.texts.values())
        holding = (frame for frame in frames if frame.left < left and right < frame.right)
        return min(holding, key=lambda frame: frame.width, default=self._whole)

    def _figure(self, block: Block) -> Figure:
        left, _, right, _ = self._sheet.around(block.outline or block.box.corners)
        width = (right - left) / max(self._em * self._habits.paper.measure, right - left, 1)
        labels = " ".join(row.line.text for row in self._setting.drafts.labels.get(id(block), ()))
        return Figure(self._sheet.page, block, self._sheet.turns, float(width), labels)

    def _gap(self, words: Sequence[Word]) -> Gap:
        guess = " ".join(word.linear for word in words if not is_gap(word))
        outline = self._sheet.corners(tuple(point for word in words for point in word.polygon))
        _, top, _, bottom = self._sheet.around(outline)
        picture = self._figure(Block((), Role.PICTURE, outline=outline))
        height = float(bottom - top) / self._sheet.body_height
        return Gap(picture, height, guess, words[0].language)
