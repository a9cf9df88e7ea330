"""A file or bytes to read, and errors that name it."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from ocr_core.errors import InputError
from ocr_core.io.files import cause

HEAD_BYTES = 4096


@dataclass(frozen=True)
class Source:
    """A file, or content that has no file."""

    name: str
    path: Path | None = None
    content: bytes = field(default=b"", repr=False)

    @classmethod
    def file(cls, path: Path | str) -> "Source":
        path = Path(path)
        if path.is_fifo():  # a pipe can be read only once
            return cls(str(path), content=path.read_bytes())
        return cls(str(path), path)

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self.path else io.BytesIO(self.content)

    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Let an input's errors name it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{name}: {cause(error)}") from error
    except InputError as error:
        if str(error).startswith(f"{name}:"):
            raise
        raise type(error)(f"{name}: {error}") from error
