"""The open documents, and the thread that reads their pages, those in view first."""

import hashlib
import importlib
import logging
import os
import tempfile
import threading
from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import IO, NamedTuple

from horof_review.folder import Folder
from horof_writers.originals import stored_pixels
from ocr_core import (
    Array,
    HorofError,
    Input,
    InputError,
    Pipeline,
    Registry,
    Sample,
    Source,
    UsageError,
)
from ocr_core.books.workers import read_or_fail
from ocr_core.limits import MAX_INK_BYTES

log = logging.getLogger(__name__)


class Wanted(NamedTuple):
    folder: Folder
    recognizer: str
    number: int

    @property
    def done(self) -> bool:
        return self.number in self.folder.read_pages(self.recognizer)


class Desk:
    def __init__(self, path: Path, recognizer: str, registry: Registry | None = None) -> None:
        self.path, self.default_recognizer = path, recognizer
        self.registry = registry or Registry.installed()
        self.problems: dict[Folder, str] = {}  # why a document's reading has stopped
        self._pipelines: dict[str, Pipeline] = {}
        self._adding = threading.Lock()
        self._in_view: deque[Wanted] = deque(maxlen=4)
        self._work = threading.Event()
        self._input = lru_cache(maxsize=2)(self.original)
        self.pixels = lru_cache(maxsize=2)(self._pixels)
        self.pipeline(recognizer)
        path.mkdir(parents=True, exist_ok=True)
        self.folders: dict[str, Folder] = {}
        for found in sorted(
            path.glob("*/document.json"), key=lambda p: p.with_name("original").stat().st_mtime
        ):
            try:
                self.folders[found.parent.name] = Folder.open(found.parent)
            except InputError as error:
                log.warning("%s", error)

    def look_for_plugins(self) -> None:
        importlib.invalidate_caches()
        self.registry = Registry.discover()

    def pipeline(self, recognizer: str) -> Pipeline:
        """Only by an installed name: a request must not name a file."""
        if recognizer not in self._pipelines:
            found = self.registry.get("recognizers", recognizer)
            self._pipelines[recognizer] = Pipeline.load(found, registry=self.registry)
        return self._pipelines[recognizer]

    def add(self, name: str, stream: IO[bytes]) -> Folder:
        """The same content again opens the work that is there."""
        with tempfile.TemporaryDirectory(dir=self.path, prefix=".") as scratch:
            copy, digest = Path(scratch, "original"), hashlib.sha256()
            with copy.open("wb") as target:
                while chunk := stream.read(1 << 20):
                    target.write(chunk)
                    digest.update(chunk)
                os.fsync(target.fileno())
            key = digest.hexdigest()[:16]
            with self._adding:
                if key not in self.folders:
                    if (self.path / key / "document.json").exists():
                        Folder.open(self.path / key)  # says what is wrong with it
                    opened = Input(_source(name, copy), self.registry)
                    folder = Folder(self.path / key, name, len(opened), self.default_recognizer)
                    if folder.length == 1:
                        opened.page(1)
                    del opened
                    folder.path.mkdir(exist_ok=True)
                    copy.replace(folder.original)
                    folder.save()
                    self.folders = self.folders | {key: folder}
        self._work.set()
        return self.folders[key]

    def choose(self, folder: Folder, recognizer: str) -> None:
        self.pipeline(recognizer)
        folder.recognizer = recognizer
        folder.save()
        self.problems.pop(folder, None)
        self._work.set()

    def _sample(self, folder: Folder, number: int) -> Sample:
        return self._input(folder).page(number)

    def _pixels(self, folder: Folder, number: int) -> Array:
        return stored_pixels(self._sample(folder, number))

    def original(self, folder: Folder) -> Input:
        return Input(_source(folder.name, folder.original), self.registry)

    def want(self, page: Wanted) -> None:
        self.pipeline(page.recognizer)
        if page.folder in self.problems:
            raise UsageError(self.problems[page.folder])
        if page not in list(self._in_view):
            self._in_view.appendleft(page)
        self._work.set()

    def start_reading(self) -> None:
        threading.Thread(target=self._keep_reading, daemon=True).start()

    def _unread(self) -> Iterator[Wanted]:
        yield from (page for page in list(self._in_view) if not page.done)
        for folder in self.folders.values():
            read = folder.read_pages(folder.recognizer)
            if len(read) < folder.length:
                yield Wanted(
                    folder, folder.recognizer, min(set(range(1, folder.length + 1)) - read)
                )

    def _keep_reading(self) -> None:
        while True:
            self._work.clear()
            page = next((page for page in self._unread() if page.folder not in self.problems), None)
            if page is None:
                self._work.wait()
            else:
                self._read(*page)

    def _read(self, folder: Folder, recognizer: str, number: int) -> None:
        try:
            pipeline = self.pipeline(recognizer)
            page = read_or_fail(pipeline, lambda: self._sample(folder, number), number, folder.name)
            folder.store_page(recognizer, page)
        except HorofError as error:
            self.problems[folder] = str(error)


def _source(name: str, path: Path) -> Source:
    """Ink gets no path, so that an upload can't include other files."""
    small = path.stat().st_size <= MAX_INK_BYTES
    return Source(name, content=path.read_bytes()) if small else Source(name, path)
