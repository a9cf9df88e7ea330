"""Spells out the parts of a document as Word's paragraphs and tables."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from docx.oxml.table import CT_Tbl
from docx.shared import Twips
from docx.text.paragraph import Paragraph

from horof_structure import (
    UNREAD,
    Break,
    Figure,
    Fraction,
    Gap,
    Grid,
    Inline,
    Note,
    PageStart,
    Part,
    Passage,
    Placing,
    Run,
    Slot,
    Structure,
    Tab,
    plain,
)
from horof_writers.editable.spelling import LINE_HEIGHT, merged, missing, unbolded, without_mark
from horof_writers.editable.word.elements import node
from horof_writers.editable.word.equations import equation
from horof_writers.editable.word.footnotes import Footnotes
from horof_writers.editable.word.formats import TWIPS, directed, placed, run_of, tab_stops
from horof_writers.editable.word.numbering import Numbering
from horof_writers.editable.word.pictures import Pictures
from horof_writers.editable.word.sections import Sections
from horof_writers.editable.word.setup import language_node, styles_of, text_width, usual_languages
from horof_writers.editable.word.tables import table_of
from horof_writers.editable.word.wide_tables import within_limit
from horof_writers.markup import xml_text
from horof_writers.pictures import Clipper
from ocr_core import Role

TALLEST_PICTURE = 1.3  # times the text's width
VERSE_LINES = 4
_STYLES = {
    Role.CAPTION: "Caption",
    Role.FOOTNOTE: "footnote text",
    Role.LIST_ITEM: "List",
    Role.MARGIN_NOTE: "Margin Note",
}


class Body:
    def __init__(self, file: Any, structure: Structure, clipper: Clipper, doubt: float) -> None:
        self._file, self._clipper, self._doubt = file, clipper, doubt
        self._paper, self._languages = structure.paper, structure.languages
        self._usual = set(usual_languages(self._languages).values()) - self._languages.right_to_left
        self._keys, self._styles = {s.name: s.style_id for s in file.styles}, styles_of(structure)
        self._points = file.styles["Normal"].font.size.pt
        self._em = TWIPS * self._paper.size  # places don't move with another size of type
        # Adding before the last paragraph takes constant time, and adding at the end doesn't.
        self._end = file.add_paragraph()
        self._footnotes, self._pictures = Footnotes(file), Pictures()
        self._sections, self._numbering = Sections(file, self._end, self._paper), Numbering(file)
        self._starts: list[PageStart] = []  # those that the next paragraph is to mark
        self._page_is_wide, self._columns = False, 1

    def add(self, part: Part) -> None:
        self._columns = self._columns if isinstance(part, PageStart) else part.columns
        match part:
            case PageStart():
                self._starts.append(part)
                self._begin_page(part)
                if part.error:
                    self._fill(self._paragraph("Body Text"), [Run(missing(part))])
            case Passage():
                self._passage(part)
            case Grid():
                for piece in within_limit(part):
                    self._table(piece)
            case Figure():
                self._picture(part)

    def finish(self) -> None:
        if self._starts:
            self._paragraph("Normal")
        self._sections.finish()
        self._end._p.getparent().remove(self._end._p)

    def _begin_page(self, start: PageStart) -> None:
        self._page_is_wide = start.landscape
        if start.section:
            self._sections.expect(start.section)

    def _room(self, *, landscape: bool = False) -> float:
        is_wide = landscape or self._page_is_wide
        return TWIPS * text_width(self._paper, landscape=is_wide, columns=self._columns)

    def _paragraph(self, style: str, *properties: Any) -> Any:
        has_begun = self._sections.settle(landscape=self._page_is_wide, columns=self._columns)
        breaks = not has_begun and any(start.fresh for start in self._starts)
        made = self._styled(style, *[node("pageBreakBefore")] * breaks, *properties)
        self._end._p.addprevious(made)
        return Paragraph(made, self._file)

    def _styled(self, style: str, *properties: Any) -> Any:
        made = node("p", node("pPr", node("pStyle", val=self._keys[style]), *properties))
        starts, self._starts = self._starts, []
        made.extend(mark for start in starts for mark in _bookmark(start))
        return made

    def _passage(self, passage: Passage) -> None:
        """A line that was broken on purpose is a paragraph, so that it can have its own indent."""
        style, inlines, numbers = _style_of(passage), passage.inlines, []
        if passage.item and (rest := without_mark(passage)):
            mark, is_tabbed = plain(inlines[:1]), isinstance(inlines[1], Tab)
            if (number := self._numbering.of(passage.item, mark, tabbed=is_tabbed)) is not None:
                numbers, inlines = [number], rest
        lines = (
            [(passage.placing, unbolded(inlines))]
            if passage.level
            else _lines(passage.placing, inlines)
        )
        usual = self._styles[style]
        points = None if passage.size == usual.size else passage.size * self._points
        for placing, own in lines:
            tabs = [
                each
                for each in (passage.inlines[1:2] * bool(numbers) + own)
                if isinstance(each, Tab)
            ]
            stops = tab_stops(tabs, self._em, self._room())
            place = placed(placing, self._em, usual.placing)
            paragraph = self._paragraph(
                style, *numbers, *stops, *directed(passage.direction), *place
            )
            self._fill(paragraph, own, points)
            numbers, style = [], "List" if style == "List Bullet" else style

    def _table(self, grid: Grid) -> None:
        self._sections.settle(landscape=grid.landscape or self._page_is_wide, columns=self._columns)
        if isinstance(last := self._end._p.getprevious(), CT_Tbl):  # or Word would join the two
            self._end.insert_paragraph_before()
        elif last is not None:  # a table has no space of its own
            last.get_or_add_pPr().spacing_after = Twips(round(self._em * grid.placing.before))
        points = None if grid.size == 1 else grid.size * self._points

        def filled(slot: Slot, room: float) -> Any:
            stops = tab_stops(
                [x for x in slot.inlines if isinstance(x, Tab)], self._em, room - self._em
            )
            place = placed(Placing(slot.align), 0, Placing())
            made = self._styled("Table Text", *stops, *directed(grid.direction), *place)
            self._fill(Paragraph(made, self._file), slot.inlines, points, room)
            return made

        room = self._room(landscape=grid.landscape)
        self._end._p.addprevious(table_of(grid, room, self._em, filled))

    def _picture(self, figure: Figure) -> None:
        if not (image := self._clipper.cut(figure)):
            if figure.labels:
                self._passage(Passage(Role.PARAGRAPH, [Run(figure.labels)]))
        else:
            share = min(figure.width, TALLEST_PICTURE * image.size[0] / image.size[1])
            whole = TWIPS * text_width(self._paper, landscape=False)
            width = Twips(round(min(share * whole, self._room())))
            self._pictures.add(self._paragraph("Picture"), image, width, xml_text(figure.labels))

    def _fill(
        self,
        paragraph: Any,
        inlines: Iterable[Inline],
        points: float | None = None,
        room: float = 0,
    ) -> None:
        add = paragraph._p.append
        for inline in merged(inlines, self._doubt, self._usual):
            match inline:
                case Run():
                    add(self._run(inline, points))
                case Tab() | Break():
                    add(node("r", node("tab" if isinstance(inline, Tab) else "br")))
                case Fraction():
                    add(equation(inline))
                case PageStart():
                    paragraph._p.extend(_bookmark(inline))
                    self._begin_page(inline)
                case Note(mark, text):
                    self._fill(self._footnotes.add(paragraph, xml_text(mark)), text)
                case Gap(picture, height, guess, language):
                    add(self._run(Run(guess, 0, 0, language) if guess else Run(UNREAD, 0), points))
                    if image := self._clipper.cut(picture):
                        width = height * LINE_HEIGHT * self._em * image.size[0] / image.size[1]
                        self._pictures.add(
                            paragraph, image, Twips(round(min(width, room or self._room())))
                        )

    def _run(self, run: Run, points: float | None) -> Any:
        turn = [node("rtl")] * (run.language in self._languages.right_to_left)
        tag = [language_node(run.language, self._languages)] if run.language else []
        return run_of(run, points, *turn, *tag)


def _style_of(passage: Passage) -> str:
    if passage.level:
        return f"Heading {passage.level}"
    if passage.item and not passage.item.series:
        return "List Bullet"
    breaks = sum(isinstance(each, Break) for each in passage.inlines)
    has_blanks = any(isinstance(each, Tab) and each.leader for each in passage.inlines)
    is_verse = breaks + 1 >= VERSE_LINES and not has_blanks and passage.placing.align == "left"
    return _STYLES.get(passage.role, "Verse" if is_verse else "Body Text")


def _lines(placing: Placing, inlines: Sequence[Inline]) -> list[tuple[Placing, list[Inline]]]:
    lines: list[tuple[Placing, list[Inline]]] = [(placing, [])]
    for inline in inlines:
        if isinstance(inline, Break):
            lines.append((inline.placing, []))
        else:
            lines[-1][1].append(inline)
    return lines


def _bookmark(start: PageStart) -> Iterator[Any]:
    yield node("bookmarkStart", id=start.number, name=f"page_{start.number}")
    yield node("bookmarkEnd", id=start.number)
