"""Invisible text: unshaped, in logical order, in a font with no glyphs.

Shaped text comes back from PDF readers with its vowel signs out of place.
"""

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pikepdf
from pikepdf import Dictionary, Name

from horof_writers.pdf.content import INVISIBLE
from horof_writers.pdf.glyphless import ADVANCE, ASCENT, FONT, glyphless_font
from horof_writers.pdf.sheets import Placing
from ocr_core import Array, Line
from ocr_core.kit.results import from_left, letters_by_language, main_language
from ocr_core.scripts import is_right_to_left

# In ems. Readers break up a line that slopes, so a word leaves the level only past this.
SLACK = 0.4
# Readers start a new word where letters overlap or part by more.
MOST_OVERLAP, WIDEST_GAP = 0.18, 0.05
_NUMBER_OR_SIGN = re.compile(r"[\dA-Za-z]+|.")


class TextLayer:
    def __init__(self, pdf: pikepdf.Pdf, font_name: Name = FONT) -> None:
        self._pdf, self._font, self._name = pdf, glyphless_font(pdf), font_name
        self._letters: Counter[str] = Counter()
        self._has_language = Name.Lang in pdf.Root  # an input's own stays

    def add(self, placing: Placing, lines: Sequence[Line]) -> None:
        """Before the page's own content, which may leave any state behind."""
        lines = [replace(line, words=tuple(from_left(line.words))) for line in lines]
        corners = [placing.corners(line) for line in lines]
        heights = (np.median(np.hypot(*(each[:, 0] - each[:, 3]).T)) for each in corners)
        sizes = np.maximum(1.1 * np.fromiter(heights, float), np.hypot(*placing.to_sheet[0]))
        # Readers group lines into paragraphs and columns only where their sizes agree.
        sizes[abs(np.log(sizes / np.median(sizes))) < 0.3] = np.median(sizes)
        rows = []
        for line, quads, size in zip(lines, corners, sizes.tolist(), strict=True):
            axis = placing.axis([line])  # its own, since it may run up or down an upright page
            row = _Row.of(line, quads, size, axis)
            if placing.shows_upside_down(axis):
                rows.append(_in_language(main_language(line.words), _in_one_piece(row)))
                continue
            words = zip(line.words, _word_by_word(row), strict=True)
            runs = groupby(words, lambda pair: pair[0].language)
            spans = (_in_language(tag, (shown for _, shown in run)) for tag, run in runs)
            rows.append(" ".join([row.matrix(), *spans]))
        shown = "\n".join(rows)
        content = f"q BT {INVISIBLE} Tr {self._name} 1 Tf\n{shown}\nET Q\n".encode("latin-1")
        sheet = placing.sheet
        if not isinstance(sheet.obj.get("/Resources"), Dictionary):
            sheet.Resources = Dictionary()
        sheet.add_resource(self._font, Name.Font, self._name)
        layer = self._pdf.make_stream(zlib.compress(content, 9), Filter=Name.FlateDecode)
        sheet.contents_add(layer, prepend=True)
        self._letters.update(letters_by_language(word for line in lines for word in line.words))
        if self._letters and not self._has_language:
            self._pdf.Root.Lang = self._letters.most_common(1)[0][0]


class _Row(NamedTuple):
    """A line's words, in ems from its start."""

    texts: list[bytes]  # all but the last end in a space
    starts: Array
    ends: Array
    rises: Array
    along: Array  # one em, on the sheet
    origin: Array

    @classmethod
    def of(cls, line: Line, quads: Array, size: float, axis: Array) -> "_Row":
        texts = [_as_drawn(word.linear) + " " * (word is not line.words[-1]) for word in line.words]
        up = np.array([-axis[1], axis[0]])
        x, y = quads @ axis / size, (quads @ up / size).mean(axis=1)
        starts, ends = np.maximum.accumulate(x[:, [0, 3]].mean(axis=1)), x[:, [1, 2]].mean(axis=1)
        level = (y.min() + y.max()) / 2
        rises = np.sign(y - level) * (abs(y - level) - SLACK).clip(0)
        origin = size * (starts[0] * axis + (level + 0.5 - ASCENT) * up)
        encoded = [text.encode("utf-16-be", "replace") for text in texts]
        return cls(encoded, starts - starts[0], ends - starts[0], rises, size * axis, origin)

    def lengths(self, clearance: float) -> Array:
        """Each word's space fills the gap up to the next, unless that is far away."""
        own = self.ends - self.starts
        return np.append(np.minimum(np.diff(self.starts) - clearance, 1.6 * own[:-1]), own[-1])

    def matrix(self, slope: float = 0, rise: float = 0) -> str:
        up = np.array([-self.along[1], self.along[0]])
        values = *(self.along + slope * up), *up, *(self.origin + rise * up)
        decimals = 2 if np.hypot(*up) > 4 else 4
        return " ".join(f"{v + 0.0:.{decimals}f}".rstrip("0").rstrip(".") for v in values) + " Tm"


def _as_drawn(word: str) -> str:
    """Readers turn right-to-left letters round, so those are stored from the left."""
    return "".join(_NUMBER_OR_SIGN.findall(word)[::-1]) if is_right_to_left(word) else word


def _in_language(tag: str, instructions: Iterable[str]) -> str:
    shown = " ".join(instructions)
    return f"/Span<</Lang({tag})>>BDC {shown} EMC" if tag else shown


def _word_by_word(row: _Row) -> Iterator[str]:
    """Each is stretched over its own place."""
    steps = np.diff(np.column_stack([row.starts, row.rises]).round(1), axis=0, prepend=0) + 0.0
    for text, (ahead, up), length in zip(row.texts, steps, row.lengths(0.1), strict=True):
        stretch = max(1, round(100 * length / (ADVANCE * len(text) / 2)))
        yield f"{ahead:.1f} {up:.2g} Td {stretch} Tz({_escaped(text)})Tj"


def _in_one_piece(row: _Row) -> Iterator[str]:
    """pdfium sorts a line's pieces from the viewer's left. One piece has only one stretch, so its
    words are fitted by the gaps between their letters.
    """
    counts = np.array([len(text) // 2 for text in row.texts])
    pitches = row.lengths(0) / counts
    width = max(0.02, min(np.median(pitches), pitches.min() + MOST_OVERLAP))
    slope = (row.rises[-1] - row.rises[0]) / max(row.starts[-1], 1)
    yield f"{row.matrix(slope, row.rises[0])} {100 * width / ADVANCE:.2f} Tz ["
    pen = 0.0
    for text, start, pitch in zip(row.texts, row.starts, pitches, strict=True):
        gap = float(np.clip(pitch - width, -MOST_OVERLAP, WIDEST_GAP))
        for at in range(0, len(text), 2):
            move = gap if at else max(start - pen, -MOST_OVERLAP)
            pen += move + width
            yield f"{-1000 * move * ADVANCE / width:.0f}({_escaped(text[at : at + 2])})"
    yield "]TJ"


def _escaped(text: bytes) -> str:
    return text.decode("latin-1").translate(
        {ord(c): f"\\{e}" for c, e in zip("\\()\r", "\\()r", strict=True)}
    )
