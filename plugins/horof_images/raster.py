"""Image files, decoded by Pillow."""

import pkgutil
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any

from PIL import Image

from horof_images import frames, tiff
from ocr_core import InputError, Picture, Source
from ocr_core.cores import fork_safe_lock
from ocr_core.kit.files import LazyPages
from ocr_core.kit.images import picture_of
from ocr_core.limits import check_pixels

__all__ = ["ImagePages", "format_of"]

# How each format begins, and Pillow's name for it
_FORMATS = {
    "PNG": (rb"\x89PNG", "Png"),
    "JPEG": (rb"\xff\xd8\xff", "Jpeg"),
    "TIFF": (rb"II[*+]\0|MM\0[*+]", "Tiff"),
    "BMP": (rb"BM....\0\0\0\0", "Bmp"),
    "WEBP": (rb"RIFF....WEBP", "WebP"),
    "JPEG2000": (rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51", "Jpeg2K"),
    "GIF": (rb"GIF8[79]a", "Gif"),
    "PPM": (rb"P[1-6]\s+[#\d]", "Ppm"),
    "HEIF": (rb"....ftyp(?:hei[cxms]|hev[cx]|m[is]f1)", ""),
}
_FILTERING = fork_safe_lock()  # all threads share the filters of warnings


def format_of(head: bytes) -> str | None:
    return next((name for name, (mark, _) in _FORMATS.items() if re.match(mark, head, re.S)), None)


class RasterReader:
    def accepts(self, head: bytes) -> bool:
        return format_of(head) is not None

    def open(self, source: Source) -> Sequence[Picture]:
        pages = ImagePages(source)
        if len(pages) == 1:
            with pages.opened(0):  # so that a damaged header is found before the run
                pass
        return LazyPages(len(pages), partial(_picture, pages))


class ImagePages:
    """The pages of an image file: a TIFF's directories, or another format's frames."""

    def __init__(self, source: Source) -> None:
        self._source, self._format = source, format_of(source.head())
        with _decoding(), source.open() as stream:
            if self._format == "TIFF":
                self._places = tiff.page_directories(stream)
                return
            image = _decoder(self._format or "")(stream)
            check_pixels(*image.size)
            if self._format == "JPEG":
                self._places = frames.jpeg_page_frames(image, stream, source.name)
            else:
                self._places = frames.page_frames(image)

    def __len__(self) -> int:
        return len(self._places)

    @contextmanager
    def opened(self, index: int) -> Iterator[Image.Image]:
        """From a stream: given a path, Pillow maps a turned TIFF into memory, and scrambles it."""
        place = self._places[index]
        with self._source.open() as stream, _decoding():
            if self._format == "TIFF":
                image = _decoder("TIFF")(tiff.StartingAt(stream, place))
            elif self._format == "JPEG" and place:
                image = frames.multi_picture(stream)
            else:
                image = _decoder(self._format or "")(stream)
            if self._format != "TIFF" and len(self) > 1:
                image.seek(place)
            check_pixels(*image.size)
            yield image


def _decoder(name: str) -> Any:
    """The format's own class, since `Image.open` has a lower limit on pixels than Horof."""
    if own := _FORMATS[name][1]:
        return pkgutil.resolve_name(f"PIL.{own}ImagePlugin:{own}ImageFile")
    for package in "pi_heif", "pillow_heif":
        with suppress(ImportError):
            (heif := import_module(package)).options.DECODE_THREADS = 1
            return heif.HeifImageFile
    raise InputError("HEIC needs a decoder: pip install pillow-heif, or save the photo as JPEG")


def _picture(pages: ImagePages, index: int) -> Picture:
    with pages.opened(index) as image:
        if image.format == "JPEG" and image.mode == "RGB":
            image.draft("L", None)
        return picture_of(image)


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with _FILTERING, warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # decoders raise all kinds for damaged files
        reason = " ".join(str(error).split())
        raise InputError(f"the image is truncated or damaged ({reason})") from error
