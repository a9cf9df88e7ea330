"""One document's work on disk. Files are replaced whole, so a kill loses nothing that was saved.

ID/original                         the file as it was given
ID/document.json                    its name, length and chosen recognizer
ID/RECOGNIZER/N.json                page N as it was read, in Horof's result format
ID/RECOGNIZER/N.corrections.json    the text of its corrected lines, by line number
"""

import json
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ocr_core import Document, InputError, Page
from ocr_core.files import read_text, replacing
from ocr_core.results import write_json

FORMAT_VERSION = 1


def _load(path: Path, *keys: str) -> list[Any]:
    try:
        table = json.loads(read_text(path))
        if table["version"] > FORMAT_VERSION:
            raise InputError(
                f"{path}: review format {table['version']} is newer than this Horof reads"
            )
        return [table[key] for key in keys]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: damaged ({error})") from error


def _store(path: Path, **table: Any) -> None:
    text = json.dumps({"version": FORMAT_VERSION, **table}, ensure_ascii=False, indent=1)
    with replacing(path, durably=True) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))


@dataclass(eq=False)
class Folder:
    path: Path
    name: str
    length: int
    recognizer: str
    _read: dict[str, set[int]] = field(default_factory=dict)
    _editing: threading.Lock = field(default_factory=threading.Lock)

    @classmethod
    def open(cls, path: Path) -> "Folder":
        return cls(path, *_load(path / "document.json", "name", "pages", "recognizer"))

    def save(self) -> None:
        _store(
            self.path / "document.json",
            name=self.name,
            pages=self.length,
            recognizer=self.recognizer,
        )

    @property
    def original(self) -> Path:
        return self.path / "original"

    def _results(self, recognizer: str) -> Path:
        return self.path / quote(recognizer, safe="").replace(".", "%2E")

    def read_pages(self, recognizer: str) -> set[int]:
        if recognizer not in self._read:
            stems = (path.stem for path in self._results(recognizer).glob("*.json"))
            self._read.setdefault(recognizer, {int(stem) for stem in stems if stem.isdecimal()})
        return self._read[recognizer]

    def page(self, recognizer: str, number: int) -> Page:
        return Document.load(self._results(recognizer) / f"{number}.json").pages[0]

    def store_page(self, recognizer: str, page: Page) -> None:
        with replacing(self._results(recognizer) / f"{page.number}.json", durably=True) as stream:
            write_json(Document((page,), self.name, recognizer), stream)
        self.read_pages(recognizer).add(page.number)

    def corrections(self, recognizer: str, number: int) -> dict[int, str]:
        path = self._results(recognizer) / f"{number}.corrections.json"
        return (
            {int(line): text for line, text in _load(path, "lines")[0].items()}
            if path.exists()
            else {}
        )

    def correct(self, recognizer: str, number: int, line: int, text: str | None) -> None:
        """None takes a correction back."""
        with self._editing:
            lines = self.corrections(recognizer, number) | {line: text}
            kept = {line: text for line, text in sorted(lines.items()) if text is not None}
            _store(self._results(recognizer) / f"{number}.corrections.json", lines=kept)
