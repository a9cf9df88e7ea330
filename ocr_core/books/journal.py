"""Finished pages on disk. They let a run resume, and keep a long book out of memory."""

import sqlite3
from pathlib import Path
from typing import Any

from ocr_core.errors import OutputError
from ocr_core.files import cause

FILE_NAME = ".horof-journal"

# Without syncing, a commit still survives a killed process; after a power cut a damaged journal
# is started again.
_SCHEMA = """
    PRAGMA synchronous = OFF;
    PRAGMA cache_size = -512;
    CREATE TABLE IF NOT EXISTS pages (
        source BLOB, number INTEGER, fingerprint TEXT, page BLOB, PRIMARY KEY (source, number));
    CREATE TABLE IF NOT EXISTS outputs (name BLOB PRIMARY KEY, source BLOB);
"""


class Journal:
    def __init__(self, folder: Path | None, name: str = FILE_NAME) -> None:
        """With no folder, it lasts for one run."""
        self._path = folder / name if folder else None
        try:
            if folder:
                folder.mkdir(parents=True, exist_ok=True)
            try:
                self._open()
            except sqlite3.DatabaseError as error:
                if isinstance(error, sqlite3.OperationalError) or not self._path:
                    raise
                self._path.unlink()
                self._open()
        except (OSError, sqlite3.Error) as error:
            raise self._failure(error) from error

    def _open(self) -> None:
        self._database = sqlite3.connect(self._path or "", timeout=30, isolation_level=None)
        self._database.executescript(_SCHEMA)
        if self._database.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("damaged")

    def close(self) -> None:
        self._database.close()

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            return [row[0] for row in self._database.execute(statement, values)]
        except sqlite3.Error as error:
            raise self._failure(error) from error

    def _failure(self, error: Exception) -> OutputError:
        reason = cause(error) if isinstance(error, OSError) else error
        place = self._path.parent if self._path else "the temporary folder"
        return OutputError(f"{place}: can't write: {reason}")

    def finished(self, source: bytes, fingerprint: str) -> set[int]:
        query = "SELECT number FROM pages WHERE source = ? AND fingerprint = ?"
        return set(self._run(query, source, fingerprint))

    def store(self, source: bytes, number: int, fingerprint: str, page: bytes) -> None:
        self._run("REPLACE INTO pages VALUES (?, ?, ?, ?)", source, number, fingerprint, page)

    def page(self, source: bytes, number: int) -> bytes:
        return self._run("SELECT page FROM pages WHERE source = ? AND number = ?", source, number)[
            0
        ]

    def owner(self, output: bytes) -> bytes | None:
        """The input that an earlier run wrote this output for."""
        return next(iter(self._run("SELECT source FROM outputs WHERE name = ?", output)), None)

    def claim(self, output: bytes, source: bytes) -> None:
        self._run("REPLACE INTO outputs VALUES (?, ?)", output, source)
