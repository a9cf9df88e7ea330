"""Searchable PDF: the original pages, with invisible text over them."""

import shutil
import tempfile
from pathlib import Path
from typing import BinaryIO

import pikepdf

from horof_images.pdf import PdfReader
from horof_writers.pdf.from_images import write_pictures
from horof_writers.pdf.old_text import OldText
from horof_writers.pdf.text_layer import TextLayer
from ocr_core import Document, Input, InputError


class SearchablePdf:
    suffix = ".pdf"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        """A PDF keeps all its pages, whichever were read; images keep those that were."""
        source = original.source
        with tempfile.TemporaryDirectory() as folder:
            is_pdf = PdfReader().accepts(source.head())
            if not is_pdf:
                with (pictures := Path(folder, "pictures.pdf")).open("wb") as scratch:
                    write_pictures(document, original, scratch)
            try:
                with source.open() if is_pdf else pictures.open("rb") as opened:
                    _add_text(
                        pikepdf.open(opened), document, is_pdf, result := Path(folder, "result.pdf")
                    )
            except pikepdf.PdfError as error:
                raise InputError(f"{source.name}: too damaged to add text to ({error})") from error
            # qpdf turns a failed write into an error of its own, and can't write to a pipe.
            with result.open("rb") as finished:
                shutil.copyfileobj(finished, stream)


def _add_text(pdf: pikepdf.Pdf, document: Document, is_pdf: bool, path: Path) -> None:
    with pdf:
        old, new, sheets = OldText(pdf), TextLayer(pdf, turn_upright=not is_pdf), list(pdf.pages)
        for index, page in enumerate(document.pages):
            if not page.error:
                sheet = sheets[page.number - 1 if is_pdf else index]
                old.remove(sheet)
                new.add(sheet, page)
        pdf.save(
            path,
            stream_decode_level=pikepdf.StreamDecodeLevel.none,
            object_stream_mode=pikepdf.ObjectStreamMode.generate,
            deterministic_id=not pdf.is_encrypted,
        )
