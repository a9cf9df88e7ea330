"""Documents as versioned JSON, and back."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, BinaryIO

from ocr_core.document.page import (
    Alternative,
    Block,
    Box,
    Cell,
    Line,
    Origin,
    Page,
    Part,
    Polygon,
    Role,
    Word,
)
from ocr_core.errors import InputError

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
    stream.write(_encoded(head)[:-1] + b',"pages":[')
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
        return pages, _of(str, stored["source"]), stored["recognizer"]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{name}: not a Horof result, or a damaged one ({error})") from error


def page_to_json(page: Page, *, brief: bool = False) -> bytes:
    """A `brief` one is without what follows from the rest: boxes, and the text of lines."""
    blocks = [_block_table(block, brief) for block in page.blocks]
    insets = [{"after": after, **_block_table(block, brief)} for after, block in page.insets]
    origin = page.origin and page.origin._asdict()
    return _encoded(vars(page) | {"blocks": blocks, "insets": insets, "origin": origin})


def page_from_json(content: bytes | str) -> Page:
    return _page(json.loads(content))


def _encoded(table: object) -> bytes:
    # A file name that isn't Unicode holds lone surrogates; their escapes are JSON's own.
    text = json.dumps(table, ensure_ascii=False, check_circular=False, separators=(",", ":"))
    return text.encode("utf-8", "backslashreplace")


def _block_table(block: Block, brief: bool) -> dict[str, Any]:
    lines = [_line_table(line, brief) for line in block.lines]
    cell = block.cell and block.cell._asdict()
    return ({} if brief else {"box": block.box}) | vars(block) | {"cell": cell, "lines": lines}


def _line_table(line: Line, brief: bool) -> dict[str, Any]:
    derived = {} if brief else {"text": line.text, "box": line.box}
    return derived | vars(line) | {"words": [_word_table(word, brief) for word in line.words]}


def _word_table(word: Word, brief: bool) -> dict[str, Any]:
    table = vars(word) | ({} if brief else {"box": word.box})
    table["alternatives"] = [alternative._asdict() for alternative in word.alternatives]
    table["parts"] = [part._asdict() for part in word.parts]
    return table


def _of(kind: type, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r} is no {kind.__name__}")
    return value


def _page(table: Mapping[str, Any]) -> Page:
    return Page(
        tuple(map(_block, table["blocks"])),
        width=table["width"],
        height=table["height"],
        number=_of(int, table["number"]),
        dpi=table["dpi"],
        warnings=tuple(table["warnings"]),
        error=table["error"],
        insets=tuple((inset["after"], _block(inset)) for inset in table.get("insets", ())),
        unread=tuple(map(_polygon, table.get("unread", ()))),
        origin=Origin(**table["origin"]) if table.get("origin") else None,
    )


def _block(table: Mapping[str, Any]) -> Block:
    """Results from before blocks had roles lack all but the lines."""
    return Block(
        tuple(map(_line, table["lines"])),
        Role(table.get("role", Role.PARAGRAPH)),
        table.get("level", 0),
        Cell(**table["cell"]) if table.get("cell") else None,
        _polygon(table.get("outline", [])),
        table.get("fixed", False),
    )


def _line(table: Mapping[str, Any]) -> Line:
    words = tuple(map(_word, table["words"]))
    return Line(words, _polygon(table["polygon"]), _polygon(table.get("baseline", [])))


def _word(table: Mapping[str, Any]) -> Word:
    return Word(
        _of(str, table["text"]),
        _polygon(table["polygon"]),
        table["confidence"],
        tuple(Alternative(**alternative) for alternative in table["alternatives"]),
        tuple(Part(part["unit"], Box(*part["box"])) for part in table["parts"]),
        tuple(table.get("raised", ())),
        table.get("recognizer", ""),
        table.get("language", ""),
    )


def _polygon(points: list[list[int]]) -> Polygon:
    return tuple([(x, y) for x, y in points])
