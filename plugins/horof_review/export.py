"""A document with its corrections: in any output format, or as data to train on."""

import io
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from horof_review.corrections import corrected, is_checked
from horof_review.desk import Desk
from horof_review.folder import Folder
from horof_review.pictures import line_png
from horof_writers.originals import at_size_of
from ocr_core import Document, Page, UsageError
from ocr_core.books.joined import Joined
from ocr_core.books.outputs import is_one_page
from ocr_core.document import Origin
from ocr_core.files import replacing
from ocr_core.lazy import LazyPages


def exported(desk: Desk, folder: Folder, format_name: str) -> tuple[Any, str]:
    """An open file and its suffix. A format with a file for each page comes as a zip."""
    writer, readings = desk.registry.build("writers", format_name), folder.readings()
    if unread := folder.length - len(readings.numbers):
        raise UsageError(f"{unread} pages of {folder.name} are still to be read")
    original, order, suffix = desk.original(folder), list(folder.order), writer.suffix

    def page(index: int) -> Page:
        part, own_number = folder.locate(order[index])
        origin = Origin(part.name, own_number) if isinstance(original, Joined) else None
        own = corrected(readings.draft(order[index]).page)
        return replace(own, number=index + 1, origin=origin)

    document = Document(LazyPages(len(order), page), folder.name, folder.recognizer)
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


def write_training_lines(
    desk: Desk, folder: Folder, target: Path | None = None
) -> tuple[Path, int]:
    """NAME.png + NAME.gt.txt for each line that a person corrected or confirmed."""
    target, written = target or desk.path / "training", set()
    for name, picture, text in _checked_lines(desk, folder):
        for suffix, content in (".png", picture), (".gt.txt", f"{text}\n".encode()):
            written.add(path := target / f"{folder.path.name}-{name}{suffix}")
            with replacing(path) as stream:
                stream.write(content)
    for stale in set(target.glob(f"{folder.path.name}-*")) - written:
        stale.unlink()
    return target.resolve(), len(written) // 2


def _checked_lines(desk: Desk, folder: Folder) -> Iterator[tuple[str, bytes, str]]:
    readings = folder.readings()
    for number in sorted(readings.touched):
        draft = readings.draft(number)
        for index, line in draft.corrections.items():
            if is_checked(line) and line.correction:
                pixels = at_size_of(draft.page, desk.pixels(folder, number))
                yield f"{number:04}-{index:03}", line_png(pixels, line), line.correction
