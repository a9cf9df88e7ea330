"""One input, and the pages wanted from it."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ocr_core.batch.ledger import digest_of
from ocr_core.document import Document
from ocr_core.document.results import is_result
from ocr_core.errors import InputError, UsageError
from ocr_core.inputs import Input, UnknownFormat, page_label
from ocr_core.io.files import Stamp, stamp_of
from ocr_core.io.sources import Source, naming
from ocr_core.registry import Registry


class PageRanges:
    """Such as "1-5,8,20-"."""

    def __init__(self, text: str = "1-") -> None:
        self.text = text
        self._ranges: list[tuple[int, int]] = []
        for part in re.sub(r"\s", "", text).replace("–", "-").split(","):
            found = re.fullmatch(r"(\d+)|(\d*)-(\d*)", part)
            first = int(found[1] or found[2] or 1) if found else 0
            last = int(found[1] or found[3] or sys.maxsize) if found else 0
            if not 1 <= first <= last:
                raise UsageError(f"'{part}' is no range of pages; write them as 1-5,8,20-")
            self._ranges.append((first, last))

    def __contains__(self, number: int) -> bool:
        return any(first <= number <= last for first, last in self._ranges)


@dataclass(frozen=True, eq=False)
class Book:
    source: Source
    stem: Path  # the name that its outputs would like, below the output folder
    numbers: Sequence[int] = ()
    length: int = 0
    error: str = ""  # why it couldn't be opened
    is_known: bool = True  # whether its format is
    result: Document | None = None  # the wanted pages, if the input is a JSON result
    stamp: Stamp | None = None  # of its file, from before it was opened
    _digests: dict[Stamp, str] = field(default_factory=dict)  # since it was touched

    @classmethod
    def open(cls, source: Source, stem: Path, ranges: PageRanges, registry: Registry) -> "Book":
        stamp, result = stamp_of(source.path) if source.path else None, None
        try:
            with naming(source.name):
                if is_result(source.head()):
                    with source.open() as stream:
                        result = Document.from_json(stream.read(), source.name)
            if result is None:
                present: Sequence[int] = range(1, len(Input(source, registry)) + 1)
            else:
                present = [page.number for page in result.pages]
                if len(set(present)) < len(present):
                    raise InputError(f"{source.name}: two of its pages have the same number")
                wanted = tuple(page for page in result.pages if page.number in ranges)
                result = Document(wanted, result.source, result.recognizer)
        except InputError as error:
            known = not isinstance(error, UnknownFormat)
            return cls(source, stem, error=str(error), is_known=known)
        numbers, length = [n for n in present if n in ranges], max(present, default=0)
        beyond = f"{source.name}: no pages {ranges.text}; its last page is {length}"
        return cls(source, stem, numbers, length, "" if numbers else beyond, True, result, stamp)

    @cached_property
    def digest(self) -> str:
        """Empty if the file can't be read; its pages then say why."""
        try:
            with self.source.open() as stream:
                return digest_of(stream)
        except OSError:
            return ""

    def has_changed(self) -> bool:
        """Since it was opened. A file that is gone has not: nothing else was read in its place."""
        now = stamp_of(self.source.path) if self.source.path else None
        if now is None or self.stamp is None or now == self.stamp:
            return False
        # Only looking at a file may touch its attributes; but a copy can also keep its time.
        if now._replace(touched=0) != self.stamp._replace(touched=0):
            return True
        if now not in self._digests:
            self._digests[now] = replace(self).digest
        return self._digests[now] != self.digest

    def label(self, number: int) -> str:
        return page_label(self.source.name, number, self.length)
