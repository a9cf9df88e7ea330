"""Invisible text: unshaped, in logical order, in a font with no glyphs.

Shaped text comes back from PDF readers with its vowel signs out of place.
"""

import io
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

from ocr_core import Array, Line, Page

FONT = Name("/HorofText")
ADVANCE = 0.5  # of every character, in ems
ASCENT = 0.75
INVISIBLE = 3


class TextLayer:
    def __init__(self, pdf: pikepdf.Pdf, font_name: Name = FONT) -> None:
        self._pdf, self._font, self._name = pdf, _font(pdf), font_name
        self._save = pdf.make_stream(b"q\n")

    def add(self, sheet: pikepdf.Page, page: Page, *, turn_upright: bool = False) -> None:
        lines = list(page.lines)
        if not lines:
            return
        to_sheet = _to_sheet(sheet, page)
        along = _direction(lines, to_sheet)
        sizes = np.array([_size(line, to_sheet) for line in lines])
        # Readers group lines into paragraphs and columns only where their sizes agree.
        sizes[abs(np.log(sizes / np.median(sizes))) < 0.3] = np.median(sizes)
        pairs = zip(lines, sizes.tolist(), strict=True)
        shown = "".join(_shown(line, size, to_sheet, along) for line, size in pairs)
        content = f"\nQ q BT {INVISIBLE} Tr {self._name} 1 Tf\n{shown}ET Q\n".encode("latin-1")
        layer = self._pdf.make_stream(zlib.compress(content, 9), Filter=Name.FlateDecode)
        sheet.contents_add(self._save, prepend=True)
        sheet.contents_add(layer)
        sheet.add_resource(self._font, Name.Font, self._name)
        if turn_upright:
            sheet.Rotate = round(np.degrees(np.arctan2(along[1], along[0]))) % 360


def _to_sheet(sheet: pikepdf.Page, page: Page) -> Array:
    """(3, 2): from a result's (x, y, 1) to the sheet's own space, where y grows upwards."""
    media, crop = (
        np.sort(np.reshape([float(v) for v in box], (2, 2)), axis=0)
        for box in (sheet.mediabox, sheet.cropbox)
    )
    (left, bottom), (right, top) = np.maximum(media[0], crop[0]), np.minimum(media[1], crop[1])
    corners = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
    origin, across, _, down = np.roll(corners, int(sheet.obj.get("/Rotate", 0)) // 90, axis=0)
    return np.array([(across - origin) / page.width, (down - origin) / page.height, origin])


def _direction(lines: list[Line], to_sheet: Array) -> Array:
    """The axis that the text runs along. Readers break up and reorder lines that slope."""
    x, y = (
        sum(np.subtract(line.words[-1].polygon[1], line.words[0].polygon[0]) for line in lines)
        @ to_sheet[:2]
    )
    return np.array([np.sign(x) or 1, 0] if abs(x) >= abs(y) else [0, np.sign(y)])


def _size(line: Line, to_sheet: Array) -> float:
    sides = np.array([np.subtract(word.polygon[0], word.polygon[3]) for word in line.words])
    return max(1.1 * float(np.median(np.hypot(*(sides @ to_sheet[:2]).T))), 0.5)


def _shown(line: Line, size: float, to_sheet: Array, along: Array) -> str:
    """One baseline and one size for the line; each word is stretched over its own place."""
    up = np.array([-along[1], along[0]])
    quads = np.array([word.polygon for word in line.words]) @ to_sheet[:2] + to_sheet[2]
    x, y = quads @ along, quads @ up
    starts, ends = np.maximum.accumulate(x[:, [0, 3]].mean(axis=1)), x[:, [1, 2]].mean(axis=1)
    origin = starts[0] * along + (y.mean() - (ASCENT - 0.5) * size) * up
    matrix = " ".join(
        f"{value:.2f}".rstrip("0").rstrip(".")
        for value in (*size * along + 0.0, *size * up + 0.0, *origin)
    )
    steps = np.diff(((starts - starts[0]) / size).round(1), prepend=0)
    parts = [f"{matrix} Tm"]
    for word, step, start, end, following in zip(
        line.words, steps, starts, ends, [*starts[1:], None], strict=True
    ):
        text = (word.text + " " * (following is not None)).encode("utf-16-be")
        # The space fills the gap up to the next word, unless that is far away.
        end = end if following is None else min(following - 0.1 * size, end + 2 * size)
        stretch = max(1, round(100 * (end - start) / size / (ADVANCE * len(text) / 2)))
        parts.append(f"{step:.1f} 0 Td {stretch} Tz({_escaped(text)})Tj")
    return " ".join(parts) + "\n"


def _escaped(text: bytes) -> str:
    return text.decode("latin-1").translate(
        {ord(c): f"\\{e}" for c, e in zip("\\()\r", "\\()r", strict=True)}
    )


def _font(pdf: pikepdf.Pdf) -> Any:
    """Every UTF-16 code unit is a character of its own, and all show one empty glyph."""
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=FONT,
        Flags=5,
        FontBBox=[0, round(1000 * (ASCENT - 1)), round(1000 * ADVANCE), round(1000 * ASCENT)],
        ItalicAngle=0,
        Ascent=round(1000 * ASCENT),
        Descent=round(1000 * (ASCENT - 1)),
        CapHeight=round(1000 * ASCENT),
        StemV=80,
        FontFile2=pdf.make_stream(_glyphless_font()),
    )
    glyphs = Dictionary(
        Type=Name.Font,
        Subtype=Name.CIDFontType2,
        BaseFont=FONT,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=pdf.make_indirect(descriptor),
        DW=round(1000 * ADVANCE),
        CIDToGIDMap=pdf.make_stream(b"\0\1" * 0x10000),
    )
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=FONT,
        Encoding=Name("/Identity-H"),
        DescendantFonts=[pdf.make_indirect(glyphs)],
        ToUnicode=pdf.make_stream("\n".join(_identity_map()).encode()),
    )
    return pdf.make_indirect(font)


def _identity_map() -> Iterator[str]:
    yield "/CIDInit /ProcSet findresource begin 12 dict begin begincmap"
    yield "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def"
    yield "/CMapName /Adobe-Identity-UCS def /CMapType 2 def"
    yield "1 begincodespacerange <0000> <FFFF> endcodespacerange"
    yield "1 beginbfrange <0000> <FFFF> <0000> endbfrange"
    yield "endcmap CMapName currentdict /CMap defineresource pop end end"


def _glyphless_font() -> bytes:
    """Readers select by the extent of a glyph, so this one has a diagonal with no area."""
    pen, names = TTGlyphPen(None), [".notdef", "box"]
    width, top, bottom = (round(1000 * size) for size in (ADVANCE, ASCENT, ASCENT - 1))
    pen.moveTo((0, bottom))
    pen.lineTo((width, top))
    pen.closePath()
    builder = FontBuilder(1000, isTTF=True)
    builder.updateHead(created=0x7C25B080, modified=0x7C25B080)  # 1970, so that output repeats
    builder.font.recalcTimestamp = False
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({})
    builder.setupGlyf(dict.fromkeys(names, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(names, (width, 0)))
    builder.setupHorizontalHeader(ascent=top, descent=bottom)
    builder.setupPost(keepGlyphNames=False)
    builder.save(stream := io.BytesIO())
    return stream.getvalue()
