"""The open documents, and all that works on them."""

import importlib
import logging
import shutil
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import IO

from horof_review.background import Reader, Wanted
from horof_review.editing.history import History
from horof_review.folder import Folder, Part
from horof_review.originals import copied, in_order, pages_in, source_of
from horof_review.privacy import PRIVATE, make_private
from horof_review.recognizers import Recognizers, pipeline_named
from horof_writers.originals import stored_pixels
from ocr_core import Array, HorofError, Input, InputError, Pipeline, Registry, Sample
from ocr_core.limits import check_pages

log = logging.getLogger(__name__)


class Desk:
    def __init__(
        self,
        path: Path,
        recognizer: str | Pipeline,
        registry: Registry | None = None,
        jobs: int = 1,
    ) -> None:
        registry = registry or Registry.installed()
        if isinstance(recognizer, str):
            recognizer = pipeline_named(recognizer, registry)
        self.path, self.default_recognizer = path, recognizer.name
        self.recognizers = Recognizers(recognizer, registry)
        self.folders: dict[str, Folder] = {}
        self.reader = Reader(lambda: self.folders.values(), self.recognizers, jobs)
        self.problems = self.reader.problems
        self.closed = threading.Event()  # set when the person has quit
        self._histories: dict[Folder, History] = {}
        self._adding = threading.Lock()
        self._opened = lru_cache(maxsize=2)(lambda source: Input(source, self.registry))
        self.pixels = lru_cache(maxsize=2)(self._pixels)
        make_private(path)
        for found in sorted(path.glob("[!.]*/document.json"), key=_when_added):
            try:
                self._show(Folder.open(found.parent))
            except InputError as error:
                log.warning("%s", error)

    @property
    def registry(self) -> Registry:
        return self.recognizers.registry

    def look_for_plugins(self) -> None:
        importlib.invalidate_caches()
        self.recognizers.registry = Registry.discover()

    def pipeline(self, recognizer: str) -> Pipeline:
        return self.recognizers.pipeline(recognizer)

    def history(self, folder: Folder) -> History:
        return self._histories.setdefault(folder, History(folder))

    def _show(self, folder: Folder) -> None:
        self.folders = self.folders | {folder.key: folder}
        self.reader.wake(folder)

    @contextmanager
    def _received(self, stream: IO[bytes]) -> Iterator[tuple[Path, str]]:
        """A copy, and a key for its content."""
        with tempfile.TemporaryDirectory(dir=self.path, prefix=".") as scratch:
            key = copied(stream, copy := Path(scratch, "original"))
            with self._adding:
                yield copy, key

    def starting_with(self, contents: Sequence[str]) -> Folder | None:
        """The shortest document whose first files have these keys."""
        found = (f for f in self.folders.values() if f.contents[: len(contents)] == list(contents))
        return min(found, key=lambda folder: (len(folder.parts), -folder.visited), default=None)

    def add(self, name: str, stream: IO[bytes], *, new: bool = False) -> Folder:
        """Unless it must be `new`, a document of just this content is opened instead."""
        with self._received(stream) as (copy, key):
            if not new and (same := self.starting_with([key])) and _is_whole_file(same):
                return same
            length = pages_in(name, copy, self.registry)
            folder = Folder(self._free_path(key), name, length, self.default_recognizer)
            folder.path.mkdir(PRIVATE)
            copy.replace(folder.original)
            folder.save()
            self._show(folder)
            return folder

    def _free_path(self, key: str) -> Path:
        if key not in self.folders and (self.path / key / "document.json").exists():
            Folder.open(self.path / key)  # says what is wrong with it
        paths = (self.path / (f"{key}_{n}" if n > 1 else key) for n in count(1))
        return next(path for path in paths if not path.exists())

    def extend(self, folder: Folder, name: str, stream: IO[bytes]) -> None:
        """With a file's pages at its end, unless it has them already."""
        with self._received(stream) as (copy, key):
            if key not in folder.contents:
                part = Part(f"original-{key}", name, pages_in(name, copy, self.registry))
                check_pages(folder.length + part.pages)
                copy.replace(folder.path / part.file)
                folder.append(part)
            elif removed := folder.removed_pages(key):
                folder.reorder([*folder.order, *removed])
            else:
                log.warning("%s: %s has the same file already", name, folder.name)
        self.reader.wake(folder)

    def remove(self, folder: Folder) -> None:
        """With its copies and its corrections."""
        with self._adding, folder.lock:
            (folder.path / "document.json").unlink()
            folder.removed = True
            self.folders = {key: each for key, each in self.folders.items() if each is not folder}
            self._histories.pop(folder, None)
            self._opened.cache_clear()
            shutil.rmtree(folder.path, ignore_errors=True)  # on Windows, a file may be open

    def choose(self, folder: Folder, recognizer: str) -> None:
        self.pipeline(recognizer)
        folder.choose(recognizer)
        self.reader.wake(folder)

    def sample(self, folder: Folder, number: int) -> Sample:
        source, own_number = source_of(folder, number)
        return self._opened(source).page(own_number)

    def _pixels(self, folder: Folder, number: int) -> Array:
        return stored_pixels(self.sample(folder, number))

    def original(self, folder: Folder) -> Input:
        return in_order(folder, self.registry)

    def want(self, page: Wanted) -> None:
        self.reader.want(page)

    def start_reading(self) -> None:
        self.reader.start()

    def warm_up(self) -> None:
        """Opens the page that will be in view, while the browser starts."""
        if latest := max(self.folders.values(), key=lambda each: each.visited, default=None):
            with suppress(HorofError, OSError):  # the request for it will say so
                self.pixels(latest, latest.place[0])


def _is_whole_file(folder: Folder) -> bool:
    return len(folder.parts) == 1 and len(folder.order) == folder.length


def _when_added(facts: Path) -> float:
    original = facts.with_name("original")
    return (original if original.exists() else facts).stat().st_mtime
