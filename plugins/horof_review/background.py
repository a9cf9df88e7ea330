"""The thread that reads the documents' pages, those in view first."""

import threading
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, nullcontext
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from horof_review.folder import Folder
from horof_review.originals import source_of
from horof_review.recognizers import Recognizers
from ocr_core import HorofError, UsageError
from ocr_core.kit.batches import Task, page_label, read_here, read_in_processes

MANY = 6  # pages, for which it pays to start other processes


class Wanted(NamedTuple):
    folder: Folder
    recognizer: str
    number: int

    @property
    def done(self) -> bool:
        return self.number in self.folder.read_pages(self.recognizer)


class Reader:
    def __init__(
        self, folders: Callable[[], Collection[Folder]], recognizers: Recognizers, jobs: int
    ) -> None:
        self._folders, self._recognizers, self._jobs = folders, recognizers, jobs
        self.problems: dict[Folder, str] = {}  # why a document's reading has stopped
        self.alone = threading.Lock()  # held by whoever reads in this process
        self._in_view: deque[Wanted] = deque(maxlen=4)
        self._work = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._keep_reading, daemon=True).start()

    def wake(self, folder: Folder) -> None:
        """After anything that may have changed what there is to read."""
        self.problems.pop(folder, None)
        if (name := folder.recognizer) in self._recognizers.names():
            folder.readings().expect(self._recognizers.edition(folder, name))
        self._work.set()

    def want(self, page: Wanted) -> None:
        self._recognizers.pipeline(page.recognizer)
        if page.folder in self.problems:
            raise UsageError(self.problems[page.folder])
        if page not in list(self._in_view):
            self._in_view.appendleft(page)
        self._work.set()

    def _unread(self) -> Iterator[Wanted]:
        folders = [folder for folder in self._folders() if folder not in self.problems]
        yield from (
            page for page in list(self._in_view) if page.folder in folders and not page.done
        )
        for folder in sorted(folders, key=lambda folder: -folder.visited):
            name, order = folder.recognizer, list(folder.order)
            readings, here = folder.readings(name), order.index(folder.place[0])
            outdated = readings.outdated
            for number in order[here:] + order[:here]:
                if number not in readings.numbers or number in outdated:
                    yield Wanted(folder, name, number)

    def _keep_reading(self) -> None:
        while True:
            self._work.clear()
            if not (waiting := list(islice(self._unread(), MANY))):
                self._work.wait()
                continue
            first = waiting[0]
            is_long = [page[:2] for page in waiting] == [first[:2]] * MANY
            try:
                self._read(first, is_long and self._jobs > 1 and first not in list(self._in_view))
            except (HorofError, OSError) as error:
                self.problems[first.folder] = str(error)

    def _read(self, first: Wanted, in_processes: bool) -> None:
        """One page; or in processes, for as long as the next one is of the same kind."""
        folder, name, _ = first
        edition = self._recognizers.edition(folder, name)
        pipeline = self._recognizers.for_document(folder, name)

        def tasks() -> Iterator[Task]:
            given: set[Wanted] = set()
            while page := next((each for each in self._unread() if each not in given), None):
                if page[:2] != first[:2] or edition != self._recognizers.edition(folder, name):
                    return
                given.add(page)
                yield _task(page)

        if in_processes:
            results = read_in_processes(pipeline, tasks(), self._jobs, may_fork=False)
        else:
            results = read_here(pipeline, [_task(first)], self._jobs)
        with closing(results), nullcontext() if in_processes else self.alone:
            for task, answer in results:
                folder.store_page(name, replace(answer.page(), number=task.book), edition)


def _task(page: Wanted) -> Task:
    """Its `book` is the page's number in the document."""
    part, number = page.folder.locate(page.number)
    source, _ = source_of(page.folder, page.number)
    return Task(page.number, source, number, page_label(part.name, number, part.pages))
