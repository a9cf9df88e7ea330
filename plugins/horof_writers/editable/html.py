"""A web page of running text, with its pictures inside it."""

import base64
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, groupby
from typing import BinaryIO, ClassVar
from xml.etree.ElementTree import Element, SubElement, tostring

from horof_writers.editable.spelling import LINE_HEIGHT, merged, missing, title, without_bullet
from horof_writers.flow import Figure, Flow, Gap, Grid, Inline, Note, PageStart, Part, Passage
from horof_writers.flow.parts import UNREAD
from horof_writers.languages import attribute
from horof_writers.markup import creator, element, xml_text
from horof_writers.pictures import Clipper, ImageFile
from ocr_core import Document, Input, Role

STYLE = """
body { line-height: 1.6 }
p, li, td { white-space: pre-wrap; tab-size: 4 }
table { border-collapse: collapse; margin: 1em 0 }
td { border: 1px solid #888; padding: 0.2em 0.5em; vertical-align: top; height: 1.6em }
ul.marked { list-style: none; padding-left: 1em }
aside, header, .caption, .footnote, .margin-note { font-size: 0.9em }
header { color: #888 }
.unread img { vertical-align: middle }
figure, .centred { text-align: center }
img { max-width: 100% }
"""
_PAGE_STYLE = """
body { max-width: 44em; margin: auto; padding: 1em 3.5em; position: relative }
.page::before { content: attr(aria-label); position: absolute; right: 0; color: #888 }
"""


@dataclass(frozen=True)
class Html:
    suffix: ClassVar[str] = ".html"

    doubt: float = 0.0  # words with less confidence are highlighted

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        flow = Flow(document)
        language = flow.languages.main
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
        stream.writelines(map(_encoded, markup.of(flow)))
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
        for kind, alike in groupby(parts, _list_kind):
            if kind:
                yield element("ul", *map(self._item, alike), class_=kind)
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
                    return []
                width = f"width: {100 * part.width:.0f}%"
                return [
                    element("figure", element("img", src=self._place(image), alt="", style=width))
                ]
        tag = f"h{part.level}" if part.role == Role.HEADING else "p"
        kind = f"{part.role} centred" if part.centred else part.role
        return [self._filled(element(tag, class_=kind), part.inlines)]

    def _item(self, part: Part) -> Element:
        assert isinstance(part, Passage)
        return self._filled(element("li"), without_bullet(part.inlines) or part.inlines)

    def _table(self, grid: Grid) -> Element:
        rows = []
        for row in grid.rows:
            cells = []
            for cell, inlines in row:
                spans = {"rowspan": cell.rows, "colspan": cell.columns}
                holder = element("td", **{name: n for name, n in spans.items() if n > 1})
                cells.append(self._filled(holder, inlines))
            rows.append(element("tr", *cells))
        return element("table", element("tbody", *rows))

    def _filled(self, holder: Element, inlines: Iterable[Inline]) -> Element:
        for inline in merged(inlines, self._doubt, self._usual):
            if isinstance(inline, PageStart):
                holder.append(self._page_start("span", inline))
            elif isinstance(inline, Note):
                holder.append(self._reference(inline))
            elif isinstance(inline, Gap):
                holder.append(self._gap(inline))
            else:
                inner = (
                    SubElement(holder, "span", lang=inline.language) if inline.language else holder
                )
                for tag in ["mark"] * (not inline.confidence) + ["sup"] * inline.raised:
                    inner = SubElement(inner, tag)
                _add_text(inner, inline.text)
        return holder

    def _gap(self, gap: Gap) -> Element:
        marker = element("mark", UNREAD, class_="unread")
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


def _list_kind(part: Part) -> str:
    """A numbered item keeps the mark that it was printed with."""
    if not (isinstance(part, Passage) and part.role == Role.LIST_ITEM):
        return ""
    return "bullets" if without_bullet(part.inlines) else "marked"


def _add_text(holder: Element, text: str) -> None:
    for index, line in enumerate(xml_text(text).split("\n")):
        if index:
            SubElement(holder, "br")
        if len(holder):
            holder[-1].tail = (holder[-1].tail or "") + line
        else:
            holder.text = (holder.text or "") + line
