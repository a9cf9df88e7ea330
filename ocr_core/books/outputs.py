"""Where results go: standard output, or files whose names never clash."""

import logging
import os
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path

from ocr_core.blame import described, plugin_fault
from ocr_core.books.journal import Journal
from ocr_core.books.plan import STANDARD_INPUT, Book
from ocr_core.document import Document
from ocr_core.errors import HorofError, InputError, OutputError, PluginError, UsageError
from ocr_core.files import cause, replacing
from ocr_core.inputs import Input, Source
from ocr_core.registry import Registry
from ocr_core.stages import PlacedWriter, Writer
from ocr_core.windows import allowed_stem, garbles_pipes

log = logging.getLogger(__name__)


def identity(source: Source) -> bytes:
    """What the journal knows an input by."""
    path = None if source.name == STANDARD_INPUT else source.path
    return os.fsencode(path.resolve() if path else source.name)


def is_one_page(writer: Writer) -> bool:
    return bool(getattr(writer, "one_page", False))


class StandardOutput:
    def __init__(self, writers: Sequence[Writer], books: Sequence[Book]) -> None:
        self._writer, *others = writers
        self._separator: bytes | None = getattr(self._writer, "separator", None)
        several_pages = is_one_page(self._writer) and any(len(book.numbers) > 1 for book in books)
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


class Folder:
    """Gives a book the first of STEM, STEM-2, ... whose files belong to nothing else."""

    def __init__(
        self,
        folder: Path,
        writers: Sequence[Writer],
        books: Sequence[Book],
        journal: Journal,
        other_inputs: Iterable[Path] = (),
    ) -> None:
        if len({writer.suffix for writer in writers}) < len(writers):
            raise UsageError("two of the formats would write the same file")
        self._folder, self._writers, self._journal = folder, writers, journal
        inputs = [*other_inputs, *(book.source.path for book in books if book.source.path)]
        self._taken = {file_key(path.resolve()) for path in inputs} | set(map(file_key, inputs))
        self._stems = {book: self._claimed(book) for book in books if not book.error}

    def _claimed(self, book: Book) -> str:
        source = identity(book.source)
        own = book.stem.with_name(allowed_stem(book.stem.name))
        stems = (f"{own}-{n}" if n > 1 else str(own) for n in count(1))
        stem = next(stem for stem in stems if self._is_free(stem, book, source))
        self._taken |= self._keys(stem, book)
        self._journal.claim(file_key(self._folder / stem), source)
        if stem != str(book.stem):
            log.warning(
                "%s: its name is taken, so its results are named %s", book.source.name, stem
            )
        return stem

    def _is_free(self, stem: str, book: Book, source: bytes) -> bool:
        owner = self._journal.owner(file_key(self._folder / stem))
        anothers = owner not in (None, source) and Path(os.fsdecode(owner or b"")).exists()
        return not anothers and self._taken.isdisjoint(self._keys(stem, book))

    def _keys(self, stem: str, book: Book) -> set[bytes]:
        return {
            file_key(path) for writer in self._writers for path in self._paths(stem, book, writer)
        }

    def _paths(self, stem: str, book: Book, writer: Writer) -> list[Path]:
        if is_one_page(writer) and book.length > 1:
            return [self._folder / f"{stem}.{number:04}{writer.suffix}" for number in book.numbers]
        return [self._folder / f"{stem}{writer.suffix}"]

    def write(self, book: Book, document: Document, original: Input) -> list[HorofError]:
        """Give why files couldn't be written."""
        errors: list[HorofError] = []
        for writer in self._writers if document.pages else ():
            for index, path in enumerate(self._paths(self._stems[book], book, writer)):
                part = document
                if is_one_page(writer):
                    part = replace(document, pages=(document.pages[index],))
                    if part.pages[0].error:
                        continue
                with noting(errors):
                    write_file(writer, path, part, original)
        return errors


@contextmanager
def noting(errors: list[HorofError]) -> Iterator[None]:
    """A failure costs that file alone."""
    try:
        yield
    except HorofError as error:
        log.error("%s", error)
        errors.append(error)


def write_file(writer: Writer, path: Path, document: Document, original: Input) -> None:
    try:
        with replacing(path) as stream:
            if isinstance(writer, PlacedWriter):
                writer.write_at(document, stream, original, path)
            else:
                writer.write(document, stream, original)
    except Exception as error:
        if isinstance(error, HorofError) or os.environ.get("HOROF_DEBUG"):
            raise
        fault = plugin_fault(error, Registry.installed())
        kind = PluginError if fault else OutputError
        raise kind(f"{path}: not written: {fault or described(error)}") from error


def file_key(path: Path) -> bytes:
    """Equal for names that some file systems take for the same."""
    name = str(path.parent.resolve() / path.name)
    return os.fsencode(unicodedata.normalize("NFC", name).casefold())
