"""Each page of a TIFF as a file of its own.

When Pillow seeks, a frame inherits the resolution, palette and mode of those before it.
"""

import ctypes
import struct
from contextlib import suppress
from functools import cache
from typing import Any, BinaryIO

from ocr_core.limits import check_pages

NEW_SUBFILE_TYPE = 254
THUMBNAIL_OR_MASK = 0b101


def _header(stream: BinaryIO) -> bytes:
    """Its second half is the place of the first directory. BigTIFF's is twice as long."""
    stream.seek(0)
    head = stream.read(16)
    return head if b"+" in head[2:4] else head[:8]


def page_directories(stream: BinaryIO) -> list[int]:
    """Their places. A damaged page keeps its own; later ones are found if its link is whole."""
    from PIL.TiffImagePlugin import ImageFileDirectory_v2

    _silence_libtiff()
    directory = ImageFileDirectory_v2(_header(stream))
    is_page: dict[int, bool] = {}
    while (place := directory.next) and place not in is_page:
        check_pages(len(is_page))
        is_page[place] = True
        with suppress(OSError, ValueError, TypeError, OverflowError, struct.error):
            stream.seek(place)
            directory.load(stream)
            is_page[place] = not int(directory.get(NEW_SUBFILE_TYPE, 0)) & THUMBNAIL_OR_MASK
    return [place for place in is_page if is_page[place]] or [*is_page][:1]


class StartingAt:
    """The stream, with a header that names another directory as the first."""

    def __init__(self, stream: BinaryIO, directory: int) -> None:
        header = _header(stream)
        half, is_little = len(header) // 2, header.startswith(b"II")
        self._header = header[:half] + directory.to_bytes(half, "little" if is_little else "big")
        self._stream = stream
        stream.seek(0)

    def read(self, size: int = -1) -> bytes:
        start, content = self._stream.tell(), self._stream.read(size)
        changed = self._header[start : start + len(content)]
        return changed + content[len(changed) :] if changed else content

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@cache
def _silence_libtiff() -> None:
    """It prints its complaints straight to standard error. Not every build exports the switch."""
    from PIL import _imaging

    with suppress(OSError, AttributeError):
        ctypes.CDLL(_imaging.__file__).TIFFSetErrorHandler(None)
