"""What a running server keeps in its folder: a lock, and the way to its address."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from horof_review.privacy import PRIVATE
from ocr_core import UsageError
from ocr_core.kit.files import replacing

RUNNING, ADDRESS, FORWARDING = ".running", "address", "open.html"
STARTING = 60  # seconds that a server may take to get its address


class Taken(UsageError):
    def __init__(self, folder: Path) -> None:
        super().__init__(
            f"{folder}: another horof review has it open; quit that one, or give another --folder"
        )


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
                raise Taken(folder) from error
        _withdraw(folder)  # a server that was killed has left its own
        try:
            yield
        finally:
            _withdraw(folder)


def _withdraw(folder: Path) -> None:
    for name in ADDRESS, FORWARDING:
        (folder / RUNNING / name).unlink(missing_ok=True)


def publish(folder: Path, address: str) -> None:
    with replacing(folder / RUNNING / ADDRESS) as stream:
        stream.write(address.encode())


def address_of(folder: Path) -> str:
    """That of the server which has the folder."""
    path, deadline = folder / RUNNING / ADDRESS, time.monotonic() + STARTING
    while not path.exists():
        if time.monotonic() > deadline:
            raise Taken(folder)
        time.sleep(0.1)
    return path.read_text("ascii")


def forwarding_page(folder: Path, address: str) -> Path:
    """A private file to start the browser with, since any account can see its command line."""
    (path := folder / RUNNING / FORWARDING).touch(0o600)
    path.write_text(
        f'<!doctype html><meta http-equiv="refresh" content="0;url={address}">', "utf-8"
    )
    return path.resolve()
