"""The pages in a folder and below it: each file once, and none that Horof made."""

import logging
import os
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from pathlib import Path

from ocr_core.batch.book import Book, PageRanges
from ocr_core.batch.ledger import Ledger
from ocr_core.io.files import COMPANIONS, cause
from ocr_core.io.sources import Source
from ocr_core.registry import Registry

log = logging.getLogger(__name__)

NAMED_FILES = 20

# A file of no known format is passed over unless its name promises a page.
_PAGE_NAME = re.compile(r"\.(png|jpe?g|tiff?|bmp|gif|webp|jp2|heic|pdf|djvu)", re.I)
_REVIEW_ID = "[0-9a-f]{16}"


class Walk:
    def __init__(
        self,
        ranges: PageRanges,
        registry: Registry,
        named: Sequence[Path],
        output: Path | None,
        targets: Sequence[Path],
    ) -> None:
        """Files that are `named` as inputs aren't found a second time."""
        self._ranges, self._registry = ranges, registry
        self._output = output and _real(output)
        self._named, self._targets = set(map(_real, named)), set(map(_real, targets))
        self._seen = set(self._named)
        self._results: list[tuple[Path, list[frozenset[str]]]] = []  # with their inputs' digests
        self._passed: dict[str, list[Path]] = defaultdict(list)  # by what they are
        self._ledger = Ledger()

    def close(self) -> None:
        self._ledger.close()

    def books_in(self, folder: Path) -> list[Book]:
        """If it has none that weren't found before, one that says so."""
        if _real(folder) in self._seen:
            return []
        books = sorted(self._books(folder), key=lambda book: as_people_sort(Path(book.source.name)))
        is_named = any(path.is_relative_to(_real(folder)) for path in self._named)
        empty = Book(Source(str(folder)), folder, error=f"{folder}: no pages in this folder")
        return books or ([] if is_named else [empty])

    def _books(self, folder: Path) -> Iterator[Book]:
        """Links come last, so that what they lead to has its own name if it is here too."""
        waiting, root = deque([folder]), _real(folder)
        while waiting:
            if (real := _real(path := waiting.popleft())) in self._seen:
                continue
            try:
                if root.parent.is_relative_to(real) and real != root:
                    self._passed["links to a folder above"].append(path)
                    continue
                self._seen.add(real)
                if path.is_dir():
                    for entry in self._entries(path):
                        (waiting.append if entry.is_symlink() else waiting.appendleft)(entry)
                elif path.is_file():
                    yield from self._book(path, folder)
                elif _PAGE_NAME.fullmatch(path.suffix):
                    path.stat()  # a page that is missing is an error
                elif path.is_symlink():
                    self._passed["links that lead nowhere"].append(path)
            except OSError as error:
                yield Book(Source(str(path)), path, error=f"{path}: {cause(error)}")

    def _entries(self, folder: Path) -> list[Path]:
        entries = [path for path in sorted(folder.iterdir()) if not path.name.startswith(".")]
        if folder.suffix == COMPANIONS and folder.with_suffix("").is_file():
            return []
        if {"document.json", "original"} <= {path.name for path in entries}:  # of `horof review`
            for copy in folder.glob("original*"):
                self._results.append((copy, [frozenset([Book(Source.file(copy), copy).digest])]))
            return []
        if folder.name == "training":  # the lines that it exports
            return [path for path in entries if not re.match(f"{_REVIEW_ID}-", path.name)]
        return entries

    def _book(self, path: Path, folder: Path) -> Iterator[Book]:
        stem = path.relative_to(folder).with_suffix("")
        book = Book.open(Source.file(path), stem, self._ranges, self._registry)
        works = self._ledger.works_of(path)
        is_result = bool(works or book.result) or _is_marked(book.source)
        if _real(path) in self._targets and (is_result or not book.length):
            return  # a scan of the user's is an input even so, and no target may replace it
        if not book.is_known and not _PAGE_NAME.fullmatch(path.suffix):
            if not works and path.suffix.lower() != ".txt":
                self._passed["files that are not pages"].append(path)
        elif is_result:
            self._results.append((path, [work.inputs for work in works]))
        elif self._is_output(path, folder):
            self._passed["files in the folder for results"].append(path)
        else:
            yield book

    def _is_output(self, path: Path, folder: Path) -> bool:
        if not self._output or _real(folder).is_relative_to(self._output):
            return False
        return _real(path).is_relative_to(self._output)

    def report(self, books: Sequence[Book]) -> None:
        """Name what was passed over, but for results whose inputs are among the `books`."""
        present = {book.digest for book in books} if self._results else set()
        for path, alternatives in self._results:
            if not any(inputs and inputs <= present for inputs in alternatives):
                self._passed["Horof's own results, which are read only when named"].append(path)
        for kind, paths in self._passed.items():
            names = [str(path) for path in sorted(paths, key=as_people_sort)]
            if len(names) > NAMED_FILES:
                names[NAMED_FILES:] = [f"and {len(names) - NAMED_FILES} more"]
            log.warning("passed over %s: %s", kind, ", ".join(names))


def _is_marked(source: Source) -> bool:
    """Horof's PDFs and PNGs say that they are, wherever they are taken."""
    try:
        head = source.head()
    except OSError:
        return False
    if b"%PDF-" not in head:
        return head.startswith(b"\x89PNG") and b"tEXtSoftware\0Horof" in head
    import pikepdf

    try:
        with source.open() as stream, pikepdf.open(stream) as pdf:
            return "/Horof" in pdf.docinfo or "/Horof" in pdf.Root  # the second for PDF/A-4
    except (pikepdf.PdfError, pikepdf.PasswordError):
        return False


def _real(path: Path) -> Path:
    """`resolve` would raise for a loop of links."""
    return Path(os.path.realpath(path))


def as_people_sort(path: Path) -> tuple[list[str | int], str]:
    """Page 2 before page 10, in any script's digits."""
    pieces = re.split(r"(\d+)", str(path).casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], str(path)
