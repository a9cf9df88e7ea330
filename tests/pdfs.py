"""What poppler and pdfium make of a PDF, and PDFs with text of every awkward kind."""

import ctypes
import io
import re
import subprocess
from typing import NamedTuple

import numpy as np
import pikepdf
import pypdfium2
from pikepdf import Dictionary, Name

from ocr_core import Input, Registry, Source
from support import FONTS


def searchable(document, content):
    original = Input(Source("given.pdf", content=content))
    Registry.installed().build("writers", "pdf").write(document, stream := io.BytesIO(), original)
    return stream.getvalue()


def saved(pdf, **options):
    pdf.save(stream := io.BytesIO(), **options)
    return stream.getvalue()


def opened(content):
    return pikepdf.open(io.BytesIO(content))


def all_bytes(content):
    """Of every object, used or not, unpacked and decrypted."""
    parts = []
    with opened(content) as pdf:
        for each in pdf.objects:
            if isinstance(each, pikepdf.Stream):
                is_packed = each.get("/Filter") == Name.FlateDecode
                parts.append(each.read_bytes() if is_packed else each.read_raw_bytes())
                each = each.stream_dict
            parts.append(each.unparse(resolved=True) if isinstance(each, pikepdf.Object) else b"")
    return b"\n".join(parts)


def _poppler(content, *command):
    return subprocess.run(command, input=content, capture_output=True, check=True).stdout


def looks(content):
    """Every page, as the two render it."""
    pdf = pypdfium2.PdfDocument(content)
    pdf.init_forms()
    in_pdfium = [page.render().to_numpy().tobytes() for page in pdf]
    return in_pdfium, _poppler(content, "pdftoppm", "-r", "60", "-gray", "-")


def pdfium_words(content):
    pages = pypdfium2.PdfDocument(content)
    return " ".join(page.get_textpage().get_text_range() for page in pages).split()


def poppler_words(content, *flags):
    return _poppler(content, "pdftotext", *flags, "-", "-").decode().split()


def shown_at(page, points, size):
    """Points of a pdfium page's own space, in a rendering of this size."""
    x, y = ctypes.c_int(), ctypes.c_int()
    for point in points:
        pypdfium2.raw.FPDF_PageToDevice(page, 0, 0, *size, 0, *point, x, y)
        yield x.value, y.value


def middle_of(word, content, size, index=0):
    """Where pdfium finds it in a rendering of this size."""
    text = (page := pypdfium2.PdfDocument(content)[index]).get_textpage()
    first, count = text.search(word, match_case=True).get_next()
    boxes = np.array([text.get_charbox(first + at) for at in range(count)])
    middle = (boxes[:, :2].min(axis=0) + boxes[:, 2:].max(axis=0)) / 2
    return next(shown_at(page, [middle], size))


class Old(NamedTuple):
    """A word that a page has already."""

    font: str
    mode: int
    way: str

    def drawing(self, word, y):
        codes = word.encode("utf-16-be" if self.font in ("Legacy", "Missing") else "ascii").hex()
        x, state = 150, f"/{self.font} 12 Tf {self.mode} Tr"
        return {
            "Tj": f"BT {state} {x} {y} Td <{codes}> Tj ET",
            "TJ": f"BT {state} 1 0 0 1 {x} {y} Tm [<{codes[:4]}> 20 <{codes[4:]}>] TJ ET",
            "'": f"BT {state} 9 TL {x} {y + 9} Td <{codes}> ' ET",
            '"': f'BT {state} 9 TL {x} {y + 9} Td 1 0.2 <{codes}> " ET',
            "followed": f"BT {state} {x} {y} Td <{codes}> Tj /Plain 12 Tf 0 Tr [-9000 (end)] TJ ET",
            "meant": f"/Span<</ActualText({word})>>BDC BT {state} {x} {y} Td <{codes}> Tj ET EMC",
            "scaled": f"q 2 0 0 2 0 0 cm BT {state} .5 0 0 .5 {x / 2} {y / 2} Tm <{codes}> Tj ET Q",
            "form": f"BT {state} {x - 30} {y} Td <{codes}> Tj ET",
        }[self.way]


