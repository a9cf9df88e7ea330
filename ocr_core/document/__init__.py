"""The result of reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from ocr_core.document.page import Page
from ocr_core.document.results import parsed_json, write_json
from ocr_core.io.files import decode_text, read_text


@dataclass(frozen=True)
class Document:
    pages: Sequence[Page]
    source: str = ""  # the input's name
    recognizer: str = ""

    @property
    def text(self) -> str:
        """The pages' text, with a form feed between them."""
        return "\n\f".join(page.text for page in self.pages)

    @staticmethod
    def load(path: Path | str) -> "Document":
        """Open a result that was written as JSON."""
        return Document(*parsed_json(read_text(Path(path)), str(path)))

    @staticmethod
    def from_json(content: bytes, name: str) -> "Document":
        """`name` is for errors."""
        return Document(*parsed_json(decode_text(content, name), name))

    def write_json(self, stream: BinaryIO) -> None:
        write_json(self.pages, self.source, self.recognizer, stream)
