"""The files that Horof has written, and from what. It holds names and digests, and no text."""

import hashlib
import os
import sqlite3
import time
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ocr_core.batch.cache import private_folder

KEPT_SECONDS = 2 * 365 * 24 * 3600
KEPT_FILES = 200_000
OLD_JOURNAL = ".horof-journal"  # Horof 0.2 kept the text beside the results, under this ending

_SCHEMA = """
    PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS files (
        path BLOB, name BLOB, digest TEXT, work TEXT, written REAL, UNIQUE (path, digest, work));
    CREATE TABLE IF NOT EXISTS works (id TEXT PRIMARY KEY, inputs TEXT, written REAL);
    CREATE INDEX IF NOT EXISTS by_name ON files (name, digest);
    CREATE INDEX IF NOT EXISTS by_time ON files (written);
"""


class Work(NamedTuple):
    """What a file was made from."""

    id: str = ""  # the same for the same pages of the same inputs
    inputs: frozenset[str] = frozenset()  # their digests

    @classmethod
    def of(cls, pages: Sequence[tuple[str, Sequence[int]]]) -> "Work":
        """Given each input's digest and page numbers."""
        own_id = hashlib.sha256(repr([(digest, [*numbers]) for digest, numbers in pages]).encode())
        return cls(own_id.hexdigest(), frozenset(digest for digest, _ in pages))


def digest_of(stream: BinaryIO) -> str:
    readable: Any = stream
    return hashlib.file_digest(readable, "sha256").hexdigest()


class Ledger:
    """If it is lost or can't be kept, every file counts as the user's."""

    def __init__(self) -> None:
        try:
            path = private_folder("ledger") / "files.sqlite"
            try:
                self._database = _opened(path)
            except sqlite3.OperationalError:
                raise
            except sqlite3.DatabaseError:  # damaged
                path.unlink()
                self._database = _opened(path)
        except (OSError, sqlite3.Error):
            self._database = sqlite3.connect(":memory:", isolation_level=None)
            self._database.executescript(_SCHEMA)
        self._noted: set[str] = set()  # the works of this run

    def close(self) -> None:
        for table in ("files", "works") if self._noted else ():
            self._run(f"DELETE FROM {table} WHERE written < ?", time.time() - KEPT_SECONDS)
            last = f"(SELECT max(rowid) FROM {table})"
            self._run(f"DELETE FROM {table} WHERE rowid <= {last} - ?", KEPT_FILES)
        self._database.close()

    def note(self, path: Path, digest: str, work: Work) -> None:
        now, name = time.time(), os.fsencode(path.name)
        self._run("REPLACE INTO files VALUES (?,?,?,?,?)", _key(path), name, digest, work.id, now)
        if work.id not in self._noted:
            self._noted.add(work.id)
            self._run("REPLACE INTO works VALUES (?,?,?)", work.id, " ".join(work.inputs), now)

    def works_of(self, path: Path) -> list[Work]:
        """Those that gave this file just as it is, though its folder has moved; the last first."""
        name = os.fsencode(path.name)
        if not self._run("SELECT 1 FROM files WHERE name = ? LIMIT 1", name):
            return []
        try:
            with path.open("rb") as stream:
                digest = digest_of(stream)
        except OSError:
            return []
        rows = self._run(
            "SELECT path, id, inputs FROM files JOIN works ON id = work "
            "WHERE name = ? AND digest = ? ORDER BY files.written DESC",
            name,
            digest,
        )
        # A result may be a plain copy of its input, which that doesn't make a result.
        return [
            Work(own_id, frozenset(inputs.split()))
            for place, own_id, inputs in rows
            if digest not in inputs or place == _key(path)
        ]

    def may_have_written(self, path: Path) -> bool:
        """Whether it has been changed since or not."""
        is_there = self._run("SELECT 1 FROM files WHERE path = ? LIMIT 1", _key(path))
        return bool(is_there or self.works_of(path))

    def remove_old_journals(self, folder: Path) -> None:
        """That of `-o` also told that the texts beside it may be results, which is kept here."""
        for path in folder.rglob("*.txt") if os.path.lexists(folder / OLD_JOURNAL) else ():
            self.note(path, "", Work())
        for ending in OLD_JOURNAL, f"{OLD_JOURNAL}-journal":  # the second is SQLite's own
            for path in folder.glob(f"*{ending}"):
                with suppress(OSError):
                    path.unlink()

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            return self._database.execute(statement, values).fetchall()
        except sqlite3.Error:
            return []


def _opened(path: Path) -> sqlite3.Connection:
    if not path.exists():  # closing a file would release the locks that other threads have on it
        path.touch(0o600)
    database = sqlite3.connect(path, timeout=30, isolation_level=None)
    try:
        database.executescript(_SCHEMA)
    except sqlite3.Error:
        database.close()  # Windows removes no file that is open
        raise
    return database


def _key(path: Path) -> bytes:
    return os.fsencode(os.path.realpath(path))


def possible_results(folder: Path, paths: Iterable[Path]) -> set[Path]:
    """Those of a folder's files that Horof may have written."""
    has_old_journal = (folder / OLD_JOURNAL).exists()
    with closing(Ledger()) as ledger:
        return {path for path in paths if has_old_journal or ledger.may_have_written(path)}
