"""Spells out the parts of a flow as Word's paragraphs and tables."""

from collections.abc import Iterable
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml.table import CT_Tbl
from docx.shared import Emu, Pt
from docx.table import Table, _Cell

from horof_writers.editable.spelling import LINE_HEIGHT, merged, missing, without_bullet
from horof_writers.editable.word.footnotes import Footnotes
from horof_writers.editable.word.pictures import Pictures
from horof_writers.editable.word.sections import Sections
from horof_writers.editable.word.setup import (
    TEXT_WIDTH,
    language_node,
    node,
    text_width,
    usual_languages,
)
from horof_writers.editable.word.wide_tables import within_limit
from horof_writers.flow import Figure, Gap, Grid, Inline, Note, PageStart, Part, Passage, Run
from horof_writers.flow.lines import opens_item
from horof_writers.flow.parts import UNREAD, plain
from horof_writers.languages import Tally
from horof_writers.markup import xml_text
from horof_writers.pictures import Clipper
from ocr_core import Role

TALLEST_PICTURE = 1.3  # times the text's width
AFTER_TABLE = Pt(8)
_STYLES = {
    Role.CAPTION: "Caption",
    Role.FOOTNOTE: "footnote text",
    Role.LIST_ITEM: "List",
    Role.MARGIN_NOTE: "Margin Note",
}


class Body:
    def __init__(self, file: Any, clipper: Clipper, doubt: float, languages: Tally) -> None:
        self._languages, self._usual = languages, set(usual_languages(languages).values())
        self._file, self._clipper, self._doubt = file, clipper, doubt
        self._styles = {style.name: style.style_id for style in file.styles}
        self._line_height = LINE_HEIGHT * file.styles["Normal"].font.size
        # Adding before the last paragraph takes constant time, and adding at the end doesn't.
        self._end = file.add_paragraph()
        self._footnotes, self._pictures = Footnotes(file), Pictures()
        self._sections = Sections(file, self._end)
        self._starts: list[PageStart] = []  # those that the next paragraph is to mark
        self._page_is_wide = False

    def add(self, part: Part) -> None:
        match part:
            case PageStart():
                self._starts.append(part)
                self._begin_page(part)
                if part.error:
                    self._fill(self._paragraph(), [Run(missing(part))])
            case Passage():
                self._passage(part)
            case Grid():
                for piece in within_limit(part):
                    self._table(piece)
            case Figure():
                self._picture(part)

    def finish(self) -> None:
        if self._starts:
            self._paragraph()
        self._sections.finish()
        self._end._p.getparent().remove(self._end._p)

    def _begin_page(self, start: PageStart) -> None:
        self._page_is_wide = start.landscape
        if start.section:
            self._sections.expect(start.section)

    def _follows_table(self) -> bool:
        return isinstance(self._end._p.getprevious(), CT_Tbl)

    def _paragraph(self, style: str = "") -> Any:
        self._sections.settle(landscape=self._page_is_wide)
        follows_table = self._follows_table()
        paragraph = self._end.insert_paragraph_before()
        if style:
            paragraph._p.style = self._styles[style]
        elif follows_table:
            paragraph.paragraph_format.space_before = AFTER_TABLE
        self._mark_pages(paragraph)
        return paragraph

    def _mark_pages(self, paragraph: Any) -> None:
        starts, self._starts = self._starts, []
        for start in starts:
            _bookmark(paragraph, start)

    def _passage(self, passage: Passage) -> None:
        inlines, style = passage.inlines, _STYLES.get(passage.role, "")
        if passage.role == Role.HEADING:
            style = f"Heading {passage.level}"
        elif passage.role == Role.LIST_ITEM and (bare := without_bullet(inlines)):
            inlines, style = bare, "List Bullet"
        elif passage.role == Role.LIST_ITEM and inlines[1:2] == [Run(" ")]:
            is_marked = opens_item(plain(inlines[:2]))
            inlines = [inlines[0], Run("\t" if is_marked else " "), *inlines[2:]]
        paragraph = self._paragraph(style)
        if passage.centred:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        self._fill(paragraph, inlines)

    def _table(self, grid: Grid) -> None:
        landscape = grid.landscape or self._page_is_wide
        self._sections.settle(landscape=landscape)
        if self._follows_table():  # or Word would join the two
            self._end.insert_paragraph_before()
        room = text_width(landscape=landscape)
        table: Any = Table(CT_Tbl.new_tbl(len(grid.rows), len(grid.widths), room), self._file)
        table._tbl.tblStyle_val, table.autofit = self._styles["Table Grid"], False
        self._end._p.addprevious(table._tbl)
        widths = [Emu(round(share * room)) for share in grid.widths]
        slots = [[_Cell(slot, table) for slot in row.tc_lst] for row in table._tbl.tr_lst]
        for index, (column, width) in enumerate(zip(table.columns, widths, strict=True)):
            column.width = width
            for row in slots:
                row[index].width = width
        for cell, inlines in (pair for row in grid.rows for pair in row):
            slot = slots[cell.row][cell.column]
            if cell.rows * cell.columns > 1:
                slot = slot.merge(slots[cell.row + cell.rows - 1][cell.column + cell.columns - 1])
            slot.paragraphs[0]._p.style = self._styles["Table Text"]
            self._mark_pages(slot.paragraphs[0])
            self._fill(slot.paragraphs[0], inlines, slot.width)

    def _picture(self, figure: Figure) -> None:
        if image := self._clipper.cut(figure):
            paragraph = self._paragraph()
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            share = min(figure.width, TALLEST_PICTURE * image.size[0] / image.size[1])
            self._pictures.add(paragraph, image, share * TEXT_WIDTH)

    def _fill(self, paragraph: Any, inlines: Iterable[Inline], room: int = TEXT_WIDTH) -> None:
        for inline in merged(inlines, self._doubt, self._usual):
            match inline:
                case PageStart():
                    _bookmark(paragraph, inline)
                    self._begin_page(inline)
                case Note(mark, text):
                    self._fill(self._footnotes.add(paragraph, xml_text(mark)), text)
                case Gap(picture, height):
                    paragraph.add_run(UNREAD).font.highlight_color = WD_COLOR_INDEX.YELLOW
                    if image := self._clipper.cut(picture):
                        width = height * self._line_height * image.size[0] / image.size[1]
                        self._pictures.add(paragraph, image, min(width, room))
                case Run(text, confidence, raised, language):
                    run = paragraph.add_run(xml_text(text))
                    if raised:
                        run.font.superscript = True
                    if not confidence:
                        run.font.highlight_color = WD_COLOR_INDEX.YELLOW
                    if language:
                        run._r.get_or_add_rPr().append(language_node(language, self._languages))


def _bookmark(paragraph: Any, start: PageStart) -> None:
    paragraph._p.append(node("bookmarkStart", id=start.number, name=f"page_{start.number}"))
    paragraph._p.append(node("bookmarkEnd", id=start.number))
