"""Reading the text files that people bring, and writing files so that none is left half done."""

import errno
import json
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ocr_core.errors import InputError, OutputError
from ocr_core.io.parts import new_part, settle
from ocr_core.io.windows import is_windows, refuses_name

COMPANIONS = ".files"  # after a result's name: the folder of the images that go with it
RETRY_SECONDS = (0.02, 0.1, 0.4)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {cause(error)}") from error


def read_text(path: Path) -> str:
    """A Unicode text file, perhaps compressed with xz, with its line ends as "\\n"."""
    content = read_bytes(path)
    if path.suffix == ".xz":
        import lzma

        try:
            content = lzma.decompress(content)
        except lzma.LZMAError as error:
            raise InputError(f"{path}: damaged xz file ({error})") from error
    return decode_text(content, str(path))


def decode_text(content: bytes, name: str) -> str:
    try:
        text = content.decode(json.detect_encoding(content))  # UTF-8, UTF-16 or UTF-32
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}: line {line} is not Unicode text; save the file as UTF-8 "
            "(text in a legacy font encoding such as Bijoy must be converted first)"
        ) from error
    if "\0" in text:
        raise InputError(f"{name}: not text; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


class Stamp(NamedTuple):
    """What differs once a file has been changed."""

    inode: int
    size: int
    modified: int  # ns
    touched: int  # ns; its attributes count too


def stamp_of(path: Path) -> Stamp | None:
    """None if there is no file to be seen."""
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def is_read_only(path: Path) -> bool:
    """For an administrator too, whom the system would let write it."""
    return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


@contextmanager
def replacing(path: Path, *, durably: bool = False) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only once it is whole.

    As if the file were written in place, it keeps its permissions, and a link to it stays one.
    What can't be made again should be written `durably`, to outlast a power cut too.
    """
    _check_name(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        real = Path(os.path.realpath(path))
        if path.exists() and not (real.is_file() and os.access(real, os.W_OK)):
            raise OutputError(f"{path}: can't write: it is read-only, or not a file")
        part, stream = new_part(real.parent)
        try:
            with stream:
                _copy_permissions(real, part)
                yield stream
                stream.flush()
                if durably:
                    os.fsync(stream.fileno())
                _patiently(partial(settle, part, stream, real))
        finally:
            part.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from error


def _copy_permissions(old: Path, new: Path) -> None:
    with suppress(OSError):  # there may be no old file, and FAT has no permissions
        status = old.stat()
        for owner in ((-1, status.st_gid), (status.st_uid, -1)) if hasattr(os, "chown") else ():
            with suppress(OSError):  # only an administrator may give a file away
                os.chown(new, *owner)
        new.chmod(stat.S_IMODE(status.st_mode))


def _patiently(replace: Callable[[], None]) -> None:
    """On Windows, a virus scanner or an indexer holds a new file for a moment."""
    for seconds in RETRY_SECONDS * is_windows():
        with suppress(PermissionError):
            return replace()
        time.sleep(seconds)
    return replace()


def _unwritable(path: Path, error: OSError) -> OutputError:
    is_held = isinstance(error, PermissionError) and is_windows() and path.exists()
    advice = "; if it is open in a program such as Word or Acrobat, close it and run again"
    return OutputError(f"{path}: can't write: {cause(error)}{advice * is_held}")


def _check_name(path: Path) -> None:
    if refuses_name(path.name):
        raise OutputError(f"{path}: Windows doesn't allow a file of this name")


def _takes_files(folder: Path) -> bool:
    """Once it is made, if it isn't there yet."""
    nearest = next(filter(os.path.exists, [folder.absolute(), *folder.absolute().parents]), folder)
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def check_folder(folder: Path) -> None:
    if not _takes_files(folder):
        raise OutputError(f"{folder}: can't write files there")


def check_writable(path: Path) -> None:
    _check_name(path)
    try:
        if not _takes_files(path.parent) or path.is_dir():
            raise OutputError(f"{path}: can't write a file there")
        if path.exists() and is_read_only(path):
            raise OutputError(f"{path}: it is read-only; give another name")
        if is_windows() and path.exists():
            path.open("r+b").close()
    except OSError as error:
        raise _unwritable(path, error) from error


def cause(error: OSError) -> str:
    if is_windows() and error.errno == errno.EINVAL and error.filename:  # as for a wildcard
        return "no such file, and Windows allows none of this name"
    return (error.strerror or str(error)).lower()
