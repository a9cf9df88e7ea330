"""Image files as a PDF, in their own compression where PDF has it.

It is written piece by piece: a library would hold all of a book's images until the end.
"""

import io
import struct
from contextlib import suppress
from functools import lru_cache
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from PIL import Image

from horof_images.pdf import PdfReader
from horof_images.raster import ImagePages, format_of
from horof_writers.originals import stored_pixels
from horof_writers.pdf.photos import bare_jp2, bare_jpeg
from ocr_core import Document, Input, InputError, Page, Source
from ocr_core.kit.images import ground_for, picture_of, resolution, way_up

ASSUMED_DPI = 300
A4_POINTS = 595, 842
SCREEN_DPI, A3_INCHES, BROADSHEET_INCHES = 100, 17, 40
_SPACES = {"1": "/DeviceGray", "L": "/DeviceGray", "RGB": "/DeviceRGB", "CMYK": "/DeviceCMYK"}
_STRIP_OFFSETS, _STRIP_BYTES, _ROWS_PER_STRIP = 273, 279, 278
_LOSSY_FORMATS = ("HEIF", "MPO", "WEBP")


class _Embedded(NamedTuple):
    entries: str  # of the image's dictionary
    data: bytes


class _Pdf:
    """Object 1 is the catalogue and 2 the page tree; both are written last."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._offsets, self._pages = stream, [0, 0], list[int]()
        stream.write(b"%PDF-1.5\n%\xe2\xe3\xcf\xd3\n")

    def _object(self, entries: str, data: bytes | None = None, number: int = 0) -> int:
        self._offsets += [0] * (not number)
        number = number or len(self._offsets)
        self._offsets[number - 1] = self._stream.tell()
        length = "" if data is None else f"/Length {len(data)}"
        self._stream.write(f"{number} 0 obj\n<<{entries}{length}>>\n".encode())
        if data is not None:
            self._stream.writelines([b"stream\n", data, b"\nendstream\n"])
        self._stream.write(b"endobj\n")
        return number

    def page(
        self,
        width: float,
        height: float,
        image: _Embedded | None,
        mirrored: bool = False,
        turns: int = 0,
    ) -> None:
        entries = f"/Type/Page/Parent 2 0 R/MediaBox[0 0 {width:.3f} {height:.3f}]"
        if image:
            picture = self._object(f"/Type/XObject/Subtype/Image{image.entries}", image.data)
            left, across = (width, -width) if mirrored else (0, width)
            matrix = f"{across:.3f} 0 0 {height:.3f} {left:.3f} 0"
            drawing = self._object("", f"q {matrix} cm/Scan Do Q".encode())
            entries += f"/Rotate {-90 * turns % 360}"
            entries += f"/Resources<</XObject<</Scan {picture} 0 R>>>>/Contents {drawing} 0 R"
        self._pages.append(self._object(entries if image else f"{entries}/Resources<<>>"))

    def finish(self) -> None:
        kids = " ".join(f"{page} 0 R" for page in self._pages)
        self._object(f"/Type/Pages/Count {len(self._pages)}/Kids[{kids}]", number=2)
        self._object("/Type/Catalog/Pages 2 0 R", number=1)
        size, start = len(self._offsets) + 1, self._stream.tell()
        table = "".join(f"{offset:010} 00000 n \n" for offset in self._offsets)
        self._stream.write(
            f"xref\n0 {size}\n0000000000 65535 f \n{table}"
            f"trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n".encode()
        )


def is_pdf(original: Input) -> bool:
    return PdfReader().accepts(original.source.head())


def place_in_pdf(original: Input, page: Page) -> tuple[Source, int] | None:
    """The PDF that has the page, even one that couldn't be read, and its number there."""
    with suppress(InputError, OSError):
        opened, number = original.locate(page.number)
        if is_pdf(opened) and not (page.error and number > len(opened)):
            return opened.source, number
    return None


class Written(NamedTuple):
    borrowed: dict[int, tuple[Source, int]]  # blank pages: the source and number of a PDF's own
    mirrored: set[int]


def write_pictures(document: Document, original: Input, stream: BinaryIO, dpi: float) -> Written:
    """Each page is turned as its file says; its text may then say otherwise."""
    pdf, written, pages_of = _Pdf(stream), Written({}, set()), lru_cache(maxsize=1)(ImagePages)
    for index, page in enumerate(document.pages):
        opened, number = original.locate(page.number)
        if (place := place_in_pdf(original, page)) or page.error:
            pdf.page(*A4_POINTS, None)
            written.borrowed.update({index: place} if place else {})
        elif format_of(opened.source.head()):
            with pages_of(opened.source).opened(number - 1) as image:
                size, (mirrored, turns) = _points(page, dpi, *resolution(image)), way_up(image)
                embedded = _embedded(image, opened)
            pdf.page(*size, embedded, bool(mirrored), turns)
            written.mirrored.update([index] * mirrored)
        else:
            plain = Image.fromarray(stored_pixels(opened.page(number)))
            pdf.page(*_points(page, dpi, page.dpi or 0, page.dpi or 0), _compressed(plain))
    pdf.finish()
    return written


