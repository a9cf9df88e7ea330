"""hOCR 1.2."""

from typing import BinaryIO
from xml.etree.ElementTree import Element

from horof_writers.markup import DECLARATION, creator, element, file_name, serialised
from ocr_core import Box, Document, Input, Line, Page

CAPABILITIES = "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_wconf ocrp_poly"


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
        for page in document.pages:
            stream.write(serialised(_page(page, file_name(document)), html=True))
        stream.write(b"</body>\n</html>\n")


def _bbox(box: Box) -> str:
    return "bbox {} {} {} {}".format(*(max(edge, 0) for edge in box))


def _page(page: Page, image: str) -> Element:
    areas = []
    for b, block in enumerate(page.blocks, 1):
        key, place = f"{page.number}_{b}", _bbox(block.box)
        lines = (_line(line, f"{key}_{n}") for n, line in enumerate(block.lines, 1))
        paragraph = element("p", *lines, class_="ocr_par", id=f"par_{key}", title=place)
        areas.append(element("div", paragraph, class_="ocr_carea", id=f"block_{key}", title=place))
    # Consumers split the title at semicolons and quotes without any unescaping.
    name = image.replace('"', "%22").replace(";", "%3B")
    title = f'image "{name}"; {_bbox(page.box)}; ppageno {page.number - 1}'
    title += f"; scan_res {page.dpi:.0f} {page.dpi:.0f}" if page.dpi else ""
    return element("div", *areas, class_="ocr_page", id=f"page_{page.number}", title=title)


def _line(line: Line, key: str) -> Element:
    words = (
        element(
            "span",
            word.text,
            class_="ocrx_word",
            id=f"word_{key}_{n}",
            title=f"{_bbox(word.box)}; x_wconf {100 * word.confidence:.0f}",
        )
        for n, word in enumerate(line.words, 1)
    )
    poly = " ".join(f"{x} {y}" for x, y in line.polygon)
    title = f"{_bbox(line.box)}; poly {poly}"
    return element("span", *words, class_="ocr_line", id=f"line_{key}", title=title)
