"""Finished pages on disk. They let a run resume, and keep a long book out of memory."""

import logging
import os
import sqlite3
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from ocr_core.batch.cache import private_folder
from ocr_core.errors import OutputError
from ocr_core.io.files import cause

log = logging.getLogger(__name__)

KEPT_SECONDS = 30 * 24 * 3600  # since a page was last used
KEPT_BYTES = 256 << 20
BLOCK_BYTES = 4096  # the least that a file takes on a disk


class Spool:
    """One run's pages, in a temporary file. The journal may lose them while they are needed."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("", isolation_level=None)
        self._run("PRAGMA cache_size = -512")
        self._run("CREATE TABLE pages (book, number, page, PRIMARY KEY (book, number))")

    def close(self) -> None:
        self._database.close()

    def store(self, book: int, number: int, page: bytes) -> None:
        self._run("REPLACE INTO pages VALUES (?, ?, ?)", book, number, page)

    def page(self, book: int, number: int) -> bytes:
        return self._run("SELECT page FROM pages WHERE book = ? AND number = ?", book, number)[0]

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            return [row[0] for row in self._database.execute(statement, values)]
        except sqlite3.Error as error:
            raise OutputError(f"the temporary folder: can't write: {error}") from error


class Journal:
    """Pages for later runs, a file for each. A `reading` names an input and how it is read."""

    def __init__(self) -> None:
        self._folder: Path | None = None
        self._is_writable = True
        try:
            self._folder = private_folder("journal")
        except OSError as error:
            self._stop_writing(error)

    def page(self, reading: str, number: int) -> bytes | None:
        """None if it is missing or damaged: zlib has a checksum."""
        if self._folder:
            with suppress(OSError, zlib.error):
                os.utime(path := self._folder / f"{reading}-{number}.page")
                return zlib.decompress(path.read_bytes())
        return None

    def store(self, reading: str, number: int, page: bytes) -> None:
        if self._folder and self._is_writable:
            try:
                (path := self._folder / f"{reading}-{number}.page").touch(0o600)
                path.write_bytes(zlib.compress(page, 1))
            except OSError as error:
                self._stop_writing(error)

    def _stop_writing(self, error: OSError) -> None:
        self._is_writable = False
        log.warning(
            "%s: %s, so this run can't be resumed; HOROF_CACHE may name another folder",
            error.filename or self._folder,
            cause(error),
        )

    def prune(self) -> None:
        """Keep the pages that were used last."""
        found = []
        for path in self._folder.glob("*.page") if self._folder else ():
            with suppress(OSError):  # another run may be pruning too
                status = path.stat()
                found.append((status.st_mtime, max(status.st_size, BLOCK_BYTES), path))
        room, oldest = KEPT_BYTES, time.time() - KEPT_SECONDS
        for used, size, path in sorted(found, reverse=True):
            if (room := room - size) < 0 or used < oldest:
                with suppress(OSError):
                    path.unlink()
