"""A web page of running text, with its pictures inside it."""

import base64
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import compress, count, groupby
from typing import BinaryIO, ClassVar
from xml.etree.ElementTree import Element, SubElement, tostring

from horof_structure import (
    UNREAD,
    Align,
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
    Run,
    Structure,
    Tab,
)
from horof_structure.languages import attribute
from horof_writers.editable.formulas import mathml
from horof_writers.editable.spelling import (
    LINE_HEIGHT,
    merged,
    missing,
    spaced_mark,
    title,
    unbolded,
    without_bullet,
)
from horof_writers.markup import creator, directed, element, xml_text
from horof_writers.pictures import Clipper, ImageFile
from ocr_core import Document, Input, Role
from ocr_core.scripts import Direction

STYLE = """
body { line-height: 1.6 }
p, li, td, th { white-space: pre-wrap; tab-size: 4 }
table { border-collapse: collapse; margin: 1em 0 }
td, th { border: 1px solid #888; padding: 0.2em 0.5em; vertical-align: top; height: 1.6em }
.open td, .open th { border: none }
.marked { list-style: none; padding-left: 1.5em }
.marked[dir] { padding: 0 1.5em 0 0 }
.blank { display: inline-block; min-width: 4em; text-indent: 0; border-bottom: 1px solid }
.dots { border-bottom-style: dotted }
aside, header, .caption, .footnote, .margin-note { font-size: 0.9em }
header { color: #888 }
.unread img { vertical-align: middle }
figure { text-align: center }
img { max-width: 100% }
"""
_ALIGNS = {"centre": "center", "justified": "justify"}
_LOOKS = "b", "i", "u", "s"
_PAGE_STYLE = """
body { max-width: 44em; margin: auto; padding: 1em 3.5em; position: relative }
.page::before { content: attr(aria-label); position: absolute; right: 0; color: #888 }
"""


@dataclass(frozen=True)
class Html:
    suffix: ClassVar[str] = ".html"

    doubt: float = 0.0  # words with less confidence are highlighted

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        structure = Structure(document)
        language = structure.languages.main
        head = element(
            "head",
            element("meta", charset="utf-8"),
            element("meta", name="viewport", content="width=device-width"),
            element("meta", name="generator", content=creator()),
            element("title", title(document)),
            element("style", STYLE + _PAGE_STYLE),
        )
        stream.write(f'<!DOCTYPE html>\n<html lang="{language}">\n'.encode())
        stream.write(_encoded(head) + b"<body>\n")
        markup = Markup(original, data_address, self.doubt, language)
        stream.writelines(map(_encoded, markup.of(structure)))
        stream.write(b"</body>\n</html>\n")


def _encoded(part: Element) -> bytes:
    return tostring(part, "unicode", "html").encode() + b"\n"


def data_address(image: ImageFile) -> str:
    return f"data:image/{image.kind};base64,{base64.b64encode(image.content).decode()}"


