"""PAGE 2019, which holds one page in a file."""

from datetime import UTC, datetime
from typing import BinaryIO
from xml.etree.ElementTree import Element

from horof_writers.markup import DECLARATION, creator, element, file_name, points, serialised
from ocr_core import Block, Document, Input, Line, Word

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


class PageXml:
    suffix = ".page.xml"
    one_page = True

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        page = document.pages[0]
        regions = [_region(block, f"r{n}") for n, block in enumerate(page.blocks, 1)]
        references = [
            element("RegionRefIndexed", index=index, regionRef=region.get("id"))
            for index, region in enumerate(regions)
        ]
        order = element("ReadingOrder", element("OrderedGroup", *references, id="order"))
        # The input's own time keeps the output the same from run to run.
        path = original.source.path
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
                imageFilename=file_name(document),
                **size,
            ),
            xmlns=NAMESPACE,
        )
        stream.write(DECLARATION + serialised(root))


def _text(part: Block | Line | Word) -> Element:
    return element("TextEquiv", element("Unicode", part.text), conf=f"{part.confidence:.4f}")


def _region(block: Block, key: str) -> Element:
    left, top, right, bottom = block.box
    corners = (left, top), (right, top), (right, bottom), (left, bottom)
    lines = (_line(line, f"{key}_l{n}") for n, line in enumerate(block.lines, 1))
    return element(
        "TextRegion", element("Coords", points=points(corners)), *lines, _text(block), id=key
    )


def _line(line: Line, key: str) -> Element:
    words = (
        element(
            "Word", element("Coords", points=points(word.polygon)), _text(word), id=f"{key}_w{n}"
        )
        for n, word in enumerate(line.words, 1)
    )
    return element(
        "TextLine", element("Coords", points=points(line.polygon)), *words, _text(line), id=key
    )
