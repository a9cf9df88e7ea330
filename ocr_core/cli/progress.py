"""Progress on standard error: a bar on a terminal, and an occasional line in a log."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ocr_core.batch.workers import Results

LOG_SECONDS = 30
REDRAW_SECONDS = 0.1


@contextmanager
def progress(*, bar: bool = True) -> Iterator[Callable[[float, str], None]]:
    """A function to call with the share that is done and a few words."""
    if not (bar and sys.stderr.isatty()):
        yield _at_most_every(
            LOG_SECONDS, lambda share, text: print(f"{share:4.0%} {text}", file=sys.stderr)
        )
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

    columns = BarColumn(), TaskProgressColumn(), "{task.description}", TimeRemainingColumn()
    # It has no thread of its own, since workers are forked while it shows.
    with Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    ) as display:
        task = display.add_task("", total=1)
        yield _at_most_every(
            REDRAW_SECONDS,
            lambda share, text: display.update(
                task, completed=share, description=text, refresh=True
            ),
        )


def _at_most_every(
    seconds: float, show: Callable[[float, str], None]
) -> Callable[[float, str], None]:
    last = time.monotonic()

    def report(share: float, text: str) -> None:
        nonlocal last
        if time.monotonic() - last >= seconds:
            last = time.monotonic()
            show(share, text)

    return report


def counted(results: Results, total: int, *, bar: bool = True) -> Results:
    """The same results, with their progress shown."""
    try:
        with progress(bar=bar and total > 1) as report:
            for done, result in enumerate(results, 1):
                report(done / total, f"{done} of {total} pages")
                yield result
    finally:
        results.close()