class Markup:
    """The elements for parts. `place` stores a picture, and gives its address."""

    def __init__(
        self, original: Input, place: Callable[[ImageFile], str], doubt: float, language: str = ""
    ) -> None:
        """With the document's `language`, text in another is tagged."""
        self._usual = [language] if language else None
        self._clipper, self._place, self._doubt = Clipper(original), place, doubt
        self._numbers = count(1)
        self._notes: list[Element] = []  # and running heads, which can't stand in a paragraph

    def of(self, parts: Iterable[Part]) -> Iterator[Element]:
        """A footnote comes after the part that has its mark."""
        for is_list, alike in groupby(parts, _is_item):
            if is_list:
                yield from self._lists(each for each in alike if isinstance(each, Passage))
                yield from self.notes()
                continue
            for part in alike:
                yield from (*self.part(part), *self.notes())

    def notes(self) -> list[Element]:
        """Those whose marks have been spelt since this was last asked."""
        notes, self._notes = self._notes, []
        return notes

    def part(self, part: Part) -> list[Element]:
        match part:
            case PageStart(error=None):
                return [self._page_start("div", part)]
            case PageStart():
                notice = element("p", missing(part), class_="missing")
                return [self._page_start("div", part), notice]
            case Grid():
                return [self._table(part)]
            case Figure():
                if not (image := self._clipper.cut(part)):
                    return [element("p", part.labels)] if part.labels else []
                width = f"width: {100 * part.width:.0f}%"
                return [
                    element(
                        "figure",
                        element("img", src=self._place(image), alt=part.labels, style=width),
                    )
                ]
        holder = element(f"h{part.level}" if part.level else "p", class_=part.role, **_placed(part))
        inlines = unbolded(part.inlines) if part.level else part.inlines
        return [self._filled(holder, inlines, part.placing.left)]

    def _lists(self, items: Iterable[Passage]) -> list[Element]:
        """A numbered item keeps the mark that it was printed with."""
        outermost: list[Element] = []
        inside: list[tuple[int, Element]] = []  # the open lists, with their depths
        for passage in items:
            depth, inlines = passage.item.depth if passage.item else 0, without_bullet(passage)
            tag = "ol" if passage.item and passage.item.series else "ul"
            kind = "marked" if inlines is passage.inlines else "bullets"
            while inside and (
                inside[-1][0] > depth or (inside[-1][0] == depth and inside[-1][1].tag != tag)
            ):
                inside.pop()
            if not inside or inside[-1][0] < depth:
                (inside[-1][1][-1] if inside else outermost).append(
                    own := element(tag, class_=kind, **directed(passage.direction))
                )
                inside.append((depth, own))
            inside[-1][1].append(self._filled(element("li"), spaced_mark(passage, inlines)))
        return outermost

    def _table(self, grid: Grid) -> Element:
        rows = []
        for index, row in enumerate(grid.rows):
            rows.append(element("tr"))
            for cell, inlines, align, *_ in row:
                spans = {"rowspan": cell.rows, "colspan": cell.columns}
                about = {name: n for name, n in spans.items() if n > 1}
                style = attribute("style", _aligned(align, grid.direction))
                holder = element("th" if index < grid.header else "td", **about, **style)
                rows[-1].append(self._filled(holder, inlines))
        head = [element("thead", *rows[: grid.header])] * bool(grid.header)
        is_open = not any(any(slot.borders) for row in grid.rows for slot in row)
        body = element("tbody", *rows[grid.header :])
        kind = attribute("class", "open" * is_open)
        return element("table", *head, body, **kind, **directed(grid.direction))

    def _filled(self, holder: Element, inlines: Iterable[Inline], left: float = 0) -> Element:
        """`left` is the holder's own indent."""
        for inline in merged(inlines, self._doubt, self._usual):
            match inline:
                case PageStart():
                    holder.append(self._page_start("span", inline))
                case Note():
                    holder.append(self._reference(inline))
                case Gap():
                    holder.append(self._gap(inline))
                case Fraction():
                    holder.append(mathml(inline))
                case Break(placing):
                    SubElement(holder, "br")
                    if inset := placing.left + placing.first - left:
                        SubElement(holder, "span", style=f"margin-left: {inset:g}em")
                case Tab(leader=""):
                    _add_text(holder, "\t")
                case Tab(leader=leader):
                    holder.append(element("span", "\t", class_=f"blank {leader}"))
                case Run(text, confidence, shift, language, look=look):
                    inner = SubElement(holder, "span", lang=language) if language else holder
                    shifts = ["sup"] * (shift > 0) + ["sub"] * (shift < 0)
                    for tag in *compress(_LOOKS, look), *["mark"] * (not confidence), *shifts:
                        inner = SubElement(inner, tag)
                    _add_text(inner, text)
        return holder

    def _gap(self, gap: Gap) -> Element:
        marker = element(
            "mark", gap.guess or UNREAD, class_="unread", **attribute("lang", gap.language)
        )
        if image := self._clipper.cut(gap.picture):
            width = f"width: {LINE_HEIGHT * gap.height * image.size[0] / image.size[1]:.1f}em"
            marker.append(element("img", src=self._place(image), alt="", style=width))
        return marker

    def _page_start(self, tag: str, start: PageStart) -> Element:
        for text, language in zip(start.running, start.languages, strict=True):
            is_usual = self._usual is None or language in self._usual
            self._notes.append(
                element("header", text, **attribute("lang", "" if is_usual else language))
            )
        about = {"role": "doc-pagebreak", "aria-label": start.label, "title": start.origin}
        return element(tag, class_="page", id=f"page-{start.number}", **about)

    def _reference(self, note: Note) -> Element:
        number = next(self._numbers)
        back = element("a", note.mark, href=f"#mark-{number}")
        back.tail = " "
        text = self._filled(element("p", back), note.inlines)
        self._notes.append(element("aside", text, id=f"note-{number}", role="doc-footnote"))
        link = element(
            "a", note.mark, id=f"mark-{number}", href=f"#note-{number}", role="doc-noteref"
        )
        return element("sup", link)


def _is_item(part: Part) -> bool:
    return isinstance(part, Passage) and part.role == Role.LIST_ITEM


def _placed(passage: Passage) -> dict[str, str]:
    """Its style, where that isn't the browser's own. A heading has the size of its level."""
    align, left, first, right, _ = passage.placing
    start, end = ("left", "right")[:: -1 if passage.direction == "rtl" else 1]
    lengths = {f"margin-{start}": left, "text-indent": first, f"margin-{end}": right}
    lengths["font-size"] = passage.size * (passage.size != 1 and not passage.level)
    rules = [f"{name}: {value:g}em" for name, value in lengths.items() if value]
    rules += filter(None, [_aligned(align, passage.direction)])
    return attribute("style", "; ".join(rules)) | directed(passage.direction)


def _aligned(align: Align, direction: Direction) -> str:
    names = _ALIGNS | {"right": "left"} if direction == "rtl" else _ALIGNS
    return f"text-align: {names.get(align, align)}" * (align != "left")


def _add_text(holder: Element, text: str) -> None:
    if len(holder):
        holder[-1].tail = (holder[-1].tail or "") + xml_text(text)
    else:
        holder.text = (holder.text or "") + xml_text(text)
