"""What one recognizer read of a document, and what a person has made of that."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar

import msgspec

from horof_review.drafts import Draft
from horof_review.records import load, record, store
from ocr_core import Document, InputError, Page
from ocr_core.kit.files import replacing

Derived = TypeVar("Derived")


class _Edition(msgspec.Struct):
    edition: str
    outdated: set[int]


class Readings:
    """An `edition` names the model and the options that read; "" is the installed recognizer.

    When it changes, the pages that nobody has touched are outdated, and are read again.
    """

    def __init__(self, path: Path, lock: RLock) -> None:
        self.path, self._lock = path, lock
        stems = (each.stem for each in path.glob("*.json"))
        self.numbers = {int(stem) for stem in stems if stem.isdecimal()}
        self._derived: dict[int, dict[object, Any]] = {}
        self._as_read = lru_cache(maxsize=1)(lambda number: Draft(self.page(number)))
        self._stored_draft = lru_cache(maxsize=1)(self._load_draft)
        self._edition, self._outdated = "", set[int]()
        with suppress(InputError):
            stored = load(path / "edition.json", _Edition)
            self._edition, self._outdated = stored.edition, stored.outdated

    def _draft_path(self, number: int) -> Path:
        return self.path / f"{number}.corrections.json"

    @cached_property
    def touched(self) -> dict[int, bool]:
        """For each page that a person has worked on, whether it is done."""
        found = {}
        for path in self.path.glob("*.corrections.json"):
            if (stem := path.name.partition(".")[0]).isdecimal():
                found[int(stem)] = False  # a damaged one is reported when it is opened
                with suppress(InputError), record(path) as table:
                    found[int(stem)] = bool(table.get("done"))
                    if table == {"lines": {}}:
                        del found[int(stem)]
        return found

    def status(self, number: int) -> str:
        if number in self.touched:
            return "done" if self.touched[number] else "started"
        return "read" if number in self.numbers else "waiting"

    @property
    def outdated(self) -> set[int]:
        with self._lock:
            return self._outdated - self.touched.keys()

    def expect(self, edition: str) -> None:
        with self._lock:
            if edition != self._edition:
                self._note(edition, set(self.numbers))

    def _note(self, edition: str, outdated: set[int]) -> None:
        if (edition, outdated) != (self._edition, self._outdated):
            store(self.path / "edition.json", edition=edition, outdated=sorted(outdated))
            self._edition, self._outdated = edition, outdated

    def page(self, number: int) -> Page:
        """As it was read."""
        return Document.load(self.path / f"{number}.json").pages[0]

    def store(self, result: Document, edition: str) -> None:
        """It replaces no reading that a person has touched."""
        [page] = result.pages
        number, path = page.number, self.path / f"{page.number}.json"
        with self._lock:
            is_new = number not in self.numbers
            if not is_new and number in self.touched:
                return
            if not (is_new or page.error):
                with replacing(path.with_suffix(".former.json")) as stream:
                    stream.write(path.read_bytes())
            if is_new or not page.error:
                with replacing(path, durably=True) as stream:
                    result.write_json(stream)
            self.numbers.add(number)
            self._as_read.cache_clear()
            self._changed(number)
            late = set() if edition == self._edition else {number}
            self._note(self._edition, self._outdated - {number} | late)

    def draft(self, number: int) -> Draft:
        with self._lock:
            return self._stored_draft(number) if number in self.touched else self._as_read(number)

    def reading_with(self, number: int, stamp: str) -> Draft | None:
        """The page's reading or the one before, which may still be in view."""
        with self._lock:
            if number in self.numbers and (draft := self._as_read(number)).stamp == stamp:
                return draft
            if (former := self.path / f"{number}.former.json").exists():
                draft = Draft(Document.load(former).pages[0])
                return draft if draft.stamp == stamp else None
            return None

    def _load_draft(self, number: int) -> Draft:
        with record(self._draft_path(number)) as table:
            return Draft.of(table, None if "page" in table else self._as_read(number).page)

    def _changed(self, number: int) -> None:
        self._derived.pop(number, None)
        self._stored_draft.cache_clear()

    def save(self, number: int, draft: Draft) -> None:
        """The page is stored with it, unless that is the page as it was read."""
        with self._lock:
            if draft.is_touched:
                is_own = number not in self.numbers or draft.stamp != self._as_read(number).stamp
                store(self._draft_path(number), **draft.table(with_page=is_own))
                self.touched[number] = draft.done
                self._changed(number)
            else:
                self.forget(number)

    def forget(self, number: int) -> None:
        """What a person has made of a page."""
        with self._lock:
            self._draft_path(number).unlink(missing_ok=True)
            self.touched.pop(number, None)
            self._changed(number)

    def derived(self, number: int, derive: Callable[[Draft], Derived]) -> Derived:
        """Something small about a page, kept at hand for searching the whole document."""
        with self._lock:
            if derive not in (known := self._derived.setdefault(number, {})):
                known[derive] = derive(self.draft(number))
            return known[derive]