def _points(page: Page, given: float, across: float, down: float) -> tuple[float, float]:
    """Cameras claim a screen's resolution, which would make a page the size of a door."""
    if given:
        return page.width * 72 / given, page.height * 72 / given
    if not min(across, down) >= 50:
        across = down = ASSUMED_DPI
    width, height = page.width * 72 / across, page.height * 72 / down
    longest = 72 * (A3_INCHES if max(across, down) <= SCREEN_DPI else BROADSHEET_INCHES)
    is_absurd = max(width, height) > longest or min(width, height) < 3
    scale = max(A4_POINTS) / max(width, height) if is_absurd else 1
    return width * scale, height * scale


def _header(image: Image.Image, bits: int = 8) -> str:
    return f"/Width {image.width}/Height {image.height}/BitsPerComponent {bits}"


def _embedded(image: Image.Image, original: Input) -> _Embedded:
    is_whole_file = not image.has_transparency_data and not getattr(image, "is_animated", False)
    if image.format in ("JPEG", "JPEG2000", "PNG") and is_whole_file:
        with original.source.open() as stream:
            content = stream.read()
        if image.format == "JPEG":
            return _jpeg(image, content)
        if image.format == "JPEG2000":
            with suppress(ValueError):
                entries = f"/Width {image.width}/Height {image.height}/Filter/JPXDecode"
                return _Embedded(entries, bare_jp2(content))
        elif not image.info.get("interlace"):
            return _png(image, content)
    if image.mode == "1":
        return _compressed(image)
    flat = _flattened(image)
    if image.format in _LOSSY_FORMATS or image.info.get("compression") in ("jpeg", "tiff_jpeg"):
        flat.save(content_stream := io.BytesIO(), "JPEG", quality=85)
        return _jpeg(flat, content_stream.getvalue())
    return _lossless(flat)


def _compressed(image: Image.Image) -> _Embedded:
    """Of black and white, or of greys."""
    if image.mode != "1" and not set(np.flatnonzero(image.histogram())) <= {0, 255}:
        return _lossless(image)
    image = image.convert("1")
    return min(_fax(image), _lossless(image), key=lambda embedded: len(embedded.data))


def _flattened(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        return Image.fromarray(stored_pixels(picture_of(np.asarray(image))))
    if image.has_transparency_data:
        image = image.convert("RGBA")
        ground = (ground_for(*image.convert("LA").split()),) * 3
        image = Image.alpha_composite(Image.new("RGBA", image.size, ground), image)
    return image.convert("L" if image.mode == "L" else "RGB")


def _jpeg(image: Image.Image, content: bytes) -> _Embedded:
    inverted = "/Decode[1 0 1 0 1 0 1 0]" * (image.mode == "CMYK" and "adobe" in image.info)
    entries = f"{_header(image)}/ColorSpace{_SPACES[image.mode]}{inverted}/Filter/DCTDecode"
    return _Embedded(entries, bare_jpeg(content))


def _lossless(image: Image.Image) -> _Embedded:
    image.save(stream := io.BytesIO(), "PNG")
    return _png(image, stream.getvalue())


def _png(image: Image.Image, content: bytes) -> _Embedded:
    """PDF's Flate filter with predictors is PNG's own compression."""
    chunks: dict[bytes, list[bytes]] = {}
    at = 8
    while at + 8 <= len(content) and b"IEND" not in chunks:
        length, kind = struct.unpack_from(">I4s", content, at)
        chunks.setdefault(kind, []).append(content[at + 8 : at + 8 + length])
        at += length + 12
    bits, colour_type = chunks[b"IHDR"][0][8:10]
    space, colours = ("/DeviceRGB", 3) if colour_type == 2 else ("/DeviceGray", 1)
    if colour_type == 3:
        palette = chunks[b"PLTE"][0]
        space = f"[/Indexed/DeviceRGB {len(palette) // 3 - 1}<{palette.hex()}>]"
    parameters = f"/Predictor 15/Colors {colours}/BitsPerComponent {bits}/Columns {image.width}"
    entries = (
        f"{_header(image, bits)}/ColorSpace{space}/Filter/FlateDecode/DecodeParms<<{parameters}>>"
    )
    return _Embedded(entries, b"".join(chunks[b"IDAT"]))


def _fax(image: Image.Image) -> _Embedded:
    """CCITT group 4, by way of a TIFF with one strip. It codes white runs best, so white is 0."""
    inverse = Image.fromarray(~np.asarray(image))
    inverse.save(
        stream := io.BytesIO(),
        "TIFF",
        compression="group4",
        tiffinfo={_ROWS_PER_STRIP: image.height},
    )
    tags: Any = Image.open(stream).getexif()
    start, length = (int(np.ravel(tags[tag])[0]) for tag in (_STRIP_OFFSETS, _STRIP_BYTES))
    parameters = f"/K -1/Columns {image.width}/Rows {image.height}"
    entries = f"{_header(image, 1)}/ColorSpace/DeviceGray/Filter/CCITTFaxDecode"
    entries += f"/DecodeParms<<{parameters}>>"
    return _Embedded(entries, stream.getvalue()[start : start + length])
