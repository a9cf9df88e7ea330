"""PDFs, read from their pixels: a text layer is often junk from a legacy font."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

import cv2
import numpy as np

from ocr_core import Array, InputError, Picture, Source
from ocr_core.lazy import LazyPages
from ocr_core.limits import MAX_PIXELS, check_pixels

POINTS_PER_INCH = 72
DRAWN_DPI = 300  # for pages that aren't scans
SCAN_SHARE = 0.25  # of the page, that a scan's images cover
PAGES_PER_OPENING = 40  # pdfium keeps all that it has parsed until the file is closed


class PdfReader:
    def accepts(self, head: bytes) -> bool:
        return b"%PDF-" in head[:1024]

    def open(self, source: Source) -> Sequence[Picture]:
        book = _Book(source)
        return LazyPages(book.length, book.picture)


@contextmanager
def _parsing() -> Iterator[None]:
    import pypdfium2 as pdfium

    try:
        yield
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(
                "the PDF is protected by a password; save a copy without it"
            ) from error
        raise InputError("the PDF is truncated or damaged") from error


class _Book:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._open()
        self.length = len(self._pdf)

    def _open(self) -> None:
        import pypdfium2 as pdfium

        with _parsing():
            self._pdf = pdfium.PdfDocument(self._source.open(), autoclose=True)
        self._rendered = 0

    def picture(self, index: int) -> Picture:
        if self._rendered >= PAGES_PER_OPENING:
            self._pdf.close()
            self._open()
        self._rendered += 1
        with _parsing():
            page = self._pdf[index]
            try:
                return _rendered(page)
            finally:
                page.close()


def in_colour(source: Source, index: int, size: tuple[int, int]) -> Array:
    """RGB, at the size that the page was read at."""
    import pypdfium2 as pdfium

    with _parsing(), closing(pdfium.PdfDocument(source.open(), autoclose=True)) as pdf:
        page = pdf[index]
        bitmap = page.render(size[0] / page.get_width() * (1 - 1e-5), rev_byteorder=True)
        return cv2.resize(np.array(bitmap.to_numpy())[..., :3], size)


def _rendered(page: Any) -> Picture:
    """The page as a viewer shows it, rotation included."""
    width, height = page.get_size()
    scale = _scan_scale(page, width * height)
    if not scale:
        scale = min(DRAWN_DPI / POINTS_PER_INCH, math.sqrt(MAX_PIXELS / 4 / max(width * height, 1)))
    check_pixels(width * scale, height * scale)
    # pdfium rounds the size up, and one pixel too many would resample the whole scan.
    bitmap = page.render(scale * (1 - 1e-5), grayscale=True)
    pixels = np.array(bitmap.to_numpy()).reshape(bitmap.height, bitmap.width)
    return Picture(pixels, dpi=round(scale * POINTS_PER_INCH, 2))


def _scan_scale(page: Any, area: float) -> float:
    """Pixels to the point of the sharpest large image, or 0 if images cover little of the page."""
    import pypdfium2.raw as raw

    images = []
    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        columns, rows = image.get_px_size()
        check_pixels(max(columns, 1), max(rows, 1))
        matrix, container = image.get_matrix(), image.container
        while container is not None:
            matrix, container = matrix.multiply(container.get_matrix()), container.container
        across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
        if across * down:
            images.append((across * down, max(columns / across, rows / down)))
    if sum(size for size, _ in images) < SCAN_SHARE * area:
        return 0.0
    scale = max(scale for size, scale in images if size >= max(images)[0] / 4)
    # Text that is drawn over a coarse background needs more than the background's resolution.
    drawn = (
        raw.FPDFTextObj_GetTextRenderMode(t) for t in page.get_objects([raw.FPDF_PAGEOBJ_TEXT])
    )
    visible = sum(mode != raw.FPDF_TEXTRENDERMODE_INVISIBLE for mode in drawn)
    return 0.0 if visible > 5 and scale < DRAWN_DPI / POINTS_PER_INCH / 2 else scale
