"""Several inputs as one document, whose pages are numbered from 1."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ocr_core.books.plan import Book
from ocr_core.document import Document, Origin, Page
from ocr_core.errors import InputError
from ocr_core.inputs import Input, Source
from ocr_core.lazy import LazyPages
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


def joined(
    read: Sequence[tuple[Book, Document]], name: str, registry: Registry
) -> tuple[Document, Input]:
    """An input that couldn't be read keeps its place, as one page with an error."""
    if len(read) == 1:
        [(book, document)] = read
        return document, Input(book.source, registry)
    places = [
        (book, document, index)
        for book, document in read
        for index in range(max(len(document.pages), 1))
    ]
    origins = [(book.source, book.numbers[i] if book.numbers else 1) for book, _, i in places]

    def page(place: int) -> Page:
        book, document, index = places[place]
        error = book.error or f"{book.source.name}: could not be read"
        own = document.pages[index] if document.pages else Page((), 0, 0, error=error)
        return replace(own, number=place + 1, origin=Origin(book.source.name, origins[place][1]))

    whole = Document(LazyPages(len(places), page), name, read[0][1].recognizer)
    return whole, Joined(name, origins, registry)
