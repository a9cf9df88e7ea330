"""Searchable PDF: the original pages, with invisible text over them."""

import io
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, ClassVar

import pikepdf

from horof_writers.pdf.from_images import ASSUMED_DPI, is_pdf, write_pictures
from horof_writers.pdf.old_text import OldText
from horof_writers.pdf.text_layer import TextLayer
from ocr_core import Document, Input, InputError, Page, Source


@dataclass(frozen=True)
class SearchablePdf:
    suffix: ClassVar[str] = ".pdf"

    text_only: bool = False  # on blank pages, for a program that lays them over its own

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        """One PDF keeps all its pages, whichever were read; other inputs keep those that were."""
        with tempfile.TemporaryDirectory() as folder, ExitStack() as files:
            try:
                if self.text_only:
                    pdf = _on_blank_pages(document)
                elif is_pdf(original):
                    pdf = files.enter_context(_opened(original.source, files))
                    sheets = list(pdf.pages)
                    pairs = ((sheets[page.number - 1], page, False) for page in document.pages)
                    _add_text(pdf, pairs)
                else:
                    pdf = _assembled(document, original, Path(folder, "pictures.pdf"), files)
                pdf.save(
                    result := Path(folder, "result.pdf"),
                    stream_decode_level=pikepdf.StreamDecodeLevel.none,
                    object_stream_mode=pikepdf.ObjectStreamMode.generate,
                    deterministic_id=not pdf.is_encrypted,
                )
            except pikepdf.PdfError as error:
                name = original.source.name
                raise InputError(f"{name}: too damaged to add text to ({error})") from error
            # qpdf turns a failed write into an error of its own, and can't write to a pipe.
            with result.open("rb") as finished:
                shutil.copyfileobj(finished, stream)


def _opened(source: Source, files: ExitStack) -> pikepdf.Pdf:
    return pikepdf.open(files.enter_context(source.open()))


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
        layer.add(sheet, page)
        sheet.contents_coalesce()
    return pdf


def _assembled(document: Document, original: Input, path: Path, files: ExitStack) -> pikepdf.Pdf:
    """A new PDF of images, and of pages from other PDFs."""
    with path.open("wb") as scratch:
        borrowed = write_pictures(document, original, scratch)
    pdf = files.enter_context(pikepdf.open(path))
    lenders: dict[Source, pikepdf.Pdf] = {}
    for index, (source, number) in borrowed.items():
        if source not in lenders:  # in memory, since there may be more than can be open at once
            with source.open() as stream:
                lenders[source] = files.enter_context(pikepdf.open(io.BytesIO(stream.read())))
        pdf.pages[index] = lenders[source].pages[number - 1]
    pairs = enumerate(zip(list(pdf.pages), document.pages, strict=True))
    _add_text(pdf, ((sheet, page, index not in borrowed) for index, (sheet, page) in pairs))
    return pdf


def _add_text(pdf: pikepdf.Pdf, pages: Iterable[tuple[pikepdf.Page, Page, bool]]) -> None:
    """Each sheet comes with its result, and whether to turn it upright."""
    old, new = OldText(pdf), TextLayer(pdf)
    for sheet, page, turn_upright in pages:
        if not page.error:
            old.remove(sheet)
            new.add(sheet, page, turn_upright=turn_upright)
