"""What python-docx leaves undone: paper, styles and settings for complex scripts."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Pt

from horof_structure import Paper, Placing, Structure, Style
from horof_structure.languages import Tally
from horof_writers.editable.word.elements import node
from horof_writers.editable.word.formats import TWIPS, placed, sized
from horof_writers.markup import creator

LEVELS = range(1, 7)
SINGLE = 1.33  # ems from line to line, in a font with room for Indic marks
SPACINGS = 0.9, 1.7  # times that
GUTTER = 14.0  # points between columns
_REGIONAL = {"en": "en-US"}  # Word checks spelling only for a tag with a region
_PLAIN = {
    "Normal": Style(),
    "Verse": Style(),
    "List": Style(1, Placing("left", 2, -2)),
    "List Bullet": Style(1, Placing("left", 2, -2)),
    "Picture": Style(1, Placing("centre", before=0.5)),
    "Caption": Style(0.9, Placing("centre", before=0.5)),
    "Margin Note": Style(0.9, Placing(before=0.5)),
    "Table Text": Style(),
    **dict.fromkeys(["footnote text", "Header", "Footer"], Style(0.85)),
}


def styles_of(structure: Structure) -> dict[str, Style]:
    """By Word's names."""
    own, spare = structure.styles, Style(1, Placing(before=1))
    return _PLAIN | {"Body Text": own[0]} | {f"Heading {n}": own.get(n, spare) for n in LEVELS}


def blank_document(title: str, structure: Structure, font: str, size: float) -> Any:
    languages, paper = structure.languages, structure.paper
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
    section.page_width, section.page_height = Pt(paper.width), Pt(paper.height)
    left, top, right, bottom = map(Pt, paper.margins)
    section.left_margin, section.top_margin = left, top
    section.right_margin, section.bottom_margin = right, bottom
    section.header_distance, section.footer_distance = top // 2, bottom // 2
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    _set_styles(file.styles, structure, font, size)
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


def text_width(paper: Paper, *, landscape: bool, columns: int = 1) -> float:
    """Of one column, in points."""
    whole = (paper.height if landscape else paper.width) - paper.margins[0] - paper.margins[2]
    return (whole + GUTTER) / columns - GUTTER


def _set_styles(styles: Any, structure: Structure, font: str, size: float) -> None:
    """The template's own properties go: a theme's font would outrank a named one."""
    styles.add_style("footnote reference", WD_STYLE_TYPE.CHARACTER, True).font.superscript = True
    paper, known = structure.paper, {style.name for style in styles}
    spacing = min(max(paper.pitch / paper.size / SINGLE, SPACINGS[0]), SPACINGS[1])
    for name, own in styles_of(structure).items():
        if name not in known:
            added = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.islower())
            added.base_style = styles["Normal"]
        element, is_heading = styles[name].element, name.startswith("Heading")
        element._remove_pPr(), element._remove_rPr()
        space, *others = placed(own.placing, TWIPS * paper.size)
        is_close = own.size < 1 or name == "Table Text"
        lines = {"after": 0, "line": round(240 * (1 if is_close else spacing)), "lineRule": "auto"}
        space.attrib.update({qn(f"w:{key}"): str(value) for key, value in lines.items()})
        keeps = [node("keepNext")] * (is_heading or name == "Margin Note")
        outline = [node("outlineLvl", val=int(name[-1]) - 1)] if is_heading else []
        fonts = node("rFonts", ascii=font, hAnsi=font, cs=font)
        bold = [node("b"), node("bCs")] * is_heading
        element.append(node("pPr", *keeps, space, *others, *outline))
        element.append(node("rPr", fonts, *bold, *sized(own.size * size)))
