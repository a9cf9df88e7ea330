"""Pages of other PDFs in a new one, with what their files hold that decides how they look."""

import io
import logging
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary

from horof_writers.pdf.claims import lost_in_joining
from ocr_core import Source

log = logging.getLogger(__name__)


def borrow(pdf: pikepdf.Pdf, pages: Mapping[int, tuple[Source, int]], files: ExitStack) -> None:
    """`pages` give each place in `pdf` a source, and a number there."""
    lenders: dict[Source, pikepdf.Pdf] = {}
    for index, (source, number) in pages.items():
        if source not in lenders:  # in memory, since there may be more than can be open at once
            with source.open() as stream:
                lenders[source] = files.enter_context(pikepdf.open(io.BytesIO(stream.read())))
            if lost := lost_in_joining(lenders[source]):
                log.warning("%s: a joined PDF is without its %s", source.name, ", ".join(lost))
        pdf.pages[index] = lenders[source].pages[number - 1]
    for number, lender in enumerate(lenders.values(), 1):
        if (layers := _copied(pdf, lender, "/OCProperties")) is not None:
            _add_layers(pdf, layers)
        if (form := _copied(pdf, lender, "/AcroForm")) is not None:
            _add_form(pdf, form, number)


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
