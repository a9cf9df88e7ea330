"""Where results go: standard output, or files whose names never clash."""

import logging
import os
import sys
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from ocr_core.batch.book import Book
from ocr_core.batch.guard import Guard
from ocr_core.batch.ledger import Work
from ocr_core.document import Document
from ocr_core.errors import HorofError, InputError, OutputError, UsageError
from ocr_core.inputs import Input
from ocr_core.io.files import cause, check_folder
from ocr_core.io.windows import allowed_stem, garbles_pipes
from ocr_core.stages import Writer

log = logging.getLogger(__name__)


class StandardOutput:
    def __init__(self, writers: Sequence[Writer], books: Sequence[Book]) -> None:
        self._writer, *others = writers
        self._separator = self._writer.separator
        several_pages = self._writer.one_page and any(len(book.numbers) > 1 for book in books)
        if others or several_pages or (len(books) > 1 and self._separator is None):
            raise UsageError(
                "this makes several files; name a folder for them with -o, or join them with --to"
            )
        if (
            self._writer.suffix.endswith((".pdf", ".png", ".jpg", ".docx", ".epub", ".xlsx"))
            and sys.stdout.isatty()
        ):
            raise UsageError("this format is not for a terminal; name a file with --to")
        if garbles_pipes():
            log.warning("PowerShell may garble the text that it redirects; --to FILE is safe")
        self._first = books[0] if books else None

    def write(self, book: Book, document: Document, original: Input) -> list[HorofError]:
        """A book that failed has no pages, and keeps its place."""
        try:
            if book is not self._first:
                sys.stdout.buffer.write(self._separator or b"")
            if document.pages:
                self._writer.write(document, sys.stdout.buffer, original)
            sys.stdout.buffer.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise OutputError(f"standard output: can't write: {cause(error)}") from error
        except InputError as error:
            log.error("%s", error)
            return [error]
        return []

    def close(self) -> None:
        """There is nothing to tell."""


class Folder:
    """Gives a book the first of STEM, STEM-2, ... whose files belong to nothing else."""

    def __init__(
        self,
        folder: Path,
        writers: Sequence[Writer],
        works: Mapping[Book, Work],
        guard: Guard,
        inputs: Sequence[Path],
    ) -> None:
        if len({writer.suffix for writer in writers}) < len(writers):
            raise UsageError("two of the formats would write the same file")
        check_folder(folder)
        guard.ledger.remove_old_journals(folder)
        self._folder, self._writers, self._works, self._guard = folder, writers, works, guard
        self._taken = {file_key(path.resolve()) for path in inputs} | set(map(file_key, inputs))
        self._wanted = {str(book.stem) for book in works}
        self._stems = {book: self._claimed(book) for book in works}
        self._renamed: list[str] = []

    def _claimed(self, book: Book) -> str:
        own = book.stem.with_name(allowed_stem(book.stem.name))
        others = (f"{own}-{n}" for n in count(2) if f"{own}-{n}" not in self._wanted)
        for stem in chain([str(own)], others):
            keys = {file_key(path) for _, path in self._files(stem, book)}
            if self._taken.isdisjoint(keys) and self._is_free(stem, book):
                self._taken |= keys
                break
        return stem

    def _is_free(self, stem: str, book: Book) -> bool:
        work = self._works[book]
        return not any(self._guard.objection(*file, work) for file in self._files(stem, book))

    def _files(self, stem: str, book: Book) -> list[tuple[Writer, Path]]:
        return [(each, path) for each in self._writers for path in self._paths(stem, book, each)]

    def _paths(self, stem: str, book: Book, writer: Writer) -> list[Path]:
        if writer.one_page and book.length > 1:
            return [self._folder / f"{stem}.{number:04}{writer.suffix}" for number in book.numbers]
        return [self._folder / f"{stem}{writer.suffix}"]

    def write(self, book: Book, document: Document, original: Input) -> list[HorofError]:
        """Give why files couldn't be written."""
        if not document.pages:
            return []
        if not self._is_free(stem := self._stems[book], book):  # taken while the book was read
            stem = self._claimed(book)
        if stem != str(book.stem):
            self._renamed.append(f"{stem} for {book.source.name}")
        errors: list[HorofError] = []
        for writer in self._writers:
            for index, path in enumerate(self._paths(stem, book, writer)):
                part = document
                if writer.one_page:
                    part = replace(document, pages=(document.pages[index],))
                    if part.pages[0].error:
                        continue
                with noting(errors):
                    self._guard.write(writer, path, part, original, self._works[book])
        return errors

    def close(self) -> None:
        if self._renamed:
            names = "; ".join(self._renamed)
            log.warning("%s: names were taken, so results are named %s", self._folder, names)


@contextmanager
def noting(errors: list[HorofError]) -> Iterator[None]:
    """A failure costs that file alone."""
    try:
        yield
    except HorofError as error:
        log.error("%s", error)
        errors.append(error)


def file_key(path: Path) -> bytes:
    """Equal for names that some file systems take for the same."""
    name = str(path.parent.resolve() / path.name)
    return os.fsencode(unicodedata.normalize("NFC", name).casefold())
