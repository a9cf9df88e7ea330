"""An engine for OCRmyPDF, chosen with `--plugin horof_bridges.ocrmypdf`."""

import logging
import threading
from argparse import ArgumentParser
from collections.abc import Set
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ocrmypdf import OcrEngine, OrientationConfidence, hookimpl
from ocrmypdf.builtin_plugins import tesseract_ocr
from ocrmypdf.exceptions import BadArgsError, SubprocessOutputError
from PIL import Image

from horof_bridges.languages import WITH_ANY, languages, recognizer_for
from horof_bridges.modes import check_mode
from horof_bridges.request import AUTOMATIC, NEURAL_ENGINES, ORIENTATION_ONLY
from horof_bridges.worker import Worker
from horof_page.clean.orient import line_direction
from ocr_core import HorofError, Input, InputError, Picture, Source
from ocr_core.kit.commands import load_pipeline
from ocr_core.limits import check_pixels

log = logging.getLogger(__name__)

_own = threading.local()  # each of OCRmyPDF's threads has a worker, which ends with it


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
    given = options.tesseract
    refused = {
        "--user-patterns": given.user_patterns,
        "--tesseract-config": given.config,
        "--tesseract-thresholding": given.thresholding,
        f"--tesseract-oem {given.oem}": given.oem not in (None, *NEURAL_ENGINES),
        "--tesseract-pagesegmode 0": given.pagesegmode == ORIENTATION_ONLY,
    }
    if flags := [flag for flag in refused if refused[flag]]:
        raise BadArgsError(f"Horof doesn't support {', '.join(flags)}")
    try:
        recognizer = recognizer_for(options.languages)
        check_mode(given.pagesegmode or AUTOMATIC)
        if given.user_words:  # so that a bad list is refused before any page is read
            load_pipeline(recognizer, Path(given.user_words))
    except HorofError as error:
        raise BadArgsError(str(error).replace("--psm", "--tesseract-pagesegmode")) from error
    if options.pdf_renderer not in ("auto", "sandwich"):
        log.warning("the renderer %s scrambles Indic text; using sandwich", options.pdf_renderer)
    options.pdf_renderer = "sandwich"


@hookimpl
def filter_ocr_image(page: Any, image: Image.Image) -> Any:
    """For --tesseract-downsample-above."""
    return tesseract_ocr.filter_ocr_image(page, image)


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
        limit, base = options.tesseract.non_ocr_timeout, input_file.with_suffix(".horof")
        if not _run(input_file, base, options, limit, "--psm", str(ORIENTATION_ONLY)):
            return OrientationConfidence(0, 0)
        report = Path(f"{base}.osd").read_text(encoding="utf-8")
        facts = dict(line.split(": ") for line in report.splitlines())
        degrees, confidence = facts["Orientation in degrees"], facts["Orientation confidence"]
        return OrientationConfidence(int(degrees), float(confidence))

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        if not options.tesseract.non_ocr_timeout or not _fits(input_file):
            return 0
        picture = Input(Source.file(input_file)).page(1)
        assert isinstance(picture, Picture)
        return (line_direction(picture.pixels) + 45) % 90 - 45

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        _read(input_file, output_hocr, output_text, options, "hocr")

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        _read(input_file, output_pdf, output_text, options, "pdf", "-c", "textonly_pdf=1")


def _read(image: Path, result: Path, text: Path, options: Any, kind: str, *flags: str) -> None:
    given, base = options.tesseract, result.with_suffix(".horof")
    with Image.open(image) as opened:  # even a resolution that Horof would doubt sizes the page
        dpi, _ = opened.info.get("dpi", (0, 0))
    flags += "--psm", str(given.pagesegmode or AUTOMATIC), "--dpi", str(dpi)
    flags += ("--user-words", str(given.user_words)) if given.user_words else ()
    if not _run(image, base, options, given.timeout, *flags, kind, "txt"):
        result.write_bytes(b"")  # OCRmyPDF's signs of a page that was skipped
        text.write_text("[skipped page]", encoding="utf-8")
    else:
        Path(f"{base}.{kind}").replace(result)
        Path(f"{base}.txt").replace(text)


def _run(image: Path, base: Path, options: Any, seconds: float, *flags: str) -> bool:
    """Run horof-tesseract, and give whether it finished."""
    if not seconds or not _fits(image):
        return False
    if not (hasattr(_own, "worker") and _own.worker.is_alive):
        _own.worker = Worker()
    arguments = [str(image), str(base), "-l", "+".join(options.languages), *flags]
    try:
        for warning in _own.worker.run(arguments, seconds):
            log.warning("%s", warning.replace(f"{image}: ", ""))
    except TimeoutError:
        log.warning("the page is skipped: it wasn't read within the timeout of %g s", seconds)
        return False
    except HorofError as error:
        raise SubprocessOutputError(str(error)) from error
    return True


def _fits(image: Path) -> bool:
    with Image.open(image) as opened:
        try:
            check_pixels(*opened.size)
        except InputError as error:
            log.warning("the page is skipped: %s; try --tesseract-downsample-above", error)
            return False
    return True
