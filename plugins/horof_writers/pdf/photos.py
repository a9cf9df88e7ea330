"""JPEG and JPEG 2000 data with the same pixels, and nothing of where or how they were taken."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pikepdf
from pikepdf import Name

_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")  # one that has a length, or ends the image
_END, _SCAN, _JFIF, _ADOBE, _COMMENT = 0xD9, 0xDA, 0xE0, 0xEE, 0xFE

_CODESTREAM = b"\xff\x4f\xff\x51"
_TILE, _TILE_DATA, _REMARK, _LAST = b"\xff\x90", b"\xff\x93", b"\xff\x64", b"\xff\xd9"
_PICTURE_BOXES = b"jP  ", b"ftyp", b"rreq", b"ihdr", b"bpcc", b"colr", b"pclr", b"cmap", b"cdef"
_SRGB, _GREY = 16, 17


def bare_jpeg(content: bytes) -> bytes:
    """Whatever follows the image goes too: a phone puts previews and videos there."""
    kept, at = [b"\xff\xd8"], 2
    while (found := _MARKER.search(content, at)) and (kind := found[0][1]) != _END:
        start = found.end()
        at = start + int.from_bytes(content[start : start + 2])
        body = content[start + 2 : at]
        if kind == _SCAN:
            at = after.start() if (after := _MARKER.search(content, at)) else len(content)
        # Two of the applications' segments say how the colours are coded.
        if kind == _JFIF and body.startswith(b"JFIF\0"):
            kept += found[0], b"\0\x10", body[:12].ljust(14, b"\0")  # with no thumbnail
        elif kind == _ADOBE and body.startswith(b"Adobe"):
            kept += found[0], b"\0\x0e", body[:12].ljust(12, b"\0")
        elif not _JFIF <= kind <= _COMMENT:
            kept.append(content[found.start() : at])
    return b"".join([*kept, b"\xff\xd9"])


def bare_jp2(content: bytes) -> bytes:
    """Raises ValueError if it is damaged, or doesn't say what its colours are."""
    try:
        if content.startswith(_CODESTREAM):
            return _boxes_for(content) + _box(b"jp2c", _bare_codestream(content))
        return b"".join(_picture_boxes(content))
    except struct.error as error:
        raise ValueError("the JPEG 2000 data is cut short") from error


def _box(kind: bytes, body: bytes) -> bytes:
    return struct.pack(">I4s", len(body) + 8, kind) + body


def _picture_boxes(content: bytes) -> Iterator[bytes]:
    at = 0
    while at < len(content):
        (length, kind), start = struct.unpack_from(">I4s", content, at), at + 8
        if length == 1:
            (length,), start = struct.unpack_from(">Q", content, start), start + 8
        at = max(start, at + length) if length else len(content)
        if kind == b"jp2c":
            yield _box(kind, _bare_codestream(content[start:at]))
            return
        if kind == b"jp2h":
            yield _box(kind, b"".join(_picture_boxes(content[start:at])))
        elif kind in _PICTURE_BOXES:
            yield _box(kind, content[start:at])


def _bare_codestream(content: bytes) -> bytes:
    """Remarks are blanked where they stand, since other segments count their bytes."""
    bare, at, tile_end = bytearray(content), 2, 0
    while (marker := content[at : at + 2]) not in (_LAST, b""):
        if marker == _TILE_DATA:  # the last tile may give no length
            at = tile_end if tile_end > at else content.index(_LAST, at)
            continue
        (length,) = struct.unpack_from(">H", content, at + 2)
        if marker == _TILE:
            tile_end = at + struct.unpack_from(">I", content, at + 6)[0]
        elif marker == _REMARK:
            bare[at + 6 : at + 2 + length] = b" " * (length - 4)
        at += 2 + length
    return bytes(bare[:at]) + _LAST


def _boxes_for(codestream: bytes) -> bytes:
    """PDF takes no codestream without them (ISO 32000-1, 7.4.9)."""
    right, bottom, left, top, count = struct.unpack_from(">4I16xH", codestream, 8)
    depth = codestream[42:43]
    if count not in (1, 3) or codestream[42 : 42 + 3 * count] != (depth + b"\1\1") * count:
        raise ValueError("the components are neither grey nor RGB")
    size = struct.pack(">IIHc3B", bottom - top, right - left, count, depth, 7, 1, 0)
    colours = struct.pack(">3BI", 1, 0, 0, _GREY if count == 1 else _SRGB)
    header = _box(b"jp2h", _box(b"ihdr", size) + _box(b"colr", colours))
    return _box(b"jP  ", b"\r\n\x87\n") + _box(b"ftyp", b"jp2 \0\0\0\0jp2 ") + header


def strip_photos(pdf: pikepdf.Pdf) -> None:
    """Programs that make a PDF of photos put the files in whole."""
    for image in pdf.objects:
        if isinstance(image, pikepdf.Stream) and image.get("/Subtype") == Name.Image:
            if "/Metadata" in image:
                del image.Metadata
            with suppress(ValueError, pikepdf.PdfError):  # damaged data stays as it is
                _strip(image)


def _strip(image: Any) -> None:
    given = image.get("/Filter")
    *packing, coding = list(given) if isinstance(given, pikepdf.Array) and len(given) else [given]
    if coding not in (Name.DCTDecode, Name.JPXDecode):
        return
    content, parameters = image.read_raw_bytes(), image.get("/DecodeParms")
    if isinstance(parameters, pikepdf.Array):
        parameters = parameters[-1] if len(parameters) else None
    if packing:  # as OCRmyPDF deflates a JPEG
        with pikepdf.new() as scratch:
            content = scratch.make_stream(content, Filter=packing).read_bytes()
    if coding == Name.DCTDecode and not content.startswith(b"\xff\xd8"):
        return
    bare = bare_jpeg(content) if coding == Name.DCTDecode else bare_jp2(content)
    if bare != content:
        image.write(bare, filter=coding, decode_parms=parameters)
