"""A run's warnings: one line for each kind, with the pages that it concerns."""

import logging
import os
import re
import threading
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ocr_core.batch.book import Book

log = logging.getLogger(__name__)

LEAST_RANGE = 5  # inputs in a row; fewer are all named

# A number that can be added up, and what it counts
_COUNT = re.compile(r"\b(\d+)( (?:[a-z-]+ ){0,3}?(?:word|line|head|picture|table|note))s?\b")
_PAGE = re.compile(r"(?:^, | of | on | \()page (\d+(?:, \d+)*)\)?")
_EXAMPLES = re.compile(r", such as .*")
_CAUSES_FILE = re.compile(r": [^:]+\.\w+(, page \d+)?(?=: )")


class Notice(NamedTuple):
    name: str
    page: int | None
    text: str


class Report:
    def __init__(self) -> None:
        self._notices: dict[Notice, None] = {}  # formats that say the same say it once

    def add(self, name: str, page: int | None, text: str) -> None:
        self._notices[Notice(name, page, text)] = None

    @contextmanager
    def gathering(self, name: str) -> Iterator[None]:
        """Take over the warnings that plugins log. Those that name no file are about this one."""
        here = os.getpid(), threading.get_ident()

        def passes(record: logging.LogRecord) -> bool:
            is_ours = record.name.startswith("horof") and (record.process, record.thread) == here
            if is_taken := is_ours and record.levelno == logging.WARNING:
                self._notices.update(dict.fromkeys(_parsed(record, name)))
            return not is_taken

        handlers = [each for each in (*logging.root.handlers, logging.lastResort) if each]
        for handler in handlers:
            handler.addFilter(passes)
        try:
            yield
        finally:
            for handler in handlers:
                handler.removeFilter(passes)

    def give(self, books: Sequence[Book]) -> None:
        """In the order of the pages, whichever was finished first."""
        places = {book.source.name: place for place, book in enumerate(books)}
        single = {book.source.name for book in books if book.length == 1}
        notices = (n._replace(page=None) if n.name in single else n for n in self._notices)
        kinds: dict[str, list[Notice]] = defaultdict(list)
        for notice in sorted(notices, key=lambda n: (places.get(n.name, len(books)), n.page or 0)):
            kinds[_kind(notice.text)].append(notice)
        for alike in kinds.values():
            log.warning("%s: %s", _where(alike, places), _summed([each.text for each in alike]))


def _where(notices: Sequence[Notice], places: Mapping[str, int]) -> str:
    pages: dict[str, set[int]] = defaultdict(set)
    for name, page, _ in notices:
        pages[name].update([page] if page else [])
    rows: list[list[str]] = []  # of whole inputs that follow each other
    for name, numbers in pages.items():
        if numbers:
            rows.append([f"{name}, page{'s' * (len(numbers) > 1)} {_ranges(numbers)}"])
        elif rows and name in places and places.get(rows[-1][-1]) == places[name] - 1:
            rows[-1].append(name)
        else:
            rows.append([name])
    return "; ".join(
        f"{row[0]} to {row[-1]}" if len(row) >= LEAST_RANGE else "; ".join(row) for row in rows
    )


def _ranges(numbers: set[int]) -> str:
    """As in "1-3, 7"."""
    firsts = sorted(n for n in numbers if n - 1 not in numbers)
    lasts = sorted(n for n in numbers if n + 1 not in numbers)
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


def _parsed(record: logging.LogRecord, name: str) -> list[Notice]:
    """Messages go "NAME: text", "NAME, page 3: text", "... of page 3 ..." or "... (page 3, 4)"."""
    text = record.getMessage()
    if str(record.msg).startswith(("%s: ", "%s, page ")) and isinstance(record.args, tuple):
        name = str(record.args[0])
        text = text.removeprefix(name)
    pages, bare = _PAGE.search(text), _PAGE.sub("", text, 1).removeprefix(": ")
    numbers: list[int | None] = [*map(int, pages[1].split(","))] if pages else [None]
    return [Notice(name, number, bare) for number in numbers]


def _kind(text: str) -> str:
    """Without what differs from page to page."""
    bare = _COUNT.sub(r"0\2", _CAUSES_FILE.sub("", _EXAMPLES.sub("", text)))
    return re.sub(r"\d+", "0", bare)


def _summed(texts: Sequence[str]) -> str:
    if len(texts) == 1:
        return texts[0]
    total = sum(int(found[1]) for found in map(_COUNT.search, texts) if found)
    summed = [_COUNT.sub(rf"{total}\2s", text, 1) for text in texts]
    are_same = len({_EXAMPLES.sub("", text) for text in summed}) == 1
    return summed[0] if are_same else f"{summed[0]} (and the like)"
