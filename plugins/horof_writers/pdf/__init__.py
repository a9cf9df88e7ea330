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

from horof_writers.pdf import claims
from horof_writers.pdf.borrowing import borrow
from horof_writers.pdf.content import Content
from horof_writers.pdf.from_images import ASSUMED_DPI, is_pdf, write_pictures
from horof_writers.pdf.old_letters import letters_of
from horof_writers.pdf.old_text import OldText
from horof_writers.pdf.sheets import Placing
from horof_writers.pdf.text_layer import TextLayer
from horof_writers.pdf.verdict import judged
from ocr_core import Document, Input, InputError, Page

log = logging.getLogger(__name__)

# pikepdf's advice to programmers, on fields that the input already had outside its form
warnings.filterwarnings("ignore", ".* form widget annotation", module=__name__)


@dataclass(frozen=True)
class SearchablePdf:
    suffix: ClassVar[str] = ".pdf"

    text_only: bool = False  # on blank pages, for a program that lays them over its own

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        """One PDF keeps all its pages, whichever were read; other inputs keep those that were."""
        with tempfile.TemporaryDirectory() as folder, ExitStack() as files:
            result = Path(folder, "result.pdf")
            try:
                if self.text_only:
                    pdf: pikepdf.Pdf | None = _on_blank_pages(document)
                elif is_pdf(original):
                    pdf = _with_text(document, original, files)
                else:
                    pdf = _assembled(document, original, Path(folder, "pictures.pdf"), files)
                if pdf is not None:
                    claims.mark_as_result(pdf)
                    pdf.save(result, **claims.saving_options(pdf))
            except pikepdf.PdfError as error:
                name = original.source.name
                raise InputError(f"{name}: too damaged to add text to ({error})") from error
            # qpdf turns a failed write into an error of its own, and can't write to a pipe.
            with original.source.open() if pdf is None else result.open("rb") as finished:
                shutil.copyfileobj(finished, stream)


def _on_blank_pages(document: Document) -> pikepdf.Pdf:
    """OCRmyPDF takes one content stream from each, and a font by Tesseract's name for it."""
    pdf = pikepdf.new()
    layer = TextLayer(pdf, pikepdf.Name("/f-0-0"))
    for page in document.pages:
        sheet = pdf.add_blank_page()
        points = (
            72 * max(side, 1) / (page.dpi or ASSUMED_DPI) for side in (page.width, page.height)
        )
        sheet.MediaBox = [0, 0, *points]
        if lines := list(page.lines):
            layer.add(Placing.of(sheet, page), lines)
        sheet.contents_coalesce()
    return pdf


def _with_text(document: Document, original: Input, files: ExitStack) -> pikepdf.Pdf | None:
    """None if it is signed and there is nothing to add: any change would break the signature."""
    pdf = files.enter_context(pikepdf.open(files.enter_context(original.source.open())))
    sheets = list(pdf.pages)
    if len(sheets) != len(original):
        raise pikepdf.PdfError("its list of pages is broken")
    pages = ((sheets[page.number - 1], page) for page in document.pages)
    if not _replace_text(pdf, pages, original.source.name):
        return None if claims.is_signed(pdf) else pdf
    for warning in claims.drop_broken(pdf):
        log.warning("%s: in the searchable PDF, %s", original.source.name, warning)
    return pdf


def _assembled(document: Document, original: Input, path: Path, files: ExitStack) -> pikepdf.Pdf:
    """A new PDF of images, and of pages from other PDFs."""
    with path.open("wb") as scratch:
        borrowed, mirrored = write_pictures(document, original, scratch)
    pdf = files.enter_context(pikepdf.open(path))
    borrow(pdf, borrowed, files)
    sheets, layer = list(pdf.pages), TextLayer(pdf)
    for index, (sheet, page) in enumerate(zip(sheets, document.pages, strict=True)):
        if index not in borrowed and (lines := list(page.lines)):
            sheet.Rotate = 0  # the result is of the stored pixels, and its text overrules EXIF
            placing = Placing.of(sheet, page, mirrored=index in mirrored)
            placing.turn_upright(lines)
            layer.add(placing, lines)
    pages = ((sheets[index], document.pages[index]) for index in borrowed)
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
            log.warning("%s, page %d: its old text is damaged, and stays", name, page.number)
        if lines:
            layer.add(placing, lines)
            changed = True
    return changed
