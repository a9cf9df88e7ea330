"""The small JSON files of a review folder. Each is replaced whole, so a kill spoils none."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from ocr_core import InputError
from ocr_core.kit.files import read_text, replacing

FORMAT_VERSION = 3

Record = TypeVar("Record")


@contextmanager
def record(path: Path) -> Iterator[dict[str, Any]]:
    """Its content. Whatever fails on that is reported as damage to the file."""
    try:
        table = json.loads(read_text(path))
        if (version := table.pop("version")) > FORMAT_VERSION:
            raise InputError(f"{path}: review format {version} is newer than this Horof reads")
        yield table
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: damaged ({error})") from error


def load(path: Path, kind: type[Record]) -> Record:
    with record(path) as table:
        return msgspec.convert(table, kind)


def store(path: Path, **table: Any) -> None:
    text = json.dumps({"version": FORMAT_VERSION, **table}, ensure_ascii=False)
    with replacing(path, durably=True) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))
