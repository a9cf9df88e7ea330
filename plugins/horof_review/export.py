"""A document with its corrections: in any output format."""

import io
import logging
import tempfile
import zipfile
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from horof_review.corrections import corrected
from horof_review.desk import Desk
from horof_review.folder import Folder
from ocr_core import Document, Origin, Page, UsageError
from ocr_core.kit.batches import Joined
from ocr_core.kit.files import LazyPages

log = logging.getLogger(__name__)


def exported(desk: Desk, folder: Folder, format_name: str) -> tuple[Any, str]:
    """An open file and its suffix. A format with a file for each page comes as a zip."""
    writer, recognizer = desk.registry.build("writers", format_name), folder.recognizer
    if folder.unread:
        raise UsageError(f"{folder.unread} pages of {folder.name} are still to be read")
    original, order, suffix = desk.original(folder), list(folder.order), writer.suffix

    def page(index: int) -> Page:
        part, own_number = folder.locate(order[index])
        origin = Origin(part.name, own_number) if isinstance(original, Joined) else None
        own = corrected(folder.draft(order[index], recognizer=recognizer).page)
        return replace(own, number=index + 1, origin=origin)

    document = Document(LazyPages(len(order), page), folder.name, recognizer)
    _warn_of_gaps(folder, document.pages)
    result = tempfile.TemporaryFile(dir=desk.path)  # noqa: SIM115 - the response closes it
    if writer.one_page and len(order) > 1:
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
            for each in filter(lambda each: not each.error, document.pages):
                writer.write(replace(document, pages=(each,)), stream := io.BytesIO(), original)
                archive.writestr(f"{each.number:04}{suffix}", stream.getvalue())
        suffix += ".zip"
    else:
        writer.write(document, result, original)
    result.seek(0)
    return result, suffix


def _warn_of_gaps(folder: Folder, pages: Iterable[Page]) -> None:
    unread = []
    for page in pages:
        if page.error:
            log.warning("page %d could not be read: %s", page.number, page.error)
        elif page.unread or (page.warnings and not page.blocks):
            unread.append(str(page.number))
    if unread:
        log.warning("pages with text that was not read: %s", ", ".join(unread))
    if outdated := len(folder.readings().outdated.intersection(folder.order)):
        log.warning("pages that are still to be read again, and have their old text: %d", outdated)
    if folder.conflicts:
        log.warning(
            "corrections that wait for your choice, and are left out: %d", len(folder.conflicts)
        )
