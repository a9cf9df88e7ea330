"""A run over many books: pages that aren't in the journal are read, and books come out in order."""

import hashlib
import json
import logging
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from importlib.metadata import entry_points, version
from pathlib import Path
from typing import TypeAlias

from ocr_core.batch.book import Book
from ocr_core.batch.journal import Journal, Spool
from ocr_core.batch.report import Report
from ocr_core.batch.workers import (
    Answer,
    Results,
    Task,
    failed,
    opened,
    read_here,
    read_in_processes,
)
from ocr_core.document import Document
from ocr_core.document.page import Page
from ocr_core.document.results import page_from_json
from ocr_core.errors import HorofError
from ocr_core.io.files import stamp_of
from ocr_core.io.lazy import LazyPages
from ocr_core.models.model import checksums
from ocr_core.pipeline import Pipeline

log = logging.getLogger(__name__)

Progress: TypeAlias = Callable[[int, int], None]  # is told the pages that are done, and their total


class Run:
    """Without a journal, nothing of it is kept. It gives its warnings when it is closed."""

    def __init__(
        self, books: Sequence[Book], pipeline: Pipeline, journal: Journal | None = None
    ) -> None:
        self._books, self._pipeline, self._journal = books, pipeline, journal
        self._setup = setup_of(pipeline) + _code() if journal else b""
        self._spool, self.report = Spool(), Report()
        self._done: list[set[int]] = [set() for _ in books]
        self._failed: dict[tuple[int, int], Page] = {}  # not stored, so the next run tries again
        self._latest: dict[tuple[int, int], Page] = {}  # it is often the next to be asked for
        self._changed: set[int] = set()  # books whose files did so during the run
        self.failures: list[str] = []  # the names of inputs and pages that couldn't be read
        self.plugin_failed = False
        self.unwritten: list[HorofError] = []  # why files couldn't be written
        self.pages = sum(len(book.numbers) or 1 for book in books)
        self.read_before = 0
        self.tasks = [task for index in range(len(books)) for task in self._unread(index)]
        opened.cache_clear()  # a file may have changed since this process last read it

    def close(self) -> None:
        self.report.give(self._books)
        self._spool.close()
        if self._journal:
            self._journal.prune()

    def _unread(self, index: int) -> Iterator[Task]:
        """Its other pages are taken from the journal, or from the result that it is."""
        book = self._books[index]
        for position, number in enumerate(book.numbers):
            if book.result:
                self._keep(index, number, Answer.of(book.result.pages[position]))
            elif self._journal and (kept := self._journal.page(self._reading(book), number)):
                self._keep(index, number, Answer(kept))
                self.read_before += 1
            else:
                yield Task(index, book.source, number, book.label(number))

    def _reading(self, book: Book) -> str:
        return hashlib.sha256(self._setup + book.digest.encode()).hexdigest()

    def results(self, jobs: int, progress: Progress | None = None) -> Results:
        """Those of `tasks`, from this machine."""
        if self.pages > 1:
            results = read_in_processes(self._pipeline, self.tasks, jobs)
        else:
            results = read_here(self._pipeline, self.tasks, jobs)
        with closing(results):
            for done, result in enumerate(results, self.read_before + 1):
                if progress:
                    progress(done, self.read_before + len(self.tasks))
                yield result

    def failure_of(self, book: Book) -> Page:
        """The page that says why a book's document has none."""
        if book.error:
            return failed(1, book.error)
        return self._failed[self._books.index(book), book.numbers[0]]

    def finish(self, results: Results) -> None:
        """Wait for all the results of `tasks`."""
        for task, answer in results:
            self._record(task, answer)

    def documents(
        self, results: Results, *, early: bool = False
    ) -> Iterator[tuple[Book, Document]]:
        """Each book's document, given the results of `tasks`. One that failed has no pages.

        An `early` document comes before it is finished, and waits for a page when asked for it.
        """
        for index, book in enumerate(self._books):
            pages: Sequence[Page] = LazyPages(
                len(book.numbers), partial(self._page, results, index)
            )
            for number in () if early else book.numbers:
                self._wait(results, index, number)
            if book.error:
                log.error("%s", book.error)
                self.failures.append(book.source.name)
            elif self._has_changed(index) or (book.length == 1 and pages[0].error):
                pages = ()
            if book.result:
                yield book, replace(book.result, pages=pages)
            else:
                yield book, Document(pages, book.source.name, self._pipeline.name)

    def _wait(self, results: Results, book: int, number: int) -> None:
        while number not in self._done[book]:
            self._record(*next(results))

    def _page(self, results: Results, book: int, position: int) -> Page:
        number = self._books[book].numbers[position]
        self._wait(results, book, number)
        at_hand = self._failed.get((book, number)) or self._latest.get((book, number))
        return at_hand or page_from_json(self._spool.page(book, number))

    def _record(self, task: Task, answer: Answer) -> None:
        if self._has_changed(task.book):
            return
        page, book = self._keep(task.book, task.number, answer), self._books[task.book]
        # If the file is gone, there is no telling what was read.
        is_sure = book.digest and (not book.source.path or stamp_of(book.source.path))
        if self._journal and is_sure and not page.error:
            self._journal.store(self._reading(book), task.number, answer.content)

    def _keep(self, index: int, number: int, answer: Answer) -> Page:
        page, book = answer.page(), self._books[index]
        self._done[index].add(number)
        self._latest = {(index, number): page}
        for warning in page.warnings:
            self.report.add(book.source.name, number, warning)
        if page.error:
            log.error("%s", page.error)
            self._fail(index, number, page)
            self.plugin_failed |= answer.blames_plugin
        else:
            self._spool.store(index, number, answer.content)
        return page

    def _fail(self, index: int, number: int, page: Page) -> None:
        if (index, number) not in self._failed:
            self.failures.append(self._books[index].label(number))
        self._failed[index, number] = page

    def _has_changed(self, index: int) -> bool:
        """Then all its pages fail, or the text of one image would go with another."""
        book = self._books[index]
        if index not in self._changed and not book.result and book.has_changed():
            self._changed.add(index)
            log.error("%s", error := f"{book.source.name}: it changed during the run; run again")
            self._done[index].update(book.numbers)
            for number in book.numbers:
                self._fail(index, number, failed(number, error))
        return index in self._changed


def setup_of(pipeline: Pipeline) -> bytes:
    """A digest of everything but the input that decides a result."""
    recognizer = pipeline.recognizer
    facts = [
        version("horof"),
        recognizer.script,
        recognizer.min_confidence,
        pipeline.front.stages(),
        *(replace(each, recipe=None) for each in pipeline.others),
    ]
    paths = [
        path
        for each in pipeline.recognizers
        for path in (each.model, each.choices("segment")[0].options.get("model"))
    ]
    files = (Path(str(path)).expanduser() for path in paths if path)
    sums = [checksums(file) for file in files if file.is_file()]
    return hashlib.sha256(json.dumps([facts, sums], default=repr).encode()).digest()


def _code() -> bytes:
    """Tells one state of the core and its plugins from another, as their versions may not."""
    names = {"ocr_core", *(each.module.partition(".")[0] for each in entry_points(group="horof"))}
    files = []
    for module in filter(None, map(sys.modules.get, sorted(names))):
        files += [Path(module.__file__)] if module.__file__ else []
        for folder in getattr(module, "__path__", ()):
            files += sorted(Path(folder).rglob("*.py"))
    states = [(stamp.size, stamp.modified) for stamp in filter(None, map(stamp_of, files))]
    return hashlib.sha256(repr(states).encode()).digest()
