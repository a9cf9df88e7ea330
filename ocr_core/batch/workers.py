"""Processes that read pages. Each has one page at a time, so a crash costs that page alone.

The pools of pebble and loky fail test_workers.py. pebble's waits for ever for a worker that exits
with 0, and breaks if an idle one dies. loky's loses all pages in hand, and outlives a killed run.
"""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

import cv2

from ocr_core.cores import lending
from ocr_core.document.page import Page
from ocr_core.document.results import page_from_json, page_to_json
from ocr_core.errors import HorofError, InputError, PluginError
from ocr_core.inputs import Input
from ocr_core.io.sources import Source, naming
from ocr_core.io.windows import MAX_WAITED, is_windows
from ocr_core.pipeline import Pipeline
from ocr_core.recognizer import Recognizer
from ocr_core.recognizers.faults import described, plugin_fault
from ocr_core.registry import Registry
from ocr_core.samples import Sample


class Task(NamedTuple):
    book: int
    source: Source
    number: int
    label: str


class Answer(NamedTuple):
    """A page as it travels between processes, and as the journal keeps it."""

    content: bytes
    blames_plugin: bool = False  # for the page's error

    @classmethod
    def of(cls, page: Page, blames_plugin: bool = False) -> "Answer":
        return cls(page_to_json(page, brief=True), blames_plugin)

    def page(self) -> Page:
        return page_from_json(self.content)


Results = Generator[tuple[Task, Answer], None, None]


def failed(number: int, error: str) -> Page:
    return Page((), 0, 0, number, error=error)


def answer(pipeline: Pipeline, sample: Callable[[], Sample], number: int, label: str) -> Answer:
    """Whatever goes wrong, in a plugin too, becomes the page's error."""
    try:
        with naming(label):
            return Answer.of(pipeline.read(sample(), number))
    except InputError as error:
        return Answer.of(failed(number, str(error)))
    except Exception as error:
        if os.environ.get("HOROF_DEBUG"):
            raise
        fault = error if isinstance(error, HorofError) else plugin_fault(error, pipeline.registry)
        page = failed(number, f"{label}: {fault or described(error)}")
        return Answer.of(page, isinstance(fault, PluginError))


opened = lru_cache(maxsize=1)(Input)


def _read(pipeline: Pipeline, task: Task, threads: int) -> Answer:
    def sample() -> Sample:
        return opened(task.source, pipeline.registry).page(task.number)

    with lending(threads):
        return answer(pipeline, sample, task.number, task.label)


def read_here(pipeline: Pipeline, tasks: Iterable[Task], jobs: int = 1) -> Results:
    for task in tasks:
        yield task, _read(pipeline, task, jobs)


def read_in_processes(
    pipeline: Pipeline, tasks: Iterable[Task], jobs: int, *, may_fork: bool = True
) -> Results:
    """Results come as they are finished. A few pages share the cores that are left over.

    A server must not fork, or its workers would hold its connections open.
    """
    jobs = min(jobs, MAX_WAITED) if is_windows() else jobs
    first = list(islice(rest := iter(tasks), jobs))
    waiting, threads = chain(first, rest), jobs // max(len(first), 1)
    busy: dict[Connection, Task] = {}
    processes: dict[Connection, Any] = {}

    def hand_out(connection: Connection | None) -> None:
        if task := next(waiting, None):
            connection = connection or _start(pipeline, processes, may_fork)
            busy[connection] = task
            with suppress(OSError):  # a worker that has died is found when it fails to answer
                connection.send((task, threads))

    try:
        for _ in range(jobs):
            hand_out(None)
        while busy:
            connection: Any = wait(list(busy))[0]
            task = busy.pop(connection)
            try:
                reply = connection.recv_bytes()
            except (EOFError, OSError):
                death = _death(processes.pop(connection))
                connection.close()
                hand_out(None)
                yield task, Answer.of(failed(task.number, f"{task.label}: {death}"))
            else:
                hand_out(connection)  # first, so that the worker isn't kept waiting
                yield task, Answer(reply[1:], bool(reply[0]))
    finally:
        for process in processes.values():
            process.kill()
            process.join()


def _start(pipeline: Pipeline, processes: dict[Connection, Any], may_fork: bool) -> Connection:
    # A forked worker starts with the model loaded; elsewhere forking isn't safe.
    forks = may_fork and sys.platform == "linux"
    context: Any = multiprocessing.get_context("fork" if forks else "spawn")
    ours, theirs = context.Pipe()
    arguments = (
        (pipeline, [ours, *processes]) if forks else ((pipeline.recognizers, pipeline.name), [])
    )
    sys.stdout.flush()
    processes[ours] = context.Process(target=_serve, args=(theirs, *arguments), daemon=True)
    processes[ours].start()
    theirs.close()
    return ours


def _death(process: Any) -> str:
    process.join()
    code = process.exitcode
    how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    return f"the process that read it crashed ({how})"


def _serve(
    connection: Connection,
    pipeline: Pipeline | tuple[Sequence[Recognizer], str],
    inherited: list[Connection],
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for other in inherited:  # or the worker would not notice a killed parent
        other.close()
    opened.cache_clear()
    cv2.setNumThreads(0)  # a program that calls Horof may have left it all cores
    if isinstance(pipeline, tuple):
        (first, *others), name = pipeline
        pipeline = Pipeline(first, None, Registry.installed(), others, name)
    with suppress(EOFError, OSError):
        while True:
            content, blames_plugin = _read(pipeline, *connection.recv())
            connection.send_bytes(bytes([blames_plugin]) + content)
