"""PAGE 2019, which holds one page in a file."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.resources import files
from itertools import compress
from pathlib import Path
from typing import BinaryIO, ClassVar
from xml.etree.ElementTree import Element

from horof_structure.languages import tagged
from horof_writers.markup import (
    DECLARATION,
    creator,
    directed,
    element,
    file_name,
    points,
    serialised,
)
from horof_writers.pictures import image_beside
from ocr_core import Block, Document, Input, Line, Role, Table, Word
from ocr_core.kit.results import direction_of, main_language

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
# The schema has its own names for languages. Here they are by their ISO 639 codes.
_LANGUAGES = json.loads(files("horof_writers").joinpath("page_languages.json").read_bytes())
_TYPES = {
    Role.HEADING: "heading",
    Role.LIST_ITEM: "other",
    Role.CAPTION: "caption",
    Role.FOOTNOTE: "footnote",
    Role.MARGIN_NOTE: "marginalia",
    Role.RUNNING_HEAD: "header",
    Role.RUNNING_FOOT: "footer",
    Role.PAGE_NUMBER: "page-number",
}


@dataclass(frozen=True)
class PageXml:
    suffix: ClassVar[str] = ".page.xml"
    one_page: ClassVar[bool] = True

    flat: bool = False  # a table's cells stand on the page, since kraken looks no deeper

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        self._write(document, stream, original, file_name(document, document.pages[0]))

    def write_at(self, document: Document, stream: BinaryIO, original: Input, path: Path) -> None:
        self._write(document, stream, original, image_beside(path, original, document.pages[0]))

    def _write(self, document: Document, stream: BinaryIO, original: Input, image: str) -> None:
        page = tagged(document.pages[0], document.recognizer)
        regions = [
            _table(part, f"r{n}") if isinstance(part, Table) else _region(part, f"r{n}")
            for n, part in enumerate(page.all_blocks if self.flat else page.contents, 1)
        ]
        # A table's cells are in the order, since readers look there for regions with text.
        ordered = [each for region in regions for each in region.findall("TextRegion") or [region]]
        references = [
            element("RegionRefIndexed", index=index, regionRef=region.get("id"))
            for index, region in enumerate(ordered)
        ]
        order = element("ReadingOrder", element("OrderedGroup", *references, id="order"))
        # The input's own time keeps the output the same from run to run.
        path = original.locate(page.number)[0].source.path
        stamp = path.stat().st_mtime if path and path.exists() else datetime.now(UTC).timestamp()
        time = datetime.fromtimestamp(stamp, UTC).isoformat(timespec="seconds")
        times = (element(name, time) for name in ("Created", "LastChange"))
        size = {"imageWidth": page.width, "imageHeight": page.height}
        root = element(
            "PcGts",
            element("Metadata", element("Creator", creator()), *times),
            element(
                "Page",
                *[order] * bool(regions),
                *regions,
                imageFilename=image,
                **size,
                **_language("primaryLanguage", page.words),
            ),
            xmlns=NAMESPACE,
        )
        stream.write(DECLARATION + serialised(root))


def _language(key: str, words: Iterable[Word]) -> dict[str, str]:
    tag = main_language(words)
    return {key: _LANGUAGES.get(tag.partition("-")[0], "other")} if tag else {}


def _text(part: Block | Line | Word) -> Element:
    text = part.linear if isinstance(part, Word) else part.text
    return element("TextEquiv", element("Unicode", text), conf=f"{part.confidence:.4f}")


def _style(word: Word) -> list[Element]:
    looks = compress(("bold", "italic", "underlined", "strikethrough"), word.look)
    return [element("TextStyle", **dict.fromkeys(looks, "true"))] if any(word.look) else []


def _table(table: Table, key: str) -> Element:
    cells = (_region(block, f"{key}_c{n}") for n, block in enumerate(table.cells, 1))
    outline, (rows, columns) = element("Coords", points=points(table.box.corners)), table.shape
    return element("TableRegion", outline, *cells, id=key, rows=rows, columns=columns)


def _region(block: Block, key: str) -> Element:
    parts = [element("Coords", points=points(block.box.corners))]
    if block.role == Role.PICTURE:
        return element("ImageRegion", *parts, id=key)
    if cell := block.cell:
        place = element(
            "TableCellRole",
            rowIndex=cell.row,
            columnIndex=cell.column,
            rowSpan=cell.rows,
            colSpan=cell.columns,
        )
        parts.append(element("Roles", place))
    parts += (_line(line, f"{key}_l{n}") for n, line in enumerate(block.lines, 1))
    custom = f"structure {{type:{block.role};{f' level:{block.level};' * bool(block.level)}}}"
    kind = _TYPES.get(block.role, "paragraph")
    language = _language("primaryLanguage", (w for line in block.lines for w in line.words))
    return element("TextRegion", *parts, _text(block), id=key, type=kind, custom=custom, **language)


def _line(line: Line, key: str) -> Element:
    words = (
        element(
            "Word",
            element("Coords", points=points(word.polygon)),
            _text(word),
            *_style(word),
            id=f"{key}_w{n}",
            **_language("language", [word]),
        )
        for n, word in enumerate(line.words, 1)
    )
    outline = element("Coords", points=points(line.polygon))
    baseline = [element("Baseline", points=points(line.baseline))] * bool(line.baseline)
    language = _language("primaryLanguage", line.words)
    way = directed(direction_of(line.text), "readingDirection", "right-to-left")
    return element("TextLine", outline, *baseline, *words, _text(line), id=key, **language, **way)
