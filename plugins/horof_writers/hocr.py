"""hOCR 1.2."""

import math
import re
from collections.abc import Iterator
from itertools import compress, count
from typing import BinaryIO
from xml.etree.ElementTree import Element

from horof_structure.languages import attribute, tagged_pages
from horof_writers.markup import DECLARATION, creator, directed, element, file_name, serialised
from ocr_core import Block, Box, Document, Input, Line, Page, Role, Table, Word
from ocr_core.kit.results import direction_of, main_language

# A block is always an ocr_carea, which readers look for. A float has one of these round it.
_FLOATS = {
    Role.CAPTION: "ocr_caption",
    Role.RUNNING_HEAD: "ocr_header",
    Role.RUNNING_FOOT: "ocr_footer",
    Role.PAGE_NUMBER: "ocr_pageno",
}
_LOOKS = "strong", "em", "u", "s"
_INSIDE_A_WORD = re.compile(rf"\s*(</?(?:{'|'.join(_LOOKS)})>)\s*".encode())
CAPABILITIES = " ".join(
    [
        "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocr_table ocr_photo",
        *_FLOATS.values(),
        "ocrp_lang ocrp_wconf ocrp_poly",
    ]
)


class Hocr:
    suffix = ".hocr"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        head = element(
            "head",
            element("title", file_name(document)),
            element("meta", **{"http-equiv": "Content-Type"}, content="text/html; charset=utf-8"),
            element("meta", name="ocr-system", content=creator()),
            element("meta", name="ocr-capabilities", content=CAPABILITIES),
            element("meta", name="ocr-number-of-pages", content=len(document.pages)),
        )
        stream.write(
            DECLARATION + b'<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml">\n'
        )
        stream.write(serialised(head).replace(b"<title />", b"<title></title>") + b"<body>\n")
        for page in tagged_pages(document):
            indented = serialised(_page(page, file_name(document, page)), method="xhtml")
            stream.write(_INSIDE_A_WORD.sub(rb"\1", indented))
        stream.write(b"</body>\n</html>\n")


def _bbox(box: Box) -> str:
    return "bbox {} {} {} {}".format(*(max(edge, 0) for edge in box))


def _page(page: Page, image: str) -> Element:
    keys = (f"{page.number}_{number}" for number in count(1))
    areas = [
        _table(p, keys) if isinstance(p, Table) else _block(p, next(keys)) for p in page.contents
    ]
    # Consumers split the title at semicolons and quotes without any unescaping.
    name = image.replace('"', "%22").replace(";", "%3B")
    title = f'image "{name}"; {_bbox(page.box)}; ppageno {page.number - 1}'
    title += f"; scan_res {page.dpi:.0f} {page.dpi:.0f}" if page.dpi else ""
    return element("div", *areas, class_="ocr_page", id=f"page_{page.number}", title=title)


def _table(table: Table, keys: Iterator[str]) -> Element:
    cells = (_block(block, next(keys)) for block in table.cells)
    return element("div", *cells, class_="ocr_table", title=_bbox(table.box))


def _block(block: Block, key: str) -> Element:
    place = _bbox(block.box)
    title = f"{place}; x_role {block.role}" + f"; x_level {block.level}" * bool(block.level)
    title += "; x_cell {} {} {} {}".format(*block.cell[1:]) if block.cell else ""
    lines = [_line(line, f"{key}_{n}") for n, line in enumerate(block.lines, 1)]
    language = attribute("lang", main_language(w for line in block.lines for w in line.words))
    paragraph = element("p", *lines, class_="ocr_par", id=f"par_{key}", title=place, **language)
    kind = "ocr_photo" if block.role == Role.PICTURE else "ocr_carea"
    area = element("div", *[paragraph] * bool(lines), class_=kind, id=f"block_{key}", title=title)
    return (
        element("div", area, class_=_FLOATS[block.role], title=place)
        if block.role in _FLOATS
        else area
    )


def _baseline(line: Line) -> str:
    """Its slope, and its height over the box's bottom left corner. A turned line has none."""
    if len(line.baseline) < 2:
        return ""
    (x, y), (end_x, end_y) = line.baseline[0], line.baseline[-1]
    if end_x - x <= abs(end_y - y):
        return ""
    slope = (end_y - y) / (end_x - x)
    return f"; baseline {slope:.4f} {round(y + slope * (line.box.left - x) - line.box.bottom)}"


def _angle(line: Line) -> str:
    """Of a turned line: anticlockwise, to the nearest quarter."""
    (x, y), (end_x, end_y) = (line.words[0] if line.words else line).polygon[:2]
    quarters = round(math.atan2(y - end_y, end_x - x) / (math.pi / 2)) % 4
    return f"; textangle {90 * quarters}" if quarters else ""


def _marked(word: Word) -> Element | str:
    content: Element | str = word.linear
    for tag in compress(_LOOKS, word.look):
        content = element(tag, content)
    return content


def _line(line: Line, key: str) -> Element:
    words = (
        element(
            "span",
            _marked(word),
            class_="ocrx_word",
            id=f"word_{key}_{n}",
            title=f"{_bbox(word.box)}; x_wconf {100 * word.confidence:.0f}",
            **attribute("lang", word.language),
        )
        for n, word in enumerate(line.words, 1)
    )
    poly = " ".join(f"{x} {y}" for x, y in line.polygon)
    title = f"{_bbox(line.box)}{_baseline(line)}{_angle(line)}; poly {poly}"
    return element(
        "span",
        *words,
        class_="ocr_line",
        id=f"line_{key}",
        title=title,
        **directed(direction_of(line.text)),
    )
