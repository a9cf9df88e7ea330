"""One document's work on disk; docs/formats.md lists its files.

A page keeps its number when the pages are put in another order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import RLock
from typing import NamedTuple
from urllib.parse import quote

from horof_review.readings import Readings
from horof_review.records import FORMAT_VERSION, record, store
from ocr_core import Document, Page, UsageError

__all__ = ["FORMAT_VERSION", "Folder", "Part"]


class Part(NamedTuple):
    """One of the files that a document's pages are in."""

    file: str  # the copy's name in the folder
    name: str  # as it was given
    pages: int


@dataclass(eq=False)
class Folder:
    path: Path
    name: str
    length: int
    recognizer: str
    parts: Sequence[Part] = ()
    order: Sequence[int] = ()
    place: tuple[int, int] = (1, -1)  # the page and the line where the work was left
    visited: float = 0.0  # when that was
    removed: bool = field(default=False, init=False)
    lock: RLock = field(default_factory=RLock, init=False)
    _readings: dict[str, Readings] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.parts = self.parts or [Part("original", self.name, self.length)]
        self.order = self.order or list(range(1, self.length + 1))

    @classmethod
    def open(cls, path: Path) -> "Folder":
        with record(path / "document.json") as table:
            parts = [Part(Path(file).name, *rest) for file, *rest in table.get("parts", ())]
            page, line = table.get("place", (1, -1))
            facts = table["name"], table["pages"], table["recognizer"], parts
            own = cls(path, *facts, table.get("order", ()), (page, line), table.get("visited", 0))
            if sorted(own.order) != list(range(1, own.length + 1)) or page not in own.order:
                raise ValueError("its pages and their order disagree")
            return own

    def save(self) -> None:
        with self.lock:
            if not self.removed:
                store(
                    self.path / "document.json",
                    name=self.name,
                    pages=self.length,
                    recognizer=self.recognizer,
                    parts=self.parts,
                    order=self.order,
                    place=self.place,
                    visited=self.visited,
                )

    @property
    def original(self) -> Path:
        """The first of its files."""
        return self.path / "original"

    def locate(self, number: int) -> tuple[Part, int]:
        """The file that a page is in, and its number there."""
        for part in self.parts:
            if number <= part.pages:
                break
            number -= part.pages
        return part, number

    def append(self, part: Part) -> None:
        with self.lock:
            self.parts = [*self.parts, part]
            self.order = [*self.order, *range(self.length + 1, self.length + part.pages + 1)]
            self.length += part.pages
            self.save()

    def reorder(self, order: Sequence[int]) -> None:
        with self.lock:
            if sorted(order) != sorted(self.order):
                raise UsageError("an order must have each page once")
            self.order = order
            self.save()

    def readings(self, recognizer: str = "") -> Readings:
        """Those of the document's own recognizer, unless another is named."""
        with self.lock:
            if (name := recognizer or self.recognizer) not in self._readings:
                path = self.path / quote(name, safe="").replace(".", "%2E")
                self._readings[name] = Readings(path, self.lock)
            return self._readings[name]

    def choose(self, recognizer: str, *, with_work: bool = False) -> None:
        """`with_work`, touched pages stay as they are, unless it has work of its own on them."""
        with self.lock:
            old, new = self.readings(), self.readings(recognizer)
            moving = old.touched.keys() - new.touched.keys() if with_work else set()
            for number in moving:
                draft = old.draft(number)
                new.save(number, replace(draft, read_by=draft.read_by or self.recognizer))
            self.recognizer = recognizer
            self.save()
            for number in moving:
                old.forget(number)

    def read_pages(self, recognizer: str) -> set[int]:
        return self.readings(recognizer).numbers

    def page(self, recognizer: str, number: int) -> Page:
        """As it was read."""
        return self.readings(recognizer).page(number)

    def store_page(self, recognizer: str, page: Page, edition: str = "") -> None:
        with self.lock:
            if not self.removed:
                self.readings(recognizer).store(Document((page,), self.name, recognizer), edition)

    def corrections(self, recognizer: str, number: int) -> dict[int, str]:
        lines = self.readings(recognizer).table(number).get("lines", {})
        return {int(line): text for line, text in lines.items()}

    def correct(self, recognizer: str, number: int, line: int, text: str | None) -> None:
        """None takes a correction back."""
        with self.lock:
            readings = self.readings(recognizer)
            readings.save(number, readings.draft(number).corrected(line, text))
