"""Where a page's own text lies. pdfium finds that, on a page that has the text alone."""

import ctypes
import io
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Dictionary, Name

from horof_images.pdf import using_pdfium
from horof_writers.pdf.content import Content, Run, instruction

_PLACING = {"cm", "BT", "ET", "Td", "TD", "Tm", "T*", "Tc", "Tw", "Tz", "TL", "Ts"}
_UNKNOWN = "\ufffd"


class Letter(NamedTuple):
    run: Run
    text: str
    centre: tuple[float, float]  # in the sheet's own space


def letters_of(content: Content, pdf: pikepdf.Pdf) -> list[Letter]:
    """They come as they are stored. A run whose font is unknown has none."""
    probe = _Probe(pdf)
    drawing = pikepdf.unparse_content_stream(list(probe.text_of(content)))
    sheet = probe.pdf.add_blank_page()
    sheet.Resources, sheet.Contents = Dictionary(Font=probe.fonts), probe.pdf.make_stream(drawing)
    probe.pdf.save(stream := io.BytesIO(), compress_streams=False)
    with using_pdfium() as pdfium, closing(pdfium.PdfDocument(stream.getvalue())) as opened:
        return list(_letters(opened[0], probe.runs, pdfium.raw))


class _Probe:
    def __init__(self, original: pikepdf.Pdf) -> None:
        self._original, self.pdf, self.fonts = original, pikepdf.new(), Dictionary()
        self.runs: list[Run] = []

    def text_of(self, content: Content) -> Iterator[Any]:
        """Forms are written out, and each run's colour is its number."""
        depth = 0
        for place, each in enumerate(content.instructions):
            operator = str(each.operator)
            if operator == "q" or (operator == "Q" and depth):
                depth += 1 if operator == "q" else -1
                yield each
            elif operator in _PLACING:
                yield each
            elif form := content.forms.get(place):
                matrix = form.holder.get("/Matrix", [1, 0, 0, 1, 0, 0])
                yield from (instruction("q"), instruction("cm", *matrix), *self.text_of(form))
                yield instruction("Q")
            elif (run := content.runs.get(place)) and isinstance(run.state.font, Dictionary):
                yield instruction("rg", *(byte / 255 for byte in len(self.runs).to_bytes(3)))
                yield from (instruction("Tf", self._name(run.state.font), run.state.size), each)
                self.runs.append(run)
        yield from [instruction("Q")] * depth

    def _name(self, font: Any) -> Name:
        if not font.is_indirect:
            font = self._original.make_indirect(font)
        if (name := Name(f"/F{font.objgen[0]}")) not in self.fonts:
            self.fonts[name] = self.pdf.copy_foreign(font)
        return name


def _letters(page: Any, runs: list[Run], raw: Any) -> Iterator[Letter]:
    def run_of(shown: Any) -> Run:
        colour = [ctypes.c_uint() for _ in "rgba"]
        raw.FPDFPageObj_GetFillColor(shown, *colour)
        return runs[int.from_bytes(bytes(part.value for part in colour[:3]))]

    text, found = page.get_textpage(), set()
    for index in range(text.count_chars()):
        if not raw.FPDFText_IsGenerated(text, index):
            left, bottom, right, top = text.get_charbox(index, loose=True)
            code = raw.FPDFText_GetUnicode(text, index)
            letter = "-" if raw.FPDFText_IsHyphen(text, index) else chr(min(code, 0x10FFFF))
            found.add(run := run_of(raw.FPDFText_GetTextObject(text, index)))
            yield Letter(run, letter, ((left + right) / 2, (bottom + top) / 2))
    for shown in page.get_objects():  # it passes over text that is printed twice, or has no width
        if (run := run_of(shown)) not in found:
            left, bottom, right, top = shown.get_bounds()
            yield Letter(run, _UNKNOWN, ((left + right) / 2, (bottom + top) / 2))
