"""PDFs, read from their pixels: a text layer is often junk from a legacy font."""

import weakref
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

import cv2
import numpy as np

from horof_images.pdf_resolution import POINTS_PER_INCH, Declarations, scale_for
from ocr_core import Array, Box, InputError, Picture, Source
from ocr_core.cores import fork_safe_lock
from ocr_core.kit.files import LazyPages
from ocr_core.limits import check_pixels

__all__ = ["ColourPages", "PdfReader", "using_pdfium"]

PAGES_PER_OPENING = 40  # pdfium keeps all that it has parsed until the file is closed

_PDFIUM = fork_safe_lock()


class PdfReader:
    def accepts(self, head: bytes) -> bool:
        return b"%PDF-" in head[:1024]

    def open(self, source: Source) -> Sequence[Picture]:
        book = _Book(source)
        return LazyPages(book.length, book.picture)


@contextmanager
def using_pdfium() -> Iterator[Any]:
    """Only one thread at a time may call it, even to close something or for another file."""
    import pypdfium2 as pdfium

    try:
        with _PDFIUM:
            yield pdfium
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(
                "the PDF is protected by a password; save a copy without it"
            ) from error
        raise InputError("the PDF is truncated or damaged") from error


class _Book:
    def __init__(self, source: Source) -> None:
        self._source, self._declarations = source, Declarations(source)
        self._open()

    def _open(self) -> None:
        with using_pdfium() as pdfium:
            self._pdf = pdfium.PdfDocument(self._source.open(), autoclose=True)
            self._close = weakref.finalize(self, _close, self._pdf)
            self._pdf.init_forms()
            if self._pdf.formenv:
                pdfium.raw.FPDF_RemoveFormFieldHighlight(self._pdf.formenv)
            self.length, self._rendered = len(self._pdf), 0

    @contextmanager
    def page(self, index: int) -> Iterator[Any]:
        with using_pdfium():
            if self._rendered >= PAGES_PER_OPENING:
                self._close()
                self._open()
            self._rendered += 1
            with closing(self._pdf[index]) as page:
                yield page

    def picture(self, index: int) -> Picture:
        """The page as a viewer shows it, with its rotation and its form's fields."""
        with self.page(index) as page:
            declared = self._declarations.of_page(index)
            scale = scale_for(page, declared)
            check_pixels(*(side * scale for side in page.get_size()))
            pixels = _rendered(page, scale, grayscale=True)[..., 0]
        return Picture(pixels, dpi=round(scale * POINTS_PER_INCH / declared.unit, 2))


def _close(pdf: Any) -> None:
    with _PDFIUM:
        pdf.close()


def _rendered(page: Any, scale: float, **options: Any) -> Array:
    # pdfium rounds the size up, and one pixel too many would resample the whole scan.
    with closing(page.render(scale * (1 - 1e-5), **options)) as bitmap:
        return np.array(bitmap.to_numpy()).reshape(bitmap.height, bitmap.width, -1)


class ColourPages:
    def __init__(self, source: Source) -> None:
        self._book = _Book(source)

    def part(self, index: int, size: tuple[int, int], box: Box) -> Array:
        """RGB, of a page that was read at this size. A small part is quick."""
        with self._book.page(index) as page:
            scale = size[0] / page.get_width()
            margins = box.left, size[1] - box.bottom, size[0] - box.right, box.top
            crop = tuple(max(each - 0.5, 0) / scale for each in margins)  # it rounds them up
            pixels = _rendered(page, scale, rev_byteorder=True, crop=crop)
        return cv2.resize(pixels[..., :3], (box.width, box.height))
