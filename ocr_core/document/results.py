"""Documents as versioned JSON, and back.

The fields of `Page` and of all that it holds are the format, so a new one needs a default.
"""

import json
import re
from collections.abc import Iterable
from typing import Any, BinaryIO

import msgspec

from ocr_core.document.page import Alternative, Block, Cell, Origin, Page, Part
from ocr_core.errors import InputError
from ocr_core.io.records import encoded, plain

FORMAT = "horof-result"
FORMAT_VERSION = 1

_START = re.compile(rb'[\x80-\xff\s]*\{.*"format"\s*:\s*"%s"' % FORMAT.encode(), re.S)


def write_json(pages: Iterable[Page], source: str, recognizer: str, stream: BinaryIO) -> None:
    """One page a line, so that a book never has to be in memory."""
    head = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "source": source,
        "recognizer": recognizer,
    }
    stream.write(encoded(head)[:-1] + b',"pages":[')
    for index, page in enumerate(pages):
        stream.write((b",\n" if index else b"\n") + page_to_json(page))
    stream.write(b"\n]}\n")


def is_result(head: bytes) -> bool:
    """Whether a file that starts so is one, in any of Unicode's encodings."""
    return bool(_START.match(head.replace(b"\0", b"")))


def parsed_json(text: str, name: str) -> tuple[tuple[Page, ...], str, str]:
    """The pages, the source and the recognizer."""
    try:
        stored = json.loads(text)
        if stored["format"] != FORMAT:
            raise ValueError("another format")
        if stored["version"] > FORMAT_VERSION:
            raise InputError(
                f"{name}: result format {stored['version']} is newer than this Horof reads "
                f"(format {FORMAT_VERSION}); upgrade Horof"
            )
        pages = tuple(map(_page, stored["pages"]))
        return pages, msgspec.convert(stored["source"], str), stored["recognizer"]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{name}: not a Horof result, or a damaged one ({error})") from error


def page_to_json(page: Page, *, brief: bool = False) -> bytes:
    """A `brief` one is without what follows from the rest: boxes, and the text of lines."""
    table = plain(page) | {"origin": page.origin and page.origin._asdict()}
    table["insets"] = [{"after": after, **inset} for after, inset in table["insets"]]
    blocks = *page.blocks, *(block for _, block in page.insets)
    for block, stored in zip(blocks, (*table["blocks"], *table["insets"]), strict=True):
        _complete(stored, block, brief)
    return encoded(table)


def page_from_json(content: bytes | str) -> Page:
    return _page(json.loads(content))


def _complete(table: dict[str, Any], block: Block, brief: bool) -> None:
    """msgspec makes a list of a named tuple, where the format has a table."""
    table["cell"] = block.cell and block.cell._asdict()
    table |= {} if brief else {"box": block.box}
    for line, of_line in zip(block.lines, table["lines"], strict=True):
        of_line |= {} if brief else {"text": line.text, "box": line.box}
        for word, of_word in zip(line.words, of_line["words"], strict=True):
            of_word["alternatives"] = [each._asdict() for each in word.alternatives]
            of_word["parts"] = [each._asdict() for each in word.parts]
            of_word |= {} if brief else {"box": word.box}


def _page(table: dict[str, Any]) -> Page:
    insets = table.get("insets", [])
    for block in *table["blocks"], *insets:
        block["cell"] = _listed(Cell, block.get("cell"))
        for word in (word for line in block["lines"] for word in line["words"]):
            word["alternatives"] = [_listed(Alternative, each) for each in word["alternatives"]]
            word["parts"] = [_listed(Part, each) for each in word["parts"]]
    table["insets"] = [(inset["after"], inset) for inset in insets]
    table["origin"] = _listed(Origin, table.get("origin"))
    return msgspec.convert(table, Page)


def _listed(named_tuple: type, table: dict[str, Any] | None) -> list[Any] | None:
    return [*named_tuple(**table)] if table else None
