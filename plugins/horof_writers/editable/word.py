"""A Word document."""

import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, BinaryIO, ClassVar

from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.shared import Emu, Pt
from docx.table import _Cell

from horof_writers.editable.spelling import merged, missing, title, without_bullet
from horof_writers.editable.word_setup import (
    LANDSCAPE_WIDTH,
    TEXT_WIDTH,
    Footnotes,
    blank_document,
    end_section,
    node,
)
from horof_writers.flow import Figure, Flow, Grid, Inline, Note, PageStart, Part, Passage, Run
from horof_writers.flow.parts import plain
from horof_writers.markup import xml_text
from horof_writers.pictures import Clipper
from ocr_core import Document, Input, Role, UsageError

TALLEST_PICTURE = 1.3  # times the text's width
AFTER_TABLE = Pt(8)
_STYLES = {Role.CAPTION: "Caption", Role.FOOTNOTE: "footnote text", Role.LIST_ITEM: "List"}
_ITEM_MARK = re.compile(r"[(\[]?\S{1,4}[).।\]]")


@dataclass(frozen=True)
class Word:
    suffix: ClassVar[str] = ".docx"

    font: str = "Nirmala UI"  # it comes with Windows, and has all the Indic scripts
    size: float = 12.0  # points
    doubt: float = 0.0  # words with less confidence are highlighted

    def __post_init__(self) -> None:
        if not 4 <= self.size <= 72:
            raise UsageError("the size of 'docx' is in points, from 4 to 72")

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        flow = Flow(document)
        file = blank_document(xml_text(title(document)), flow.language, self.font, self.size)
        speller = _Speller(file, Clipper(original), self.doubt)
        for part in flow:
            speller.add(part)
        speller.finish()
        file.save(stream)


class _Speller:
    def __init__(self, file: Any, clipper: Clipper, doubt: float) -> None:
        self._file, self._clipper, self._doubt = file, clipper, doubt
        self._footnotes = Footnotes(file)
        self._styles = {style.name: style.style_id for style in file.styles}
        # Adding before the last paragraph takes constant time, and adding at the end doesn't.
        self._end = file.add_paragraph()
        self._starts: list[PageStart] = []  # those that the next paragraph is to mark
        self._after_table = False

    def add(self, part: Part) -> None:
        match part:
            case PageStart():
                self._starts.append(part)
                if part.error:
                    self._fill(self._paragraph(), [Run(missing(part))])
            case Passage():
                self._passage(part)
            case Grid():
                self._table(part)
            case Figure():
                self._picture(part)

    def finish(self) -> None:
        if self._after_table or self._starts:  # a document can't end with a table
            self._paragraph()
        self._end._p.getparent().remove(self._end._p)

    def _paragraph(self, style: str = "") -> Any:
        paragraph = self._end.insert_paragraph_before()
        if style:
            paragraph._p.style = self._styles[style]
        elif self._after_table:
            paragraph.paragraph_format.space_before = AFTER_TABLE
        self._mark_pages(paragraph)
        self._after_table = False
        return paragraph

    def _mark_pages(self, paragraph: Any) -> None:
        starts, self._starts = self._starts, []
        self._fill(paragraph, starts)

    def _passage(self, passage: Passage) -> None:
        inlines, style = passage.inlines, _STYLES.get(passage.role, "")
        if passage.role == Role.HEADING:
            style = f"Heading {passage.level}"
        elif passage.role == Role.LIST_ITEM and (bare := without_bullet(inlines)):
            inlines, style = bare, "List Bullet"
        elif passage.role == Role.LIST_ITEM and inlines[1:2] == [Run(" ")]:
            is_marked = _ITEM_MARK.fullmatch(plain(inlines[:1]))
            inlines = [inlines[0], Run("\t" if is_marked else " "), *inlines[2:]]
        paragraph = self._paragraph(style)
        if passage.centred:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        self._fill(paragraph, inlines)

    def _table(self, grid: Grid) -> None:
        if grid.landscape:
            end_section(self._paragraph(), self._file, landscape=False)
        elif self._after_table:  # or Word would join the two
            self._paragraph()
        table = self._file.add_table(len(grid.rows), len(grid.widths), "Table Grid")
        self._end._p.addprevious(table._tbl)
        table.autofit = False
        room = LANDSCAPE_WIDTH if grid.landscape else TEXT_WIDTH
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
            self._fill(slot.paragraphs[0], inlines)
        self._after_table = True
        if grid.landscape:
            end_section(self._paragraph(), self._file, landscape=True)

    def _picture(self, figure: Figure) -> None:
        if image := self._clipper.cut(figure):
            paragraph = self._paragraph()
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            share = min(figure.width, TALLEST_PICTURE * image.size[0] / image.size[1])
            paragraph.add_run().add_picture(io.BytesIO(image.content), round(share * TEXT_WIDTH))

    def _fill(self, paragraph: Any, inlines: Iterable[Inline]) -> None:
        for inline in merged(inlines, self._doubt):
            if isinstance(inline, PageStart):
                name = f"page_{inline.number}"
                paragraph._p.append(node("bookmarkStart", id=inline.number, name=name))
                paragraph._p.append(node("bookmarkEnd", id=inline.number))
            elif isinstance(inline, Note):
                self._fill(self._footnotes.add(paragraph, xml_text(inline.mark)), inline.inlines)
            else:
                run = paragraph.add_run(xml_text(inline.text))
                if inline.raised:
                    run.font.superscript = True
                if not inline.confidence:
                    run.font.highlight_color = WD_COLOR_INDEX.YELLOW
