"""Inputs: a file or bytes, and the pages that a reader finds in it by its content."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from ocr_core.errors import HorofError, InputError
from ocr_core.files import cause
from ocr_core.limits import check_pages
from ocr_core.registry import Registry
from ocr_core.samples import Sample

HEAD_BYTES = 4096


class UnknownFormat(InputError):
    """No reader takes the file."""


@dataclass(frozen=True)
class Source:
    """A file, or content that has no file."""

    name: str
    path: Path | None = None
    content: bytes = field(default=b"", repr=False)

    @classmethod
    def file(cls, path: Path | str) -> "Source":
        path = Path(path)
        if path.is_fifo():  # a pipe can be read only once
            return cls(str(path), content=path.read_bytes())
        return cls(str(path), path)

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self.path else io.BytesIO(self.content)

    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Let an input's errors name it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{name}: {cause(error)}") from error
    except InputError as error:
        if str(error).startswith(f"{name}:"):
            raise
        raise type(error)(f"{name}: {error}") from error


class Input:
    """The pages of a source. They are decoded one at a time."""

    def __init__(self, source: Source, registry: Registry | None = None) -> None:
        self.source = source
        self._registry = registry or Registry.installed()

    @cached_property
    def _pages(self) -> Sequence[Sample]:
        with naming(self.source.name):
            head = self.source.head()
            if not head:
                raise UnknownFormat("the file is empty")
            broken = ""
            for name in self._registry.names("readers"):
                try:
                    reader = self._registry.build("readers", name)
                except HorofError as error:
                    broken = f" ({error})"
                    continue
                if reader.accepts(head):
                    pages: Sequence[Sample] = reader.open(self.source)
                    check_pages(len(pages))
                    if not len(pages):
                        raise InputError("it has no pages")
                    return pages
            raise UnknownFormat(f"not an image or any other format that Horof reads{broken}")

    def __len__(self) -> int:
        return len(self._pages)

    def page(self, number: int) -> Sample:
        """Pages count from 1."""
        pages = self._pages
        with naming(self.label(number)):
            if not 1 <= number <= len(pages):
                raise InputError(f"no such page; the last is {len(pages)}")
            return pages[number - 1]

    def label(self, number: int) -> str:
        return page_label(self.source.name, number, len(self))


def page_label(name: str, number: int, length: int) -> str:
    """How messages name a page."""
    return name if length == number == 1 else f"{name}, page {number}"
