"""What the XML formats share."""

import re
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import PurePath
from typing import Literal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ocr_core import Document, Page
from ocr_core.scripts import Direction

DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def xml_text(text: str) -> str:
    """Characters that XML can't hold at all become U+FFFD."""
    return _NOT_XML.sub("\ufffd", text)


def element(tag: str, /, *parts: Element | str, **attributes: object) -> Element:
    """Text is escaped when written."""
    values = {k.rstrip("_"): xml_text(str(v)) for k, v in attributes.items()}
    made = Element(tag, values)
    made.extend(part for part in parts if isinstance(part, Element))
    made.text = xml_text("".join(p for p in parts if isinstance(p, str))) or None
    return made


def directed(direction: Direction, name: str = "dir", value: str = "rtl") -> dict[str, str]:
    """The attribute that text from right to left has."""
    return {name: value} if direction == "rtl" else {}


def serialised(root: Element, *, method: Literal["xml", "xhtml", "html"] = "xml") -> bytes:
    """Browsers take <div/> for an opening tag, so XHTML gets both tags."""
    ElementTree.indent(root, " ")
    if method == "xhtml":
        return ElementTree.tostring(root, "unicode", short_empty_elements=False).encode() + b"\n"
    return ElementTree.tostring(root, "unicode", method).encode() + b"\n"


def points(polygon: Iterable[tuple[int, int]]) -> str:
    return " ".join(f"{max(x, 0)},{max(y, 0)}" for x, y in polygon)


def file_name(document: Document, page: Page | None = None) -> str:
    return PurePath(page.origin.source if page and page.origin else document.source).name


def failure(document: Document, page: Page) -> str:
    """Why a page couldn't be read, without the folders that its file was in."""
    source = page.origin.source if page.origin else document.source
    return (page.error or "").replace(source, file_name(document, page))


def creator() -> str:
    return f"Horof {version('horof')}"
