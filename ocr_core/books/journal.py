"""Finished pages on disk. They let a run resume, and keep a long book out of memory."""

import sqlite3
import time
from pathlib import Path
from typing import Any

from ocr_core.errors import OutputError
from ocr_core.files import cause

FILE_NAME = ".horof-journal"
KEPT_SECONDS = 7 * 24 * 3600  # other readings of an input stay so long, since their run may go on

# Without syncing, a commit still survives a killed process; after a power cut a damaged journal
# is started again. Horof 0.1 had the table `pages`.
_SCHEMA = """
    PRAGMA synchronous = OFF;
    PRAGMA cache_size = -512;
    PRAGMA foreign_keys = ON;
    DROP TABLE IF EXISTS pages;
    CREATE TABLE IF NOT EXISTS readings (
        id INTEGER PRIMARY KEY, source BLOB, fingerprint TEXT, begun REAL,
        UNIQUE (source, fingerprint));
    CREATE TABLE IF NOT EXISTS results (
        reading INTEGER REFERENCES readings ON DELETE CASCADE, number INTEGER, page BLOB,
        PRIMARY KEY (reading, number));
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
                self.close()  # Windows removes no file that is open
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

    def reading(self, source: bytes, fingerprint: str) -> int:
        """The number under which the pages are kept that this input gives when it is read so."""
        now, both = time.time(), "source = ? AND fingerprint = ?"
        self._run("INSERT OR IGNORE INTO readings VALUES (NULL, ?, ?, ?)", source, fingerprint, now)
        self._run(f"UPDATE readings SET begun = ? WHERE {both}", now, source, fingerprint)
        self._run("DELETE FROM readings WHERE source = ? AND begun < ?", source, now - KEPT_SECONDS)
        return self._run(f"SELECT id FROM readings WHERE {both}", source, fingerprint)[0]

    def finished(self, reading: int) -> set[int]:
        return set(self._run("SELECT number FROM results WHERE reading = ?", reading))

    def store(self, reading: int, number: int, page: bytes) -> None:
        self._run("REPLACE INTO results VALUES (?, ?, ?)", reading, number, page)

    def page(self, reading: int, number: int) -> bytes:
        query = "SELECT page FROM results WHERE reading = ? AND number = ?"
        return self._run(query, reading, number)[0]

    def owner(self, output: bytes) -> bytes | None:
        """The input that an earlier run wrote this output for."""
        return next(iter(self._run("SELECT source FROM outputs WHERE name = ?", output)), None)

    def claim(self, output: bytes, source: bytes) -> None:
        self._run("REPLACE INTO outputs VALUES (?, ?)", output, source)
