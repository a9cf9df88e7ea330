"""The files that a document's pages were read from, which writers take pictures from."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from ocr_core.batch.book import Book
from ocr_core.batch.ledger import Ledger, Work
from ocr_core.document import Document
from ocr_core.document.page import Origin, Page
from ocr_core.errors import InputError
from ocr_core.inputs import Input, Joined
from ocr_core.io.lazy import LazyPages
from ocr_core.io.sources import Source
from ocr_core.registry import Registry


class _Replaced(Source):
    """Another image's pictures must not get into a result."""

    def open(self) -> BinaryIO:
        raise InputError(f"{self.name}: it is no longer the file that was read")


class Originals:
    def __init__(self, registry: Registry, ledger: Ledger) -> None:
        self._registry, self._ledger = registry, ledger
        self._found: dict[tuple[Book, str], Source] = {}

    def work_of(self, books: Sequence[Book]) -> Work:
        """A whole JSON result stands for the work that gave it."""
        earlier = [work for book in books for work in self._works_of(book)[:1]]
        if earlier and len(books) == 1 and len(books[0].numbers) == books[0].length:
            return earlier[0]
        own = Work.of([(book.digest, book.numbers) for book in books if not book.error])
        results = {book.digest for book in books if book.result} if earlier else set()
        return Work(own.id, (own.inputs - results).union(*(work.inputs for work in earlier)))

    def paths(self, books: Sequence[Book]) -> list[Path]:
        """All files that the books' results are made from."""
        sources = {source for book in books for source, _ in self._places(book)}
        return [each.path for each in sources | {book.source for book in books} if each.path]

    def of(self, book: Book) -> Input:
        places = self._places(book)
        if book.result and any(page.origin for page in book.result.pages):
            return self._by_number(book, book.result.source)
        return Input(places[0][0], self._registry)

    def joined(self, read: Sequence[tuple[Book, Document]], name: str) -> tuple[Document, Input]:
        """One document with the pages that were asked for, and an input that offers no others.

        The pages of several books are numbered anew. One that couldn't be read keeps its place,
        as one page with an error.
        """
        if len(read) == 1:
            [(book, document)] = read
            with suppress(InputError):  # a result's original may be gone
                if len(original := self.of(book)) == len(book.numbers):
                    return document, original
            return document, self._by_number(book, document.source)
        places = [place for book, _ in read for place in self._places(book)]
        indices = [(*pair, index) for pair in read for index in range(len(pair[0].numbers) or 1)]

        def page(place: int) -> Page:
            (book, document, index), (source, number) = indices[place], places[place]
            error = book.error or f"{book.source.name}: could not be read"
            own = document.pages[index] if document.pages else Page((), 0, 0, error=error)
            return replace(own, number=place + 1, origin=Origin(source.name, number))

        whole = Document(LazyPages(len(places), page), name, read[0][1].recognizer)
        return whole, Joined(name, places, self._registry)

    def _by_number(self, book: Book, name: str) -> Joined:
        """The pages keep their numbers."""
        places = dict(zip(book.numbers, self._places(book), strict=True))
        absent = Source(name), 1
        pages = LazyPages(book.length, lambda index: places.get(index + 1, absent))
        return Joined(name, pages, self._registry)

    def _places(self, book: Book) -> list[tuple[Source, int]]:
        """For each page, its file and its number there."""
        if not book.result or book.error:
            return [(book.source, number) for number in book.numbers or [1]]
        origins = (page.origin or (book.result.source, page.number) for page in book.result.pages)
        return [(self._source(book, name), number) for name, number in origins]

    def _source(self, book: Book, name: str) -> Source:
        if (book, name) not in self._found:
            self._found[book, name] = self._search(book, name)
        return self._found[book, name]

    def _search(self, book: Book, name: str) -> Source:
        """A result names its input as it was typed, perhaps in another folder than this."""
        folder = Path(book.source.name).parent
        beside = folder / name.replace("\\", "/").rpartition("/")[2]
        paths = Path(name), folder / name, folder.absolute().parent / name, beside
        digests = {digest for work in self._works_of(book) for digest in work.inputs}
        found = [Source(str(path), path) for path in paths if path.is_file()]
        for source in found:
            if not digests or Book(source, folder).digest in digests:
                return source
        return _Replaced(name) if found else Source(name, Path(name))

    def _works_of(self, book: Book) -> list[Work]:
        path = book.source.path
        return self._ledger.works_of(path) if book.result and path else []
