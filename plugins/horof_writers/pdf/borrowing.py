"""Pages of other PDFs in a new one, with what their files hold that decides how they look."""

import io
import logging
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary

from horof_writers.pdf.claims import lost_in_joining
from horof_writers.pdf.excerpt import keep_pages
from horof_writers.pdf.navigation import Label, bookmarks, labels_of, set_labels
from horof_writers.pdf.photos import strip_photos
from ocr_core import Source

log = logging.getLogger(__name__)


def borrow(pdf: pikepdf.Pdf, pages: Mapping[int, tuple[Source, int]], files: ExitStack) -> None:
    """`pages` give each place in `pdf` a source, and a number there."""
    wanted: dict[Source, list[int]] = {}
    for source, number in pages.values():
        wanted.setdefault(source, []).append(number)
    lenders = {source: _excerpt(source, numbers, files) for source, numbers in wanted.items()}
    lent = {s: zip(list(each.pages), labels_of(each), strict=True) for s, each in lenders.items()}
    labels: list[Label | None] = [None] * len(pdf.pages)
    for index, (source, _) in pages.items():
        pdf.pages[index], labels[index] = next(lent[source])
    set_labels(pdf, labels)
    for number, lender in enumerate(lenders.values(), 1):
        if "/Outlines" in lender.Root:
            _add_bookmarks(pdf, lender)
        if (layers := _copied(pdf, lender, "/OCProperties")) is not None:
            _add_layers(pdf, layers)
        if (form := _copied(pdf, lender, "/AcroForm")) is not None:
            _add_form(pdf, form, number)


def _excerpt(source: Source, numbers: list[int], files: ExitStack) -> pikepdf.Pdf:
    with source.open() as stream:  # in memory, since there may be more than can be open at once
        lender = files.enter_context(pikepdf.open(io.BytesIO(stream.read())))
    if lost := keep_pages(lender, numbers) + lost_in_joining(lender):
        log.warning("%s: a joined PDF is without its %s", source.name, ", ".join(lost))
    strip_photos(lender)
    return lender


def _add_bookmarks(pdf: pikepdf.Pdf, lender: pikepdf.Pdf) -> None:
    def copied(destination: Any) -> Any:
        return pdf.copy_foreign(lender.make_indirect(destination))

    with pdf.open_outline() as outline:
        outline.root.extend(bookmarks(lender.open_outline().root, copied))


def _copied(pdf: pikepdf.Pdf, lender: pikepdf.Pdf, key: str) -> Any:
    entry = lender.Root.get(key)
    return pdf.copy_foreign(lender.make_indirect(entry)) if isinstance(entry, Dictionary) else None


def _add_layers(pdf: pikepdf.Pdf, layers: Any) -> None:
    """Without this list, a hidden layer would show."""
    if "/OCProperties" not in pdf.Root:
        shown = Dictionary(OFF=Array(), Order=Array(), AS=Array())
        pdf.Root.OCProperties = Dictionary(OCGs=Array(), D=shown)
    ours, groups, theirs = pdf.Root.OCProperties, layers.get("/OCGs", []), layers.get("/D", {})
    ours.OCGs.extend(groups)
    if theirs.get("/BaseState") == "/OFF":
        on = {group.objgen for group in theirs.get("/ON", [])}
        ours.D.OFF.extend(group for group in groups if group.objgen not in on)
    for key in "/OFF", "/Order", "/AS":
        ours.D[key].extend(theirs.get(key, []))


def _add_form(pdf: pikepdf.Pdf, form: Any, number: int) -> None:
    if "/AcroForm" not in pdf.Root:
        pdf.Root.AcroForm = Dictionary(Fields=Array(), DR=Dictionary(Font=Dictionary()))
    ours = pdf.Root.AcroForm
    taken = {str(field.get("/T")) for field in ours.Fields}
    for field in (each for each in form.get("/Fields", []) if isinstance(each, Dictionary)):
        if "/T" in field and str(field.T) in taken:  # fields of one name would share one value
            field.T = f"{field.T} ({number})"
        for key in {"/DA", "/Q"} & set(form.keys()) - set(field.keys()):
            field[key] = form[key]
        ours.Fields.append(field)
    for name, font in form.get("/DR", {}).get("/Font", {}).items():
        ours.DR.Font[name] = font
    if form.get("/NeedAppearances", False):
        ours.NeedAppearances = True
