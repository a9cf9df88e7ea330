"""What a running server keeps in its folder: a lock, and the way to its address."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from horof_review.privacy import PRIVATE
from ocr_core import UsageError

RUNNING, FORWARDING = ".running", "open.html"


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Two servers would overwrite each other's work. SQLite's lock ends with its process."""
    for each in folder, folder / RUNNING:
        each.mkdir(PRIVATE, parents=True, exist_ok=True)
    (path := folder / RUNNING / "lock").touch()
    with closing(sqlite3.connect(path, timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:  # else the disk has no locks
                raise UsageError(
                    f"{folder}: another horof review has it open; use that one, or another --folder"
                ) from error
        try:
            yield
        finally:
            (folder / RUNNING / FORWARDING).unlink(missing_ok=True)


def forwarding_page(folder: Path, address: str) -> Path:
    """A private file to start the browser with, since any account can see its command line."""
    (path := folder / RUNNING / FORWARDING).touch(0o600)
    path.write_text(
        f'<!doctype html><meta http-equiv="refresh" content="0;url={address}">', "utf-8"
    )
    return path.resolve()
