"""Inputs: the pages that a reader finds in a source, by its content."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

from ocr_core.errors import HorofError, InputError
from ocr_core.io.sources import Source, naming
from ocr_core.limits import check_pages
from ocr_core.registry import Registry
from ocr_core.samples import Sample


class UnknownFormat(InputError):
    """No reader takes the file."""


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

    def locate(self, number: int) -> tuple["Input", int]:
        """The file that a page is in, and its number there."""
        return self, number


class Joined(Input):
    """The originals of a joined document. Its `source` has a name only."""

    def __init__(self, name: str, pages: Sequence[tuple[Source, int]], registry: Registry) -> None:
        super().__init__(Source(name), registry)
        self._origins = pages
        self._opened = lru_cache(maxsize=1)(lambda source: Input(source, registry))

    def __len__(self) -> int:
        return len(self._origins)

    def locate(self, number: int) -> tuple[Input, int]:
        if not 1 <= number <= len(self):
            raise InputError(f"{self.label(number)}: no such page; the last is {len(self)}")
        source, own_number = self._origins[number - 1]
        return self._opened(source), own_number

    def page(self, number: int) -> Sample:
        opened, own_number = self.locate(number)
        return opened.page(own_number)


def page_label(name: str, number: int, length: int) -> str:
    """How messages name a page."""
    return name if length == number == 1 else f"{name}, page {number}"
