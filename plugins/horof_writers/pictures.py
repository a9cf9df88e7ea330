"""Pages and their pictures as image files, in colour where the input has it."""

import io
import logging
import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import ExifTags, Image

from horof_images.pdf import ColourPages, PdfReader
from horof_images.raster import ImagePages, format_of
from horof_structure import Figure
from horof_writers.originals import at_size_of, stored_pixels
from horof_writers.png import png_of
from ocr_core import Box, Input, InputError, Page, Source
from ocr_core.kit.files import COMPANIONS, replacing

log = logging.getLogger(__name__)

LONGEST_SIDE = 1600  # px; more would only make a document heavy
FEW_GREYS = 16  # a picture with no more is a drawing, which JPEG would blur


class ImageFile(NamedTuple):
    content: bytes
    kind: str  # "png" or "jpeg"
    size: tuple[int, int]


def page_image(original: Input, page: Page) -> Image.Image:
    """In the coordinates of the result, and with none of its file's metadata."""
    opened, number = original.locate(page.number)
    head = opened.source.head()
    if PdfReader().accepts(head) and not page.error:
        return _of_pdf(ColourPages(opened.source), number, page, page.box)
    grey = Image.fromarray(at_size_of(page, stored_pixels(opened.page(number))))
    if format_of(head):
        with ImagePages(opened.source).opened(number - 1) as image:
            if image.mode in ("RGB", "CMYK", "P") and not image.has_transparency_data:
                pixels = image.convert("RGB").resize(grey.size)
                pixels.info.clear()  # Pillow would save the comment and the colour profile
                return pixels
    return grey


def _of_pdf(pages: ColourPages, number: int, page: Page, box: Box) -> Image.Image:
    return Image.fromarray(pages.part(number - 1, (page.width, page.height), box))


class Clipper:
    """Cuts pictures from their pages. One that can't be had is reported, and costs no text."""

    def __init__(self, original: Input) -> None:
        self._original = original
        self._pdf = lru_cache(maxsize=1)(ColourPages)
        self._last: tuple[int, Image.Image] | None = None

    def _part(self, page: Page, box: Box) -> Image.Image:
        opened, number = self._original.locate(page.number)
        if PdfReader().accepts(opened.source.head()):
            return _of_pdf(self._pdf(opened.source), number, page, box)
        if not self._last or self._last[0] != page.number:
            self._last = page.number, page_image(self._original, page)
        return self._last[1].crop(box)

    def cut(self, figure: Figure) -> ImageFile | None:
        page, (left, top, right, bottom) = figure.page, figure.block.box
        box = Box(max(left, 0), max(top, 0), min(right, page.width), min(bottom, page.height))
        if min(box.width, box.height) <= 0:
            return None
        try:
            picture = self._part(page, box).rotate(90 * figure.turns, expand=True)
        except (InputError, OSError) as error:
            log.warning("a picture of page %d is left out: %s", page.number, error)
            return None
        is_drawing = picture.getcolors(FEW_GREYS) is not None
        picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        if picture.mode == "RGB" and not np.ptp(np.asarray(picture), axis=2).any():
            picture = picture.convert("L")
        if is_drawing:
            return ImageFile(png_of(picture), "png", picture.size)
        picture.save(stream := io.BytesIO(), "JPEG", quality=85)
        return ImageFile(stream.getvalue(), "jpeg", picture.size)


def companion(path: Path, name: str, content: bytes) -> str:
    """Write a file that goes with the one at `path`, and give the way to it from there."""
    way = f"{path.name}{COMPANIONS}/{name}"
    with replacing(path.parent / way) as stream:
        stream.write(content)
    return way


def _is_ordinary(source: Source) -> bool:
    """Whether every program finds in it the pixels that the result refers to."""
    if (kind := format_of(source.head())) not in ("PNG", "JPEG", "TIFF"):
        return False
    with (pages := ImagePages(source)).opened(0) as image:
        is_turned = kind == "TIFF" and image.getexif().get(ExifTags.Base.Orientation, 1) != 1
        return len(pages) == 1 and not is_turned


def _way(image: Path, folder: Path) -> str | None:
    """None if it would name more than the image's own folder, or those in the current one."""
    with suppress(ValueError):  # on another drive
        way = Path(os.path.relpath(image, folder))
        named = [part for part in way.parent.parts if part != os.pardir]
        shared, here = Path(os.path.commonpath([image, folder])), Path.cwd()
        if len(named) <= 1 or (shared.is_relative_to(here) and here != here.parent):
            return way.as_posix()
    return None


def image_beside(path: Path, original: Input, page: Page) -> str:
    """The way from `path` to an image of the page: the input if it is one nearby, or a new PNG."""
    opened, _ = original.locate(page.number)
    source = opened.source
    is_file = source.path and source.path == Path(source.name) and _is_ordinary(source)
    if is_file and (way := _way(Path(source.name).resolve(), path.parent.resolve())):
        return way
    content = png_of(page_image(original, page), compress_level=3)
    return companion(path, f"page-{page.number}.png", content)
