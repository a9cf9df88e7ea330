"""A run over many books: pages that aren't in the journal are read, and books come out in order."""

import hashlib
import json
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

from ocr_core.books.journal import Journal
from ocr_core.books.outputs import identity
from ocr_core.books.plan import Book
from ocr_core.books.workers import Answer, Results, Task, failed, read_here, read_in_processes
from ocr_core.document import Document, Page
from ocr_core.errors import HorofError
from ocr_core.inputs import naming, page_label
from ocr_core.lazy import LazyPages
from ocr_core.model import checksums
from ocr_core.pipeline import Pipeline
from ocr_core.results import page_from_json

log = logging.getLogger(__name__)

Progress: TypeAlias = Callable[[int, int], None]  # is told the pages that are done, and their total


class Run:
    def __init__(self, books: Sequence[Book], pipeline: Pipeline, journal: Journal) -> None:
        self._books, self._pipeline, self._journal = books, pipeline, journal
        setup = setup_of(pipeline)
        self._readings = [
            0 if book.error else journal.reading(identity(book.source), _fingerprint(book, setup))
            for book in books
        ]
        self._done = [*map(journal.finished, self._readings)]
        self._failed: dict[tuple[int, int], Page] = {}  # not stored, so the next run tries again
        self._latest: dict[tuple[int, int], Page] = {}  # it is often the next to be asked for
        self.tasks = [
            Task(index, book.source, number, page_label(book.source.name, number, book.length))
            for index, book in enumerate(books)
            for number in book.numbers
            if number not in self._done[index]
        ]
        self.pages = sum(len(book.numbers) or 1 for book in books)
        self.read_before = sum(len(book.numbers) for book in books) - len(self.tasks)
        self.failures: list[str] = []  # the names of inputs and pages that couldn't be read
        self.plugin_failed = False
        self.unwritten: list[HorofError] = []  # why files couldn't be written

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
            elif book.length == 1 and pages[0].error:
                pages = ()
            yield book, Document(pages, book.source.name, self._pipeline.recognizer.name)

    def _wait(self, results: Results, book: int, number: int) -> None:
        while number not in self._done[book]:
            self._record(*next(results))

    def _page(self, results: Results, book: int, position: int) -> Page:
        number = self._books[book].numbers[position]
        self._wait(results, book, number)
        at_hand = self._latest.get((book, number)) or self._failed.get((book, number))
        return at_hand or page_from_json(self._journal.page(self._readings[book], number))

    def _record(self, task: Task, answer: Answer) -> None:
        page = answer.page()
        if not page.error:
            self._journal.store(self._readings[task.book], task.number, answer.content)
        self._done[task.book].add(task.number)
        self._latest = {(task.book, task.number): page}
        for warning in page.warnings:
            log.warning("%s: %s", task.label, warning)
        if page.error:
            log.error("%s", page.error)
            self._failed[task.book, task.number] = page
            self.failures.append(task.label)
            self.plugin_failed |= answer.blames_plugin


def setup_of(pipeline: Pipeline) -> bytes:
    """A digest of everything but the input that decides a result."""
    recognizer = pipeline.recognizer
    facts = [
        version("horof"),
        recognizer.script,
        recognizer.min_confidence,
        pipeline.front.stages(),
    ]
    # A segmenter may have a model of its own.
    paths = recognizer.model, recognizer.choices("segment")[0].options.get("model")
    files = (Path(str(path)).expanduser() for path in paths if path)
    sums = [checksums(file) for file in files if file.is_file()]
    return hashlib.sha256(json.dumps([facts, sums], default=repr).encode()).digest()


def _fingerprint(book: Book, setup: bytes) -> str:
    with naming(book.source.name), book.source.open() as stream:
        source: Any = stream
        return hashlib.file_digest(source, lambda: hashlib.sha256(setup)).hexdigest()
