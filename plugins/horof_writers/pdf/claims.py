"""What a PDF says of itself, and how it is protected. Each is kept, or dropped with a warning."""

import re
from collections.abc import Iterator
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name, ObjectStreamMode

from horof_writers.markup import creator

_STANDARDS = {"PDF/A": rb"pdfaid:part", "PDF/UA": rb"pdfuaid:part", "PDF/X": rb"GTS_PDFXVersion"}
_FULLY_TAGGED = rb"""(pdfaid:conformance\s*(?:>\s*|=\s*["']))A"""
_FOURTH_PART = rb"""pdfaid:part\s*(?:>\s*|=\s*["'])4"""
_PREVIEWS = rb"(?s)<(\w+:(?:Thumbnails|PageInfo|TextLayers))\b[^>]*(?<!/)>.*?</\1>"
_ACCESSIBLE = rb"""<(pdfuaid:\w+)[^>]*>[^<]*</\1>|\spdfuaid:\w+\s*=\s*(["']).*?\2"""


def saving_options(pdf: pikepdf.Pdf) -> dict[str, Any]:
    """They keep its encryption, its standard and its metadata."""
    options: dict[str, Any] = {"fix_metadata_version": False, "linearize": pdf.is_linearized}
    if pdf.is_encrypted:
        return options | {"encryption": True}
    # The first PDF/A and PDF/X forbid object streams.
    packing = ObjectStreamMode.preserve if _standards(pdf) else ObjectStreamMode.generate
    return options | {
        "object_stream_mode": packing,
        "stream_decode_level": pikepdf.StreamDecodeLevel.none,
        "deterministic_id": True,
    }


def mark_as_result(pdf: pikepdf.Pdf) -> None:
    """So that it isn't taken for an input. PDF/A-4 allows no such key in its information."""
    holder = pdf.Root if re.search(_FOURTH_PART, _metadata(pdf)) else pdf.docinfo
    holder[Name.Horof] = creator()


def drop_broken(pdf: pikepdf.Pdf) -> Iterator[str]:
    """Those that new text makes untrue. It says which."""
    if drop_signatures(pdf):
        yield "its digital signature can't cover new text, and is dropped; keep the original"
    if _is_tagged(pdf):
        claimed = _drop_claims_to_tags(pdf)
        yield "its tags stay, but the new text has none, so it no longer claims to be tagged" + (
            ", or to meet PDF/UA or level A of PDF/A" * claimed
        )


def _drop_claims_to_tags(pdf: pikepdf.Pdf) -> bool:
    """Give whether a standard rested on them."""
    pdf.Root.MarkInfo.Marked = False
    lesser = re.sub(_ACCESSIBLE, b"", re.sub(_FULLY_TAGGED, rb"\1B", _metadata(pdf)))
    return _set_metadata(pdf, lesser)


def drop_for_excerpt(pdf: pikepdf.Pdf) -> list[str]:
    """What belongs to the file and not to its pages. Give its names."""
    names, is_tagged = pdf.Root.get("/Names", Dictionary()), _is_tagged(pdf)
    _set_metadata(pdf, re.sub(_PREVIEWS, b"", _metadata(pdf)))
    had = {
        "digital signature": drop_signatures(pdf),
        "tags": is_tagged,
        "claim to PDF/UA or level A of PDF/A": is_tagged and _drop_claims_to_tags(pdf),
        "attachments": "/EmbeddedFiles" in names,
        "scripts": "/JavaScript" in names,
        "XFA form": "/XFA" in pdf.Root.get("/AcroForm", {}),
    }
    return [name for name in had if had[name]]


def lost_in_joining(pdf: pikepdf.Pdf) -> list[str]:
    """What an excerpt keeps, but a file of several can't."""
    return ["encryption"] * pdf.is_encrypted + [f"claim to {name}" for name in _standards(pdf)]


def fields_of(pdf: pikepdf.Pdf) -> list[Any]:
    return [field for field, _ in _fields(pdf.Root.get("/AcroForm", {}), "/Fields", None, set())]


def is_signed(pdf: pikepdf.Pdf) -> bool:
    return bool(_signatures(pdf)) or "/Perms" in pdf.Root


def _signatures(pdf: pikepdf.Pdf) -> list[Any]:
    fields = _fields(pdf.Root.get("/AcroForm", Dictionary()), "/Fields", None, set())
    return [field for field, kind in fields if kind == "/Sig" and "/V" in field]


def drop_signatures(pdf: pikepdf.Pdf) -> bool:
    """A broken one would call the file tampered with. Their pictures stay."""
    form = pdf.Root.get("/AcroForm", Dictionary())
    signed, had_any = _signatures(pdf), is_signed(pdf)
    stale = [(pdf.Root, "/Perms"), (pdf.Root, "/DSS"), (form, "/SigFlags")] * had_any
    for holder, key in *stale, *((field, "/V") for field in signed):
        if key in holder:
            del holder[key]
    return had_any


def _fields(parent: Any, key: str, kind: Any, seen: set[Any]) -> Iterator[tuple[Any, Any]]:
    """Each with its type, which it may inherit."""
    for field in parent.get(key, []):
        if isinstance(field, Dictionary) and not (field.is_indirect and field.objgen in seen):
            seen.add(field.objgen)
            yield field, (own := field.get("/FT", kind))
            yield from _fields(field, "/Kids", own, seen)


def _is_tagged(pdf: pikepdf.Pdf) -> bool:
    return bool(pdf.Root.get("/MarkInfo", Dictionary()).get("/Marked"))


def _metadata(pdf: pikepdf.Pdf) -> bytes:
    stream = pdf.Root.get(Name.Metadata)
    return stream.read_bytes() if isinstance(stream, pikepdf.Stream) else b""


def _set_metadata(pdf: pikepdf.Pdf, content: bytes) -> bool:
    """Give whether it changed."""
    if changed := content != _metadata(pdf):
        pdf.Root.Metadata.write(content)
    return changed


def _standards(pdf: pikepdf.Pdf) -> list[str]:
    said = _metadata(pdf) + " ".join(pdf.trailer.get("/Info", {}).keys()).encode()
    return [name for name, mark in _STANDARDS.items() if mark in said]
