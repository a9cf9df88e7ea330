"""The copies of the files that a document was made from."""

import hashlib
import os
import shutil
from functools import lru_cache
from pathlib import Path
from typing import IO

from horof_pen.ink_files import MAX_INK_BYTES
from horof_review.folder import Folder
from ocr_core import Input, Registry, Source
from ocr_core.kit.batches import Joined
from ocr_core.kit.files import LazyPages


def key_of(stream: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := stream.read(1 << 20):
        digest.update(chunk)
    return digest.hexdigest()[:16]


def copied(stream: IO[bytes], copy: Path) -> str:
    """Give a key for the content."""
    with copy.open("w+b") as target:
        shutil.copyfileobj(stream, target)
        target.flush()
        os.fsync(target.fileno())
        target.seek(0)
        return key_of(target)


def pages_in(name: str, copy: Path, registry: Registry) -> int:
    """It is refused if it can't be opened."""
    opened = Input(_source(name, copy), registry)
    if len(opened) == 1:
        opened.page(1)
    return len(opened)


def _source(name: str, path: Path) -> Source:
    """Ink gets no path, so that an upload can't include other files."""
    small = path.stat().st_size <= MAX_INK_BYTES
    return Source(name, content=path.read_bytes()) if small else Source(name, path)


_kept_source = lru_cache(maxsize=2)(_source)


def source_of(folder: Folder, number: int) -> tuple[Source, int]:
    """The file that a page is in, and its number there."""
    part, own_number = folder.locate(number)
    return _kept_source(part.name, folder.path / part.file), own_number


def in_order(folder: Folder, registry: Registry) -> Input:
    """All pages, in the order that the document has."""
    order = list(folder.order)
    if len(folder.parts) == 1 and order == list(range(1, folder.length + 1)):
        return Input(source_of(folder, 1)[0], registry)
    return Joined(
        folder.name, LazyPages(len(order), lambda i: source_of(folder, order[i])), registry
    )
