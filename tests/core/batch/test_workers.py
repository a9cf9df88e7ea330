"""However a worker dies, it costs one page at most, and none outlives its run."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest

from ocr_core import Page
from ocr_core.batch import workers
from ocr_core.batch.workers import Task, read_in_processes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers inherit the stand-ins")


@pytest.fixture
def reading(monkeypatch):
    """It reads pages 1 to 6 with `jobs` workers, which call `act` with each page's number."""
    opened = lambda *_: SimpleNamespace(page=lambda number: None)  # noqa: E731
    opened.cache_clear = lambda: None
    monkeypatch.setattr(workers, "opened", opened)

    def results(act, jobs):
        def read(sample, number):
            act(number)
            return Page((), 1, 1, number)

        tasks = [Task(0, None, number, f"page {number}") for number in range(1, 7)]
        return read_in_processes(SimpleNamespace(read=read, registry=None), tasks, jobs)

    return results


def errors(results):
    """By page. A run that hangs gives those that it has."""
    found = {}
    reader = threading.Thread(
        target=lambda: found.update((task.number, got.page().error) for task, got in results),
        daemon=True,
    )
    reader.start()
    reader.join(30)
    return found


@pytest.mark.parametrize(
    ("die", "how"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "Killed"),
        (lambda: os._exit(0), "exit code 0"),  # as Fortran's STOP does
        (lambda: sys.exit(3), "exit code 3"),
    ],
)
def test_a_death_costs_its_own_page(reading, die, how):
    found = errors(reading(lambda number: die() if number == 2 else time.sleep(0.05), jobs=3))
    crashed = f"page 2: the process that read it crashed ({how})"
    assert found == dict.fromkeys(range(1, 7)) | {2: crashed}


def test_a_worker_that_is_killed_between_pages(reading):
    results = reading(lambda number: None, jobs=1)
    next(results)
    time.sleep(0.3)  # the caller is writing, and the worker has nothing to do
    [worker] = set(multiprocessing.active_children())
    worker.kill()
    time.sleep(0.3)
    found = errors(results)
    assert sorted(found) == [2, 3, 4, 5, 6] and len([*filter(None, found.values())]) <= 1


def test_closing_stops_workers_that_are_busy(reading):
    results = reading(lambda number: time.sleep(600 * (number > 1)), jobs=2)
    next(results)
    results.close()
    assert not multiprocessing.active_children()


KILLED_RUN = """
import os, signal
from types import SimpleNamespace
from ocr_core.batch import workers

workers._read = lambda *_: workers.Answer(b"")
results = workers.read_in_processes(None, [workers.Task(0, None, 1, "")] * 4, 2)
next(results)
os.kill(os.getpid(), signal.SIGKILL)
"""


def test_workers_end_with_a_run_that_is_killed():
    """They hold its standard output, so whatever reads that would wait for ever."""
    done = subprocess.run([sys.executable, "-c", KILLED_RUN], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (-signal.SIGKILL, b"")
