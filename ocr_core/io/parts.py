"""Files that are still being written. A kill leaves one behind, and a later run removes it."""

import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

try:
    import fcntl
except ImportError:  # on Windows, where a file that is open can't be removed anyway
    fcntl = None  # type: ignore[assignment]


def new_part(folder: Path) -> tuple[Path, BinaryIO]:
    """No other run removes it while it is open."""
    _remove_abandoned(folder.absolute())
    while True:
        # A file of tempfile's is its owner's alone, whatever the umask and the folder allow.
        path = folder / f".horof-{os.urandom(6).hex()}.part"
        stream = path.open("x+b")
        with suppress(OSError):  # where a file system has no locks, nothing is removed
            if fcntl:
                fcntl.flock(stream, fcntl.LOCK_EX)
        if path.exists():
            return path, stream
        stream.close()


@lru_cache(maxsize=64)
def _remove_abandoned(folder: Path) -> None:
    for path in folder.glob(".horof-*.part"):
        with suppress(OSError):
            if fcntl:
                with path.open("r+b") as stream:
                    fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    path.unlink()
            else:
                path.unlink()


def settle(part: Path, stream: BinaryIO, path: Path) -> None:
    """Put it in its place. Elsewhere than on Windows, it keeps its lock until it is there."""
    if not fcntl:
        stream.close()
    part.replace(path)
