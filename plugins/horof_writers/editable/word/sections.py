"""Word's sections: which way the pages lie, their headers and footers, and their numbers."""

from copy import deepcopy
from itertools import count, zip_longest
from typing import Any

from docx.enum.section import WD_HEADER_FOOTER, WD_ORIENTATION, WD_SECTION_START
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import XmlPart
from docx.oxml.ns import qn
from docx.oxml.text.paragraph import CT_P
from docx.shared import Emu, Pt
from docx.text.paragraph import Paragraph

from horof_structure import Paper, RunningLine, Section
from horof_writers.editable.word.elements import node
from horof_writers.editable.word.formats import TWIPS
from horof_writers.editable.word.setup import GUTTER, text_width
from horof_writers.lone_marks import with_colons
from horof_writers.markup import xml_text


class Sections:
    """A section's settings stand in its last paragraph, and those of the last one in the body."""

    def __init__(self, file: Any, end: Any, paper: Paper) -> None:
        """Text is added before the paragraph `end`."""
        self._file, self._end, self._paper = file, end, paper
        self._settings = file.element.body.sectPr
        self._blank = deepcopy(self._settings)
        self._section, self._landscape, self._columns = Section(), False, 1
        self._expected: list[Section] = []
        self._parts = count(1)

    def expect(self, section: Section) -> None:
        """It begins with the next paragraph or table, on a new page.

        LibreOffice would ignore the headers of one that went on in the same page.
        """
        self._expected.append(section)

    def settle(self, *, landscape: bool, columns: int) -> bool:
        """Before a paragraph or a table. Give whether that begins a page."""
        begins = bool(self._expected) or landscape != self._landscape
        expected, self._expected = self._expected, []
        for index, section in enumerate(expected):
            if index:  # the one before has no text, and must still be there
                self._thin_paragraph()
            self._begin(section, landscape)
            self._number_from(section.first_number)
        if landscape != self._landscape:
            self._begin(self._section, landscape)
        if columns != self._columns and not begins and self._end._p.getprevious() is not None:
            self._end_section()
            self._fresh_settings(landscape).start_type = WD_SECTION_START.CONTINUOUS
        self._columns = columns
        own = {qn("w:num"): str(columns), qn("w:space"): str(round(TWIPS * GUTTER))}
        self._settings.find(qn("w:cols")).attrib.update(own)
        return begins

    def finish(self) -> None:
        self.settle(landscape=self._landscape, columns=self._columns)
        last = self._end._p.getprevious()
        if last is not None and (not isinstance(last, CT_P) or _ends_section(last)):
            self._thin_paragraph()

    def _begin(self, section: Section, landscape: bool) -> None:
        if self._end._p.getprevious() is not None:
            self._end_section()
        self._fresh_settings(landscape)
        had_lines = self._section.odd or self._section.even
        self._section, self._landscape = section, landscape
        if had_lines or section.odd or section.even:  # or it would inherit them
            self._add_margins(WD_HEADER_FOOTER.PRIMARY, section.odd)
            if self._file.settings.odd_and_even_pages_header_footer:
                self._add_margins(WD_HEADER_FOOTER.EVEN_PAGE, section.even)

    def _fresh_settings(self, landscape: bool) -> Any:
        settings = deepcopy(self._blank)
        self._settings.getparent().replace(self._settings, settings)
        if landscape:
            settings.page_height, settings.page_width = map(Pt, self._paper[:2])
            settings.orientation = WD_ORIENTATION.LANDSCAPE
        self._settings = settings
        return settings

    def _end_section(self) -> None:
        last = self._end._p.getprevious()
        if not isinstance(last, CT_P) or _ends_section(last):
            last = self._thin_paragraph()
        last.set_sectPr(deepcopy(self._settings))

    def _thin_paragraph(self) -> Any:
        """Nothing may end with a table, and a whole line could spill onto a page of its own."""
        paragraph = self._end.insert_paragraph_before()
        paragraph.paragraph_format.space_after = Pt(0)
        paragraph.paragraph_format.line_spacing = Pt(1)
        return paragraph._p

    def _number_from(self, first: int | None) -> None:
        if first is not None:
            self._settings.pgMar.addnext(node("pgNumType", start=max(first, 0)))

    def _add_margins(self, pages: WD_HEADER_FOOTER, lines: tuple[RunningLine, ...]) -> None:
        head, foot = ([each for each in lines if each.at_top == top] for top in (True, False))
        self._settings.add_headerReference(pages, self._part("Header", "hdr", head))
        self._settings.add_footerReference(pages, self._part("Footer", "ftr", foot))

    def _part(self, style: str, tag: str, lines: list[RunningLine]) -> str:
        """Give its key. Lines stand on the left, in the middle or on the right, as printed."""
        root, key = node(tag), f"{style.lower()}{next(self._parts)}"
        thirds = ([line for line in lines if line.third == third] for third in range(3))
        for row in list(zip_longest(*thirds)) or [()]:
            root.append(element := node("p"))
            element.style = style
            width = Pt(text_width(self._paper, landscape=self._landscape))
            _fill(Paragraph(element, self._file), row, width)
        kind, relation = (
            (CONTENT_TYPE.WML_HEADER, RELATIONSHIP_TYPE.HEADER)
            if tag == "hdr"
            else (CONTENT_TYPE.WML_FOOTER, RELATIONSHIP_TYPE.FOOTER)
        )
        part = XmlPart(PackURI(f"/word/{key}.xml"), kind, root, self._file.part.package)
        self._file.part.rels.add_relationship(relation, part, key)
        return key


def _ends_section(paragraph: Any) -> bool:
    return paragraph.pPr is not None and paragraph.pPr.sectPr is not None


def _fill(paragraph: Any, row: tuple[RunningLine | None, ...], width: int) -> None:
    for line in filter(None, row):
        if line.third:
            alignment = WD_TAB_ALIGNMENT.CENTER if line.third == 1 else WD_TAB_ALIGNMENT.RIGHT
            stop = Emu(width * line.third // 2)
            paragraph.paragraph_format.tab_stops.add_tab_stop(stop, alignment)
            paragraph.add_run("\t")
        for index, piece in enumerate(line.pieces):
            if index:
                paragraph._p.append(field := node("fldSimple", node("r"), instr="PAGE"))
                field[0].text = "1"
            paragraph.add_run(xml_text(with_colons(piece)).replace("\t", "\u2003"))
