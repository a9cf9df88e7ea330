"""Searchable PDF: the original pages, with invisible text over them."""

import logging
import shutil
import tempfile
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, ClassVar

import pikepdf

from horof_structure.languages import tagged, tagged_pages
from horof_writers.pdf import claims
from horof_writers.pdf.borrowing import borrow
from horof_writers.pdf.content import Content
from horof_writers.pdf.excerpt import keep_pages
from horof_writers.pdf.from_images import ASSUMED_DPI, place_in_pdf, write_pictures
from horof_writers.pdf.old_letters import letters_of
from horof_writers.pdf.old_text import OldText
from horof_writers.pdf.photos import strip_photos
from horof_writers.pdf.sheets import Placing
from horof_writers.pdf.text_layer import TextLayer
from horof_writers.pdf.verdict import judged
from ocr_core import Document, Input, InputError, Page, Source, UsageError

log = logging.getLogger(__name__)

# pikepdf's advice to programmers, on fields that the input already had outside its form
warnings.filterwarnings("ignore", ".* form widget annotation", module=__name__)


@dataclass(frozen=True)
class SearchablePdf:
    suffix: ClassVar[str] = ".pdf"

    text_only: bool = False  # on blank pages, for a program that lays them over its own
    dpi: float = 0.0  # of images, in place of what their files say

    def __post_init__(self) -> None:
        if self.dpi < 0:
            raise UsageError(f"pdf: dpi can't be {self.dpi:g}")

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        """The document's pages, and nothing of any other that their files have."""
        with tempfile.TemporaryDirectory() as folder, ExitStack() as files:
            result = Path(folder, "result.pdf")
            try:
                pdf = self._made(document, original, Path(folder, "pictures.pdf"), files)
                if isinstance(pdf, pikepdf.Pdf):
                    claims.mark_as_result(pdf)
                    pdf.save(result, **claims.saving_options(pdf))
            except pikepdf.PdfError as error:
                name = original.source.name
                raise InputError(f"{name}: too damaged to add text to ({error})") from error
            # qpdf turns a failed write into an error of its own, and can't write to a pipe.
            with pdf.open() if isinstance(pdf, Source) else result.open("rb") as finished:
                shutil.copyfileobj(finished, stream)

    def _made(
        self, document: Document, original: Input, scratch: Path, files: ExitStack
    ) -> pikepdf.Pdf | Source:
        if self.text_only:
            return _on_blank_pages(document, self.dpi)
        places = [place_in_pdf(original, page) for page in document.pages]
        numbers = [place[1] for place in places if place]
        if len(numbers) == len(places) and len({place[0] for place in places if place}) == 1:
            only, _ = original.locate(document.pages[0].number)
            return _with_text(document, only, numbers, files)
        return _assembled(document, original, self.dpi, scratch, files)


def _on_blank_pages(document: Document, dpi: float) -> pikepdf.Pdf:
    """OCRmyPDF takes one content stream from each, and a font by Tesseract's name for it."""
    pdf = pikepdf.new()
    layer = TextLayer(pdf, pikepdf.Name("/f-0-0"))
    for page in tagged_pages(document):
        sheet = pdf.add_blank_page()
        scale = 72 / (dpi or page.dpi or ASSUMED_DPI)
        points = (scale * max(side, 1) for side in (page.width, page.height))
        sheet.MediaBox = [0, 0, *points]
        if lines := list(page.lines):
            layer.add(Placing.of(sheet, page), lines)
        else:  # an empty stream stops Ghostscript 10.00 from making a PDF/A
            sheet.Contents = pdf.make_stream(b"q Q\n")
        sheet.contents_coalesce()
    return pdf


def _with_text(
    document: Document, original: Input, numbers: list[int], files: ExitStack
) -> pikepdf.Pdf | Source:
    """Pages of one PDF. It is itself the result if it is signed and there is nothing to change."""
    name = original.source.name
    pdf = files.enter_context(pikepdf.open(files.enter_context(original.source.open())))
    if len(pdf.pages) != len(original):
        raise pikepdf.PdfError("its list of pages is broken")
    is_whole = numbers == list(range(1, len(original) + 1))
    if not is_whole and (lost := keep_pages(pdf, numbers)):
        log.warning("%s: a PDF of some of its pages is without its %s", name, ", ".join(lost))
    if _replace_text(pdf, zip(list(pdf.pages), tagged_pages(document), strict=True), name):
        for warning in claims.drop_broken(pdf):
            log.warning("%s: in the searchable PDF, %s", name, warning)
    elif claims.is_signed(pdf):
        return original.source
    strip_photos(pdf)
    return pdf


def _assembled(
    document: Document, original: Input, dpi: float, path: Path, files: ExitStack
) -> pikepdf.Pdf:
    """A new PDF of images, and of pages from other PDFs."""
    with path.open("wb") as scratch:
        borrowed, mirrored = write_pictures(document, original, scratch, dpi)
    pdf = files.enter_context(pikepdf.open(path))
    borrow(pdf, borrowed, files)
    sheets, layer = list(pdf.pages), TextLayer(pdf)
    for index, (sheet, page) in enumerate(zip(sheets, tagged_pages(document), strict=True)):
        if index not in borrowed and (lines := list(page.lines)):
            sheet.Rotate = 0  # the result is of the stored pixels, and its text overrules EXIF
            placing = Placing.of(sheet, page, mirrored=index in mirrored)
            placing.turn_upright(lines)
            layer.add(placing, lines)
    pages = (
        (sheets[index], tagged(document.pages[index], document.recognizer)) for index in borrowed
    )
    _replace_text(pdf, pages, original.source.name, layer)
    return pdf


def _replace_text(
    pdf: pikepdf.Pdf,
    pages: Iterable[tuple[pikepdf.Page, Page]],
    name: str,
    layer: TextLayer | None = None,
) -> bool:
    """Give whether anything changed."""
    old, layer, changed = OldText(pdf), layer or TextLayer(pdf), False
    damaged = []
    for sheet, page in pages:
        if not (lines := list(page.lines)):
            continue
        placing = Placing.of(sheet, page)
        try:
            if any((content := Content.of(sheet)).all_runs()):
                verdict = judged(lines, letters_of(content, pdf), placing.to_page)
                old.remove(content, verdict.outdone)
                lines, changed = verdict.lines, changed or bool(verdict.outdone)
        except (pikepdf.PdfError, InputError, ValueError, TypeError, LookupError, AttributeError):
            damaged.append(str(page.number))
        if lines:
            layer.add(placing, lines)
            changed = True
    if damaged:
        log.warning("%s: old text is damaged, and stays (page %s)", name, ", ".join(damaged))
    return changed
