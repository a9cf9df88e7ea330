"""Which pages of which files a run reads."""

import atexit
import glob
import logging
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ocr_core.errors import InputError, UsageError
from ocr_core.files import COMPANIONS
from ocr_core.inputs import Input, Source, UnknownFormat, naming
from ocr_core.registry import Registry

log = logging.getLogger(__name__)

STANDARD_INPUT = "<stdin>"

# In a folder, a file of no known format is passed over unless its name promises a page.
_PAGE_SUFFIXES = {
    ".png",
    ".jpg",
    ".jpeg",
    ".tif",
    ".tiff",
    ".bmp",
    ".webp",
    ".jp2",
    ".heic",
    ".pdf",
    ".djvu",
}


@dataclass(frozen=True, eq=False)
class Book:
    """One input, and the pages wanted from it."""

    source: Source
    stem: Path  # the name that its outputs would like, below the output folder
    numbers: Sequence[int] = ()
    length: int = 0
    error: str = ""  # why it couldn't be opened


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

    def within(self, length: int) -> list[int]:
        pages = range(1, length + 1)
        return [n for n in pages if any(first <= n <= last for first, last in self._ranges)]


def plan(
    names: Sequence[str],
    ranges: PageRanges,
    registry: Registry,
    output: Path | None = None,
    results: Sequence[Path] = (),
) -> list[Book]:
    """The books in files, folders and standard input ("-"). Folders are without the `results`."""
    written = {path.resolve() for path in results}
    books = []
    for name in expanded(names):
        path = Path(name)
        if name == "-":
            books.append(_book(_standard_input(), Path("stdin"), ranges, registry)[0])
        elif path.is_dir():
            empty = Book(Source(name), path, error=f"{name}: no pages in this folder")
            books += list(_in_folder(path, ranges, registry, output, written)) or [empty]
        else:
            with naming(name):
                source = Source.file(path)
            books.append(_book(source, Path(path.stem), ranges, registry)[0])
    return books


def expanded(names: Sequence[str]) -> list[str]:
    """With the files that * and ? stand for, since the shells of Windows pass those on."""
    found: list[str] = []
    for name in names:
        is_pattern = bool(re.search(r"[*?]", name)) and not os.path.lexists(name)
        matches = glob.glob(name.replace("[", "[[]"), recursive=True) if is_pattern else []  # noqa: PTH207
        found += sorted(matches, key=lambda match: as_people_sort(Path(match))) or [name]
    return found


def _standard_input() -> Source:
    """As a file, so that a book needn't be in memory or be sent to each worker."""
    with naming(STANDARD_INPUT), tempfile.NamedTemporaryFile(prefix="horof-", delete=False) as copy:
        atexit.register(_remove, Path(copy.name))
        shutil.copyfileobj(sys.stdin.buffer, copy)
    return Source(STANDARD_INPUT, Path(copy.name))


def _remove(path: Path) -> None:
    with suppress(OSError):  # on Windows, a reader may still have it open
        path.unlink()


def _book(source: Source, stem: Path, ranges: PageRanges, registry: Registry) -> tuple[Book, bool]:
    """The book, and whether its format is known."""
    try:
        length = len(Input(source, registry))
    except InputError as error:
        return Book(source, stem, error=str(error)), not isinstance(error, UnknownFormat)
    numbers = ranges.within(length)
    beyond = f"{source.name}: no pages {ranges.text}; its last page is {length}"
    return Book(source, stem, numbers, length, "" if numbers else beyond), True


def _in_folder(
    folder: Path, ranges: PageRanges, registry: Registry, output: Path | None, written: set[Path]
) -> Iterator[Book]:
    results = output.resolve() if output and output.resolve() != folder.resolve() else None
    if results and folder.resolve().is_relative_to(results):
        results = None
    passed_over = 0
    for path in sorted(folder.rglob("*"), key=as_people_sort):
        inner = path.relative_to(folder)
        hidden = any(part.startswith(".") for part in inner.parts)
        if hidden or not path.is_file() or (results and path.resolve().is_relative_to(results)):
            continue
        if path.resolve() in written or _is_companion(path):
            continue
        book, known = _book(Source.file(path), inner.with_suffix(""), ranges, registry)
        if known or path.suffix.lower() in _PAGE_SUFFIXES:
            yield book
        else:
            passed_over += path.suffix != ".txt"
    if passed_over:
        log.warning("%s: passed over %d files that are not pages", folder, passed_over)


def _is_companion(path: Path) -> bool:
    return path.parent.suffix == COMPANIONS and path.parent.with_suffix("").is_file()


def as_people_sort(path: Path) -> list[str | int]:
    """Page 2 before page 10, in any script's digits."""
    pieces = re.split(r"(\d+)", str(path).casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]
