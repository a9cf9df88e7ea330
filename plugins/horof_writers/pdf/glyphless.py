"""A font that shows nothing, for text that is only to be found."""

import io
from collections.abc import Iterator
from typing import Any

import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

FONT = Name("/HorofText")
ADVANCE = 0.5  # of every character, in ems
ASCENT = 0.75


def glyphless_font(pdf: pikepdf.Pdf) -> Any:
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
        FontFile2=pdf.make_stream(_font_file()),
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


def _font_file() -> bytes:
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
