"""Pages of several files as one input."""

from collections.abc import Sequence
from functools import lru_cache

from ocr_core.errors import InputError
from ocr_core.inputs import Input, Source
from ocr_core.registry import Registry
from ocr_core.samples import Sample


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


def located(original: Input, number: int) -> tuple[Input, int]:
    """The file that a document's page is in, and its number there."""
    return original.locate(number) if isinstance(original, Joined) else (original, number)
