"""An engine for OCRmyPDF, chosen with `--plugin horof_bridges.ocrmypdf`."""

import logging
from argparse import ArgumentParser
from collections.abc import Set
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ocrmypdf import OcrEngine, OrientationConfidence, hookimpl
from ocrmypdf.builtin_plugins import tesseract_ocr
from ocrmypdf.exceptions import BadArgsError

import ocr_core
from horof_bridges.languages import WITH_ANY, languages, recognizer_for
from horof_bridges.orientation import Orientation
from horof_page.orient import line_direction
from ocr_core import Document, Input, Picture, Source, UsageError

log = logging.getLogger(__name__)


@hookimpl
def initialize(plugin_manager: Any) -> None:
    """The built-in engine would stop a machine that has no Tesseract."""
    plugin_manager.set_blocked(tesseract_ocr.__name__)


@hookimpl
def register_options() -> dict[str, type]:
    """OCRmyPDF reads Tesseract's options whatever the engine."""
    return {"tesseract": tesseract_ocr.TesseractOptions}


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    tesseract_ocr.TesseractOptions.add_arguments_to_parser(parser)


@hookimpl
def check_options(options: Any) -> None:
    try:
        recognizer_for(options.languages)
    except UsageError as error:
        raise BadArgsError(str(error)) from error
    if options.pdf_renderer not in ("auto", "sandwich"):
        log.warning("the renderer %s scrambles Indic text; using sandwich", options.pdf_renderer)
    options.pdf_renderer = "sandwich"


@hookimpl
def get_ocr_engine(options: Any) -> OcrEngine | None:
    return None if getattr(options, "ocr_engine", "auto") == "none" else Horof()


class Horof(OcrEngine):
    @staticmethod
    def version() -> str:
        return version("horof")

    @staticmethod
    def creator_tag(options: Any) -> str:
        return str(Horof())

    def __str__(self) -> str:
        return f"Horof {self.version()}"

    @staticmethod
    def languages(options: Any) -> Set[str]:
        return {*languages(), *WITH_ANY}

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        page = ocr_core.read(input_file, recognizer_for(options.languages)).pages[0]
        return OrientationConfidence(*Orientation.of(page))

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        picture = Input(Source.file(input_file)).page(1)
        assert isinstance(picture, Picture)
        return (line_direction(picture.pixels) + 45) % 90 - 45

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        ocr_core.write(_read(input_file, output_text, options), output_hocr, "hocr")

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        ocr_core.write(_read(input_file, output_text, options), output_pdf, "pdf:text_only=true")


def _read(image: Path, text: Path, options: Any) -> Document:
    document = ocr_core.read(image, recognizer_for(options.languages))
    for warning in document.pages[0].warnings:
        log.warning("%s", warning)
    ocr_core.write(document, text, "txt")
    return document
