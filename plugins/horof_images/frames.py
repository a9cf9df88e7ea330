"""Which of the images in a GIF, PNG, WebP, HEIC or JPEG file are pages."""

import logging
import multiprocessing
import re
from contextlib import suppress
from functools import cache
from typing import Any, BinaryIO

from ocr_core.limits import check_pages

log = logging.getLogger(__name__)

# How phones mark a JPEG's map of brightness or depth
_MAP = re.compile(rb"hdrgm|GainMap|AuxiliaryImageType|iso:ts:21496|depthmap", re.I)
_OTHER_VIEWS = ("Disparity", "Multi-Angle")


def page_frames(image: Any) -> list[int]:
    """Of any format but JPEG. A HEIC opens at its primary image, which stays the first page."""
    first, count = image.tell(), getattr(image, "n_frames", 1)
    check_pages(count)
    return [first, *(frame for frame in range(count) if frame != first)]


def jpeg_page_frames(image: Any, stream: BinaryIO, name: str) -> list[int]:
    """Cameras append previews, maps and other views of one scene, in the Multi-Picture Format."""
    if "mp" not in image.info:
        return [0]
    pages = [0]
    others: list[int] = []
    with suppress(SyntaxError, ValueError, TypeError, LookupError, OSError):
        # Editors keep the index of images that they have dropped.
        pictures = multi_picture(stream)
        for frame, entry in list(enumerate(pictures.mpinfo[0xB002]))[1:]:
            kind = entry["Attribute"]["MPType"]
            pictures.seek(frame)
            if "Thumbnail" in kind or any(_MAP.search(data) for _, data in pictures.applist):
                continue
            is_small = 2 * pictures.width * pictures.height < image.width * image.height
            is_view = any(view in kind for view in _OTHER_VIEWS)
            (others if is_small or is_view else pages).append(frame)
    if others and not multiprocessing.parent_process():  # each worker opens the file again
        _name_once(name, ", ".join(str(frame + 1) for frame in others))
    return pages


def multi_picture(stream: BinaryIO) -> Any:
    from PIL.MpoImagePlugin import MpoImageFile

    return MpoImageFile(stream)


@cache
def _name_once(name: str, numbers: str) -> None:
    log.warning("%s: image %s of it is a preview or another view, and is not read", name, numbers)
