"""What python-docx leaves undone: settings for complex scripts, sections and footnotes."""

from copy import deepcopy
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.section import WD_ORIENTATION
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import XmlPart
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from horof_writers.markup import creator

A4, MARGIN = (Mm(210), Mm(297)), Mm(22)
TEXT_WIDTH, LANDSCAPE_WIDTH = (side - 2 * MARGIN for side in A4)
# Each style's size, as a share of the body's
_HEADINGS = {"Heading 1": 1.5, "Heading 2": 1.25, "Heading 3": 1.1, "Heading 4": 1.0}
_SMALL = {"Caption": 0.9, "footnote text": 0.85, "Table Text": 0.85}


def node(tag: str, /, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    made.extend(children)
    return made


def blank_document(title: str, language: str, font: str, size: float) -> Any:
    file: Any = docx.Document()
    about = file.core_properties
    about.title, about.language, about.author, about.comments = title[:255], language, "", creator()
    about.created = about.modified = datetime.now(UTC)
    [section] = file.sections
    section.page_width, section.page_height = A4
    section.left_margin = section.right_margin = MARGIN
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    _set_styles(file.styles, font, size)
    complex_script = language if "-" in language else "bn-BD"
    for each in file.styles.element.iter(qn("w:lang")):
        each.set(qn("w:bidi"), complex_script)
    for each in file.settings.element.iter(qn("w:themeFontLang")):
        each.set(qn("w:bidi"), complex_script)
    return file


def end_section(paragraph: Any, file: Any, *, landscape: bool) -> None:
    """The paragraph is the last of some pages that lie this way."""
    section = deepcopy(file.element.body.sectPr)
    if landscape:
        section.page_height, section.page_width = A4
        section.orientation = WD_ORIENTATION.LANDSCAPE
    paragraph._p.set_sectPr(section)


def _set_styles(styles: Any, font: str, size: float) -> None:
    for name in "footnote text", "Table Text":
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.islower())
        style.base_style, style.paragraph_format.space_after = styles["Normal"], Pt(2)
    styles.add_style("footnote reference", WD_STYLE_TYPE.CHARACTER, True).font.superscript = True
    styles["Normal"].paragraph_format.space_after = Pt(size / 2)
    item = styles["List"].paragraph_format
    item.left_indent, item.first_line_indent = Mm(10), -Mm(10)
    for name, share in {"Normal": 1.0, **_HEADINGS, **_SMALL}.items():
        look = styles[name].font
        look.size, look.color.rgb = Pt(round(2 * share * size) / 2), RGBColor(0, 0, 0)
        look.bold = look.cs_bold = name in _HEADINGS
        look.italic = look.cs_italic = False
        # Word sets Indic text from properties of its own, and a theme's font outranks a named one.
        properties = styles[name].element.get_or_add_rPr()
        for old in properties.findall(qn("w:szCs")):
            properties.remove(old)
        properties.sz.addnext(node("szCs", val=round(2 * look.size.pt)))
        names = properties.get_or_add_rFonts()
        names.attrib.clear()
        names.attrib.update({qn(f"w:{kind}"): font for kind in ("ascii", "hAnsi", "cs")})


class Footnotes:
    def __init__(self, file: Any) -> None:
        self._file, self._root = file, node("footnotes")
        self._text, self._mark = (
            file.styles[f"footnote {n}"].style_id for n in ("text", "reference")
        )
        for key, kind in (-1, "separator"), (0, "continuationSeparator"):
            self._root.append(node("footnote", node("p", node("r", node(kind))), type=kind, id=key))
        name, kind = PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES
        part = XmlPart(name, kind, self._root, file.part.package)
        file.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
        self._count = 0

    def add(self, paragraph: Any, mark: str) -> Any:
        """Refer to a new footnote by its printed mark, and give the paragraph for its text."""
        self._count += 1
        reference = self._marked(paragraph, mark)
        reference.insert(1, node("footnoteReference", customMarkFollows=1, id=self._count))
        self._root.append(note := node("footnote", node("p"), id=self._count))
        text = Paragraph(note[0], self._file)
        note[0].style = self._text
        self._marked(text, mark)
        text.add_run(" ")
        return text

    def _marked(self, paragraph: Any, mark: str) -> Any:
        run = paragraph.add_run(mark)._r
        run.style = self._mark
        return run
