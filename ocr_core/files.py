"""Reading the text files that people bring, and writing files so that none is left half done."""

import codecs
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ocr_core.errors import InputError, OutputError
from ocr_core.parts import new_part, settle
from ocr_core.windows import is_windows, refuses_name

COMPANIONS = ".files"  # after a result's name: the folder of the images that go with it
RETRY_SECONDS = (0.02, 0.1, 0.4)

_MARKED_ENCODINGS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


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
    encoding = next((e for mark, e in _MARKED_ENCODINGS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}: line {line} is not Unicode text; save the file as UTF-8 "
            "(text in a legacy font encoding such as Bijoy must be converted first)"
        ) from error
    if "\0" in text:
        raise InputError(f"{name}: not text, or UTF-16 with no byte-order mark; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


@contextmanager
def replacing(path: Path, *, durably: bool = False) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only once it is whole.

    What can't be made again should be written `durably`, to outlast a power cut too.
    """
    _check_name(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        part, stream = new_part(path.parent)
        try:
            with stream:
                yield stream
                stream.flush()
                if durably:
                    os.fsync(stream.fileno())
                _patiently(partial(settle, part, stream, path))
        finally:
            part.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from error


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


def check_writable(path: Path) -> None:
    _check_name(path)
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise OutputError(f"{path}: can't write a file there")
    try:
        if is_windows() and path.exists():
            path.open("r+b").close()
    except OSError as error:
        raise _unwritable(path, error) from error


def cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