OLD_FONTS = ["Plain", "Missing", "Legacy", "Drawn"]
EMBEDDED = OLD_FONTS[2:]
WAYS = ["Tj", "TJ", "'", '"', "followed", "meant", "scaled", "form"]
_IDENTITY = b"""/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange 1 beginbfrange <0020> <007E> <0020> endbfrange
endcmap CMapName currentdict /CMap defineresource pop end end"""


def _fonts(pdf):
    def by_glyph(name, **files):
        metrics = {"Ascent": 900, "Descent": -200, "FontBBox": [0, -200, 900, 900], "Flags": 32}
        glyphs = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType2,
            BaseFont=name,
            DW=600,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=Dictionary(Type=Name.FontDescriptor, FontName=name, **metrics, **files),
        )
        return Dictionary(
            Type=Name.Font,
            Subtype=Name.Type0,
            BaseFont=name,
            Encoding=Name("/Identity-H"),
            DescendantFonts=[glyphs],
            ToUnicode=pdf.make_stream(_IDENTITY),
        )

    letters = [chr(code) for code in range(97, 123)]
    square = b"600 0 0 0 500 700 d1 0 0 500 700 re f"
    bangla = pdf.make_stream((FONTS / "NotoSansBengali-Regular.ttf").read_bytes())
    fonts = {
        "Plain": Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica),
        "Missing": by_glyph(Name.ArialMT),
        "Legacy": by_glyph(Name.Legacy, FontFile2=bangla),  # Bangla shapes that say they are Latin
        "Drawn": Dictionary(
            Type=Name.Font,
            Subtype=Name.Type3,
            FontBBox=[0, 0, 500, 700],
            FontMatrix=[0.001, 0, 0, 0.001, 0, 0],
            CharProcs={f"/{letter}": pdf.make_stream(square) for letter in letters},
            Encoding=Dictionary(Differences=[97, *(Name(f"/{letter}") for letter in letters)]),
            FirstChar=97,
            LastChar=122,
            Widths=[600] * 26,
        ),
    }
    return Dictionary({f"/{name}": pdf.make_indirect(font) for name, font in fonts.items()})


def with_old_words(rows, ending="", pages=1, **entries):
    """`rows` are a word, its height and its `Old`. The pages share everything."""
    pdf = pikepdf.new()
    resources = pdf.make_indirect(Dictionary(Font=_fonts(pdf), XObject=Dictionary()))
    drawing = ["0.9 g 60 60 300 300 re f 0 g"]
    for word, y, old in rows:
        if old.way == "form":
            resources.XObject[f"/{word}"] = pdf.make_stream(
                old.drawing(word, y).encode(),
                Subtype=Name.Form,
                BBox=[0, 0, 500, 500],
                Matrix=[1, 0, 0, 1, 30, 0],
                Resources=Dictionary(Font=resources.Font),
            )
        drawing.append(f"/{word} Do" if old.way == "form" else old.drawing(word, y))
    contents = pdf.make_stream("\n".join([*drawing, ending]).encode())
    for _ in range(pages):
        sheet = pdf.add_blank_page(page_size=(420, 420))
        sheet.Resources, sheet.Contents = resources, contents
        for key, value in entries.items():
            sheet.obj[f"/{key}"] = value
    return saved(pdf)


def claims_in(content):
    with pikepdf.open(io.BytesIO(content)) as pdf:
        metadata = pdf.Root.Metadata.read_bytes() if "/Metadata" in pdf.Root else b""
        fields = pdf.Root.get("/AcroForm", {}).get("/Fields", [])
        claims = {
            "encryption": pdf.is_encrypted and (pdf.encryption.R, pdf.allow),
            "signature": any("/V" in field for field in fields if field.get("/FT") == "/Sig"),
            "tag": pdf.Root.get("/MarkInfo", {}).get("/Marked"),
            "PDF/A": re.findall(rb"pdfaid:(?:part|conformance)\W+(\w)", metadata),
            "PDF/UA": b"pdfuaid:part" in metadata,
        }
    return {name: value for name, value in claims.items() if value}
