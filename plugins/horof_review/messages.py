"""Collects the warnings of one request, so that the page can show them."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Collector(logging.Handler):
    """It hears only the thread that made it: other requests run meanwhile."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._thread = threading.get_ident()
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread and record.getMessage() not in self.messages:
            self.messages.append(record.getMessage())


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    logging.getLogger().addHandler(collector := _Collector())
    try:
        yield collector.messages
    finally:
        logging.getLogger().removeHandler(collector)
