"""A document with its corrections: in any output format, or as data to train on."""

import io
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from horof_review.corrections import corrected
from horof_review.desk import Desk
from horof_review.folder import Folder
from horof_review.pictures import line_png
from horof_writers.originals import at_size_of
from ocr_core import Document, Page, UsageError
from ocr_core.books.outputs import is_one_page
from ocr_core.files import replacing
from ocr_core.lazy import LazyPages


def exported(desk: Desk, folder: Folder, format_name: str) -> tuple[Any, str]:
    """An open file and its suffix. A format with a file for each page comes as a zip."""
    writer, recognizer = desk.registry.build("writers", format_name), folder.recognizer
    if unread := folder.length - len(folder.read_pages(recognizer)):
        raise UsageError(f"{unread} pages of {folder.name} are still to be read")

    def page(index: int) -> Page:
        return corrected(
            folder.page(recognizer, index + 1), folder.corrections(recognizer, index + 1)
        )

    document = Document(LazyPages(folder.length, page), folder.name, recognizer)
    original, suffix = desk.original(folder), writer.suffix
    result = tempfile.TemporaryFile(dir=desk.path)  # noqa: SIM115 - the response closes it
    if is_one_page(writer) and folder.length > 1:
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
            for each in filter(lambda each: not each.error, document.pages):
                writer.write(replace(document, pages=(each,)), stream := io.BytesIO(), original)
                archive.writestr(f"{each.number:04}{suffix}", stream.getvalue())
        suffix += ".zip"
    else:
        writer.write(document, result, original)
    result.seek(0)
    return result, suffix


def write_training_lines(desk: Desk, folder: Folder) -> tuple[Path, int]:
    """NAME.png + NAME.gt.txt for each line that a person corrected or confirmed."""
    target, recognizer, written = desk.path / "training", folder.recognizer, set()
    for number in sorted(folder.read_pages(recognizer)):
        texts = {
            i: text for i, text in folder.corrections(recognizer, number).items() if text.strip()
        }
        lines = list((page := folder.page(recognizer, number)).lines) if texts else []
        for index, text in texts.items():
            picture = line_png(at_size_of(page, desk.pixels(folder, number)), lines[index])
            for suffix, content in (".png", picture), (".gt.txt", f"{text}\n".encode()):
                written.add(path := target / f"{folder.path.name}-{number:04}-{index:03}{suffix}")
                with replacing(path) as stream:
                    stream.write(content)
    for stale in set(target.glob(f"{folder.path.name}-*")) - written:
        stale.unlink()
    return target.resolve(), len(written) // 2
