"""What python-docx leaves undone: paper, styles and settings for complex scripts."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Length, Mm, Pt, RGBColor

from horof_writers.languages import Tally
from horof_writers.markup import creator

A4, MARGIN = (Mm(210), Mm(297)), Mm(22)
TEXT_WIDTH = A4[0] - 2 * MARGIN
# Each style's size, as a share of the body's
_HEADINGS = {"Heading 1": 1.5, "Heading 2": 1.25, "Heading 3": 1.1, "Heading 4": 1.0}
_SMALL = {"Caption": 0.9, "footnote text": 0.85, "Table Text": 0.85, "Margin Note": 0.9}
_REGIONAL = {"en": "en-US"}  # Word checks spelling only for a tag with a region
_RUNNING = {"Header": 0.85, "Footer": 0.85}


def node(tag: str, /, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    made.extend(children)
    return made


def blank_document(title: str, languages: Tally, font: str, size: float) -> Any:
    file: Any = docx.Document()
    related = file.part.package.rels
    for key in [
        key for key, each in related.items() if each.reltype == RELATIONSHIP_TYPE.THUMBNAIL
    ]:
        del related[key]  # it shows the template
    about = file.core_properties
    about.title, about.language, about.author, about.comments = (
        title[:255],
        languages.main,
        "",
        creator(),
    )
    about.created = about.modified = datetime.now(UTC)
    [section] = file.sections
    section.page_width, section.page_height = A4
    section.left_margin = section.right_margin = MARGIN
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    _set_styles(file.styles, font, size)
    of_theme = file.settings.element.iter(qn("w:themeFontLang"))
    for each in (*file.styles.element.iter(qn("w:lang")), *of_theme):
        each.attrib.pop(qn("w:bidi"), None)
        for kind, language in usual_languages(languages).items():
            each.set(qn(f"w:{kind}"), _REGIONAL.get(language, language))
    return file


def usual_languages(languages: Tally) -> dict[str, str]:
    """Word has one for complex scripts and one for the others, and tells them by their letters."""
    return {_kind(language, languages): language for language in reversed(languages.all)}


def language_node(language: str, languages: Tally) -> Any:
    return node("lang", **{_kind(language, languages): _REGIONAL.get(language, language)})


def _kind(language: str, languages: Tally) -> str:
    return "bidi" if language in languages.complex else "val"


def text_width(*, landscape: bool) -> Length:
    return Emu(A4[landscape] - 2 * MARGIN)


def _set_styles(styles: Any, font: str, size: float) -> None:
    for name in "footnote text", "Table Text", "Margin Note":
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.islower())
        style.base_style, style.paragraph_format.space_after = styles["Normal"], Pt(2)
    styles.add_style("footnote reference", WD_STYLE_TYPE.CHARACTER, True).font.superscript = True
    styles["Normal"].paragraph_format.space_after = Pt(size / 2)
    styles["Margin Note"].paragraph_format.keep_with_next = True
    for name in _RUNNING:
        styles[name].paragraph_format.tab_stops.clear_all()
    item = styles["List"].paragraph_format
    item.left_indent, item.first_line_indent = Mm(10), -Mm(10)
    for name, share in {"Normal": 1.0, **_HEADINGS, **_SMALL, **_RUNNING}.items():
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
