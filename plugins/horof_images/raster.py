"""Image files, decoded by Pillow."""

import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from PIL import Image, UnidentifiedImageError

from ocr_core import InputError, Picture, Source
from ocr_core.lazy import LazyPages
from ocr_core.limits import check_pages, check_pixels
from ocr_core.pixels import picture_of

_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM....\0\0\0\0",
    "WEBP": rb"RIFF....WEBP",
    "JPEG2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "GIF": rb"GIF8[79]a",
    "PPM": rb"P[1-6]\s+[#\d]",
    "HEIF": rb"....ftyp(?:hei[cxms]|hev[cx]|m[is]f1)",
}
NEW_SUBFILE_TYPE, THUMBNAIL = 254, 1


def format_of(head: bytes) -> str | None:
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, head, re.S)), None)


class RasterReader:
    def accepts(self, head: bytes) -> bool:
        return format_of(head) is not None

    def open(self, source: Source) -> Sequence[Picture]:
        with _decoding():
            image = open_image(source)
            frames = page_frames(image)
        return LazyPages(len(frames), partial(_picture, source, [image], frames))


def open_image(source: Source) -> Image.Image:
    kind = format_of(source.head())
    if kind == "HEIF":
        import pi_heif

        pi_heif.register_heif_opener(decode_threads=1)
    Image.MAX_IMAGE_PIXELS, usual = None, Image.MAX_IMAGE_PIXELS  # Horof has its own limit
    try:
        return Image.open(source.path or source.open(), formats=[kind] if kind else None)
    finally:
        Image.MAX_IMAGE_PIXELS = usual


def page_frames(image: Image.Image) -> list[int]:
    """Only a TIFF's frames are pages; other formats keep previews and depth maps in theirs."""
    if image.format != "TIFF":
        return [image.tell()]
    frames: list[int] = []
    frame = 0
    while True:
        try:
            image.seek(frame)
        except EOFError:
            return frames or [0]
        except Exception:
            # A damaged page keeps its place. Later ones are found only if its link is whole.
            frames.append(frame)
            if len(getattr(image, "_frame_pos", ())) <= frame or image.tell() != frame:
                return frames
        else:
            if not int(image.getexif().get(NEW_SUBFILE_TYPE, 0)) & THUMBNAIL:
                frames.append(frame)
        check_pages(frame := frame + 1)


def _picture(source: Source, images: list[Image.Image], frames: list[int], index: int) -> Picture:
    with _decoding():
        image = images.pop() if images else open_image(source)
        if image.format == "TIFF":
            image.seek(frames[index])
        check_pixels(*image.size)
        if image.format in ("JPEG", "MPO") and image.mode == "RGB":
            image.draft("L", None)
        with _quiet_libtiff(image.format == "TIFF"):
            picture = picture_of(image)
        if len(frames) > 1:  # opening again would walk through all the earlier pages
            images.append(image)
        return picture


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except UnidentifiedImageError as error:
        raise InputError("the image is truncated or damaged") from error
    except Exception as error:  # decoders raise all kinds for damaged files
        reason = " ".join(str(error).split())
        raise InputError(f"the image is truncated or damaged ({reason})") from error


@contextmanager
def _quiet_libtiff(needed: bool) -> Iterator[None]:
    """It prints its complaints straight to standard error."""
    if not needed:
        yield
        return
    sys.stderr.flush()
    saved, null = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, 2)
    try:
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(null)
