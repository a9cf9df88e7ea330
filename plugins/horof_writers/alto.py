"""ALTO 4."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, count
from pathlib import Path
from typing import BinaryIO, ClassVar
from xml.etree.ElementTree import Element

from horof_structure.languages import attribute, tagged_pages
from horof_writers.markup import (
    DECLARATION,
    creator,
    directed,
    element,
    failure,
    file_name,
    points,
    serialised,
)
from horof_writers.pictures import image_beside
from ocr_core import Block, Box, Document, Input, Line, Page, Role, Table
from ocr_core.kit.results import direction_of, main_language

_ROOT = (
    b'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" '
    b'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="'
    b'http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-4.xsd">\n'
)
HEADING_LEVELS = range(1, 7)
_LOOKS = "bold", "italics", "underline", "strikethrough"


@dataclass(frozen=True)
class Alto:
    suffix: ClassVar[str] = ".alto.xml"

    one_page: bool = False  # a file for each page; ALTO can name only one image
    flat: bool = False  # a table's cells stand on the page, since kraken looks no deeper

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        self._write(document, stream, file_name(document))

    def write_at(self, document: Document, stream: BinaryIO, original: Input, path: Path) -> None:
        if len(document.pages) == 1 and not document.pages[0].error:
            self._write(document, stream, image_beside(path, original, document.pages[0]))
        else:
            self.write(document, stream, original)

    def _write(self, document: Document, stream: BinaryIO, image: str) -> None:
        software = element("processingSoftware", element("softwareName", creator()))
        description = element(
            "Description",
            element("MeasurementUnit", "pixel"),
            element("sourceImageInformation", element("fileName", image)),
            element("Processing", software, ID="recognition"),
        )
        stream.write(DECLARATION + _ROOT + serialised(description) + serialised(_tags()))
        stream.write(b"<Layout>\n")
        for page in tagged_pages(document):
            stream.write(serialised(_page(page, self.flat, failure(document, page))))
        stream.write(b"</Layout>\n</alto>\n")


def _tags() -> Element:
    labels = [*Role, *(f"{Role.HEADING}-{level}" for level in HEADING_LEVELS)]
    return element("Tags", *(element("LayoutTag", ID=label, LABEL=label) for label in labels))


def _place(box: Box) -> dict[str, int]:
    return {"HPOS": box.left, "VPOS": box.top, "WIDTH": box.width, "HEIGHT": box.height}


def _page(page: Page, flat: bool, error: str) -> Element:
    keys = (f"p{page.number}_b{number}" for number in count(1))
    blocks = [
        _table(p, keys) if isinstance(p, Table) else _block(p, next(keys))
        for p in (page.all_blocks if flat else page.contents)
    ]
    return element(
        "Page",
        element("PrintSpace", *blocks, **_place(page.box)),
        ID=f"p{page.number}",
        PHYSICAL_IMG_NR=page.number,
        WIDTH=page.width,
        HEIGHT=page.height,
        **attribute("LANG", main_language(page.words)),
        **({"QUALITY": "Damaged", "QUALITY_DETAIL": error} if error else {}),
    )


def _table(table: Table, keys: Iterator[str]) -> Element:
    """ALTO has no cells, so each is a block of its own whose TYPE gives its place and spans."""
    cells = []
    for row in table.rows:
        for cell, block in row:
            key, kind = next(keys), "cell {} {} {} {}".format(*cell[1:])
            text = [_block(block, key)] * bool(block.lines)
            cells.append(
                element("ComposedBlock", *text, ID=f"{key}_cell", TYPE=kind, **_place(block.box))
            )
    return element("ComposedBlock", *cells, ID=next(keys), TYPE="table", **_place(table.box))


def _block(block: Block, key: str) -> Element:
    lines = (_line(line, f"{key}_l{n}") for n, line in enumerate(block.lines, 1))
    tag = f"{block.role}-{block.level}" if block.level in HEADING_LEVELS else block.role
    kind = "Illustration" if block.role == Role.PICTURE else "TextBlock"
    language = attribute("LANG", main_language(w for line in block.lines for w in line.words))
    return element(kind, *lines, ID=key, TAGREFS=tag, **_place(block.box), **language)


def _line(line: Line, key: str) -> Element:
    parts = [element("Shape", element("Polygon", POINTS=points(line.polygon)))]
    for n, word in enumerate(line.words, 1):
        parts += [element("SP")] * (n > 1)
        about = {"ID": f"{key}_w{n}", "CONTENT": word.linear, "WC": f"{word.confidence:.4f}"}
        about |= attribute("LANG", word.language)
        about |= attribute("STYLE", " ".join(compress(_LOOKS, word.look)))
        parts.append(element("String", **about, **_place(word.box)))
    baseline = {"BASELINE": points(line.baseline)} if line.baseline else {}
    way = directed(direction_of(line.text), "BASEDIRECTION")
    return element("TextLine", *parts, ID=key, **_place(line.box), **baseline, **way)
