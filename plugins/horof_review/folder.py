"""One document's work on disk; docs/formats.md lists its files.

A page keeps its number when the pages are put in another order, or some are removed from that.
"""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import RLock
from typing import NamedTuple
from urllib.parse import quote

import msgspec

from horof_review.drafts import Draft
from horof_review.readings import Readings
from horof_review.records import load, store
from ocr_core import Document, Page, Polygon, UsageError


class Part(NamedTuple):
    """One of the files that a document's pages are in."""

    file: str  # the copy's name in the folder
    name: str  # as it was given
    pages: int


class Conflict(NamedTuple):
    """A correction for a line that had been changed elsewhere."""

    page: int
    polygon: Polygon
    text: str


def _are_pages(order: Sequence[int], length: int) -> bool:
    return len(set(order)) == len(order) and all(1 <= number <= length for number in order)


class _Stored(msgspec.Struct):
    """document.json. `Folder` takes these in this order."""

    name: str
    pages: int
    recognizer: str
    parts: Sequence[Part] = ()
    order: Sequence[int] = ()
    place: tuple[int, int] = (1, -1)
    visited: float = 0.0
    conflicts: dict[str, Conflict] = {}

    def __post_init__(self) -> None:
        if not _are_pages([*self.order] or [1], self.pages) or not 1 <= self.place[0] <= self.pages:
            raise ValueError("its pages and their order disagree")
        self.parts = [part._replace(file=Path(part.file).name) for part in self.parts]


@dataclass(eq=False)
class Folder:
    path: Path
    name: str
    length: int  # the pages of its files, whether or not they are in its order
    recognizer: str
    parts: Sequence[Part] = ()
    order: Sequence[int] = ()
    place: tuple[int, int] = (1, -1)  # the page and the line where the work was left
    visited: float = 0.0  # when that was
    conflicts: dict[str, Conflict] = field(default_factory=dict)
    removed: bool = field(default=False, init=False)
    lock: RLock = field(default_factory=RLock, init=False)
    _readings: dict[str, Readings] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.parts = self.parts or [Part("original", self.name, self.length)]
        self.order = self.order or list(range(1, self.length + 1))

    @classmethod
    def open(cls, path: Path) -> "Folder":
        return cls(path, *msgspec.structs.astuple(load(path / "document.json", _Stored)))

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
                    conflicts=self.conflicts,
                )

    @property
    def key(self) -> str:
        return self.path.name

    @property
    def contents(self) -> list[str]:
        """A key for the content of each of its files."""
        later = (part.file.removeprefix("original-") for part in self.parts[1:])
        return [self.key.partition("_")[0], *later]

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
            if not _are_pages(order, self.length):
                raise UsageError("an order must have each page once")
            if not order:
                raise UsageError("that is its only page; remove the document instead")
            self.order = order
            self.place = self.place if self.place[0] in order else (order[0], -1)
            self.save()

    def removed_pages(self, content: str) -> list[int]:
        """Those of the file with this key."""
        index, kept = self.contents.index(content), set(self.order)
        start = 1 + sum(part.pages for part in self.parts[:index])
        return [n for n in range(start, start + self.parts[index].pages) if n not in kept]

    @property
    def unread(self) -> int:
        return len(set(self.order) - self.readings().numbers)

    def readings(self, recognizer: str = "") -> Readings:
        """Those of the document's own recognizer, unless another is named."""
        with self.lock:
            if (name := recognizer or self.recognizer) not in self._readings:
                path = self.path / quote(name, safe="").replace(".", "%2E")
                self._readings[name] = Readings(path, self.lock)
            return self._readings[name]

    def has_draft(self, number: int) -> bool:
        return self.readings().status(number) != "waiting"

    def draft(self, number: int, stamp: str | None = None, recognizer: str = "") -> Draft:
        """The page as it is now. If nobody has touched it, then as a window still shows it."""
        with self.lock:
            own, shown = self.readings(), self.readings(recognizer)
            if number in own.touched:
                return own.draft(number)
            seen = shown.reading_with(number, stamp) if stamp else None
            return seen or (own if self.has_draft(number) else shown).draft(number)

    def save_draft(self, number: int, draft: Draft, recognizer: str = "") -> None:
        """Work is kept with the document's own recognizer, whichever one read the page."""
        with self.lock:
            if recognizer not in ("", self.recognizer) and draft.is_touched:
                draft = replace(draft, read_by=draft.read_by or recognizer)
            self.readings().save(number, draft)

    def choose(self, recognizer: str) -> None:
        """Touched pages stay as they are. Older work of its own on them becomes conflicts."""
        with self.lock:
            if recognizer == self.recognizer:
                return
            old, new = self.readings(), self.readings(recognizer)
            moving = list(old.touched)
            for number in new.touched.keys() & moving:
                self._keep_corrections(number, new.draft(number), old.draft(number))
            self.save()
            for number in moving:
                draft = old.draft(number)
                new.save(number, replace(draft, read_by=draft.read_by or self.recognizer))
            self.recognizer = recognizer
            self.save()
            for number in moving:
                old.forget(number)

    def _keep_corrections(self, number: int, going: Draft, staying: Draft) -> None:
        for line in going.corrections.values():
            if line.correction not in staying.texts:
                conflict = Conflict(number, line.polygon, line.correction)
                self.conflicts[secrets.token_hex(8)] = conflict

    def read_pages(self, recognizer: str) -> set[int]:
        return self.readings(recognizer).numbers

    def page(self, recognizer: str, number: int) -> Page:
        """As it was read."""
        return self.readings(recognizer).page(number)

    def store_page(self, recognizer: str, page: Page, edition: str = "") -> None:
        with self.lock:
            if not self.removed:
                self.readings(recognizer).store(Document((page,), self.name, recognizer), edition)
