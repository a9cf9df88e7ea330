"""How many cores there are. A page's work keeps to one, unless it is lent others."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

__all__ = ["fork_safe_lock", "side_by_side"]

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM")
AHEAD = 48  # results that may wait for their turn
# A helper waits so long for the interpreter's lock; by default, that is longer than a line takes.
SWITCH_SECONDS = 2e-4

Item = TypeVar("Item")
Result = TypeVar("Result")

_helpers: ContextVar[Executor | None] = ContextVar("helpers", default=None)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def fork_safe_lock() -> AbstractContextManager[bool]:
    """A re-entrant one. A fork waits for it, since no thread would free it in the child."""
    lock = threading.RLock()
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )
    return lock


def one_thread_each() -> None:
    """It counts only before numpy and OpenCV are loaded."""
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")


@contextmanager
def lending(threads: int) -> Iterator[None]:
    """Within it, `side_by_side` works in so many threads."""
    with ThreadPoolExecutor(max(1, threads)) as pool:
        before, interval = _helpers.set(pool if threads > 1 else None), sys.getswitchinterval()
        sys.setswitchinterval(min(interval, SWITCH_SECONDS) if threads > 1 else interval)
        try:
            yield
        finally:
            sys.setswitchinterval(interval)
            _helpers.reset(before)
            pool.shutdown(cancel_futures=True)


def side_by_side(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`, for work that is safe in threads and lets go of the interpreter's lock."""
    if not (pool := _helpers.get()):
        yield from map(work, items)
        return
    # `pool.map` would take all the items at once, and hold all the results.
    waiting: deque[Future[Result]] = deque()
    for item in items:
        waiting.append(pool.submit(work, item))
        if len(waiting) > AHEAD:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
