"""A web page that spells out the structure: headings, lists, tables and the rest."""

from collections.abc import Iterator
from itertools import groupby
from typing import BinaryIO
from xml.etree.ElementTree import Element

from horof_writers.markup import creator, element, file_name, serialised
from ocr_core import Block, Document, Input, Page, Role, Table

_STYLE = """
body { max-width: 50em; margin: auto; padding: 1em; line-height: 1.6 }
section + section { border-top: 1px solid #bbb }
table { border-collapse: collapse; margin: 1em 0 }
td { border: 1px solid #888; padding: 0.2em 0.5em; vertical-align: top }
ul { list-style: none; padding-left: 1em }
header, footer, aside, .caption { color: #555; font-size: 0.9em }
.picture { height: 3em; background: #eee }
"""
_TAGS = {
    Role.LIST_ITEM: "li",
    Role.FOOTNOTE: "aside",
    Role.RUNNING_HEAD: "header",
    Role.RUNNING_FOOT: "footer",
    Role.PAGE_NUMBER: "footer",
    Role.PICTURE: "figure",
}


class Html:
    suffix = ".html"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        head = element(
            "head",
            element("meta", charset="utf-8"),
            element("meta", name="viewport", content="width=device-width"),
            element("meta", name="generator", content=creator()),
            element("title", file_name(document)),
            element("style", _STYLE),
        )
        stream.write(b"<!DOCTYPE html>\n<html>\n" + serialised(head, method="html") + b"<body>\n")
        for page in document.pages:
            section = element("section", *_parts(page), id=f"page-{page.number}")
            stream.write(serialised(section, method="html"))
        stream.write(b"</body>\n</html>\n")


def _parts(page: Page) -> Iterator[Element]:
    elements = (_table(part) if isinstance(part, Table) else _block(part) for part in page.contents)
    for is_item, run in groupby(elements, lambda each: each.tag == "li"):
        parts = list(run)
        yield from [element("ul", *parts)] if is_item else parts


def _block(block: Block) -> Element:
    tag = (
        f"h{min(block.level or 1, 6)}" if block.role == Role.HEADING else _TAGS.get(block.role, "p")
    )
    return _with_lines(element(tag, class_=block.role), block)


def _table(table: Table) -> Element:
    rows = []
    for row in table.rows:
        cells = []
        for cell, block in row:
            spans = {
                name: n for name, n in (("rowspan", cell.rows), ("colspan", cell.columns)) if n > 1
            }
            cells.append(_with_lines(element("td", **spans), block))
        rows.append(element("tr", *cells))
    return element("table", *rows)


def _with_lines(holder: Element, block: Block) -> Element:
    """Lines stay lines in the source, and a browser lets them flow."""
    holder.text = element("p", block.text).text
    holder.set("data-box", " ".join(map(str, block.box)))
    return holder
