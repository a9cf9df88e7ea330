"""Which pages of which files a run reads."""

import atexit
import glob
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from ocr_core.batch.book import Book, PageRanges
from ocr_core.batch.folders import Walk, as_people_sort
from ocr_core.batch.report import Report
from ocr_core.io.sources import Source, naming
from ocr_core.io.windows import unquoted
from ocr_core.registry import Registry

STANDARD_INPUT = "<stdin>"


def plan(
    names: Sequence[str],
    ranges: PageRanges,
    registry: Registry,
    output: Path | None = None,
    targets: Sequence[Path] = (),
) -> list[Book]:
    """The books in files, folders and standard input ("-"). Folders are without results."""
    names, books, report = expanded(names), [], Report()
    files = [Path(name) for name in names if not os.path.isdir(name)]  # noqa: PTH112 - never raises
    walk = Walk(ranges, registry, files, output, targets)
    with closing(walk), report.gathering("an input"):
        for name in names:
            if name == "-":
                books.append(Book.open(_standard_input(), Path("stdin"), ranges, registry))
            elif os.path.isdir(name):  # noqa: PTH112
                books += walk.books_in(Path(name))
            else:
                with naming(name):
                    source = Source.file(name)
                books.append(Book.open(source, Path(Path(name).stem), ranges, registry))
    walk.report(books)
    report.give(books)
    return books


def expanded(names: Sequence[str]) -> list[str]:
    """With the files that * and ? stand for, since the shells of Windows pass those on."""
    found: list[str] = []
    for name in map(unquoted, names):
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
