"""ALTO 4."""

from typing import BinaryIO
from xml.etree.ElementTree import Element

from horof_writers.markup import DECLARATION, creator, element, file_name, points, serialised
from ocr_core import Box, Document, Input, Line, Page

_ROOT = (
    b'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" '
    b'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="'
    b'http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-4.xsd">\n'
)


class Alto:
    suffix = ".alto.xml"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        software = element("processingSoftware", element("softwareName", creator()))
        description = element(
            "Description",
            element("MeasurementUnit", "pixel"),
            element("sourceImageInformation", element("fileName", file_name(document))),
            element("Processing", software, ID="recognition"),
        )
        stream.write(DECLARATION + _ROOT + serialised(description) + b"<Layout>\n")
        for page in document.pages:
            stream.write(serialised(_page(page)))
        stream.write(b"</Layout>\n</alto>\n")


def _place(box: Box) -> dict[str, int]:
    return {"HPOS": box.left, "VPOS": box.top, "WIDTH": box.width, "HEIGHT": box.height}


def _page(page: Page) -> Element:
    blocks = []
    for b, block in enumerate(page.blocks, 1):
        key = f"p{page.number}_b{b}"
        lines = (_line(line, f"{key}_l{n}") for n, line in enumerate(block.lines, 1))
        blocks.append(element("TextBlock", *lines, ID=key, **_place(block.box)))
    return element(
        "Page",
        element("PrintSpace", *blocks, **_place(page.box)),
        ID=f"p{page.number}",
        PHYSICAL_IMG_NR=page.number,
        WIDTH=page.width,
        HEIGHT=page.height,
        **({"QUALITY": "Damaged", "QUALITY_DETAIL": page.error} if page.error else {}),
    )


def _line(line: Line, key: str) -> Element:
    parts = [element("Shape", element("Polygon", POINTS=points(line.polygon)))]
    for n, word in enumerate(line.words, 1):
        parts += [element("SP")] * (n > 1)
        about = {"ID": f"{key}_w{n}", "CONTENT": word.text, "WC": f"{word.confidence:.4f}"}
        parts.append(element("String", **about, **_place(word.box)))
    return element("TextLine", *parts, ID=key, **_place(line.box))
