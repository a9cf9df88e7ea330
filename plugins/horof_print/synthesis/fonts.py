"""Font files: what they can draw, and the glyphs that they draw it with."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import freetype
import numpy as np
import uharfbuzz as hb

from ocr_core import Array, InputError

log = logging.getLogger(__name__)

EM = 48  # px; a little larger than the network sees, so that wear is finer than its pixels
FIRST_CONSONANT = 0x15  # its place in each Indic block
DOTTED_CIRCLE, END_OF_VERSE = 0x25CC, "\u06dd"
# NFC takes these letters apart, and some fonts then misplace the dot.
PRECOMPOSED = {"ড\u09bc": "\u09dc", "ঢ\u09bc": "\u09dd", "য\u09bc": "\u09df"}


@dataclass(frozen=True)
class Glyph:
    """A bitmap and its place in px, from the pen on the baseline; y grows downwards."""

    coverage: Array  # (height, width) uint8
    left: float
    top: float
    advance: float


class CannotDraw(Exception):
    """The font lacks a glyph, or shapes the text wrongly."""


class Font:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._face = freetype.Face(str(path))
        self._face.set_pixel_sizes(0, EM)
        self._shaper = hb.Font(hb.Face(hb.Blob.from_file_path(str(path))))
        self._shaper.scale = (EM * 64, EM * 64)
        self._bitmaps: dict[int, tuple[Array, int, int]] = {}

    @cached_property
    def family(self) -> str:
        return str((self._face.family_name or b"").decode("latin-1")).strip() or self.path.stem

    @property
    def is_italic(self) -> bool:
        return bool(self._face.style_flags & freetype.FT_STYLE_FLAG_ITALIC)

    @property
    def is_bold(self) -> bool:
        return bool(self._face.style_flags & freetype.FT_STYLE_FLAG_BOLD)

    def has(self, characters: str) -> bool:
        """Whether each character has a glyph with ink in it."""
        glyphs = (self._shaper.get_nominal_glyph(ord(c)) for c in characters)
        return all(glyph and self._bitmap(glyph)[0].size for glyph in glyphs)

    def headline(self, text: str) -> float:
        """The y of the densest row in the first consonant of the text's Unicode block."""
        glyph = self.shape(chr(ord(text[0]) & ~0x7F | FIRST_CONSONANT))[0]
        return glyph.top + int(glyph.coverage.sum(axis=1).argmax()) - 1

    def shape(self, text: str, *, loose_marks: bool = False) -> list[Glyph]:
        """The glyphs of text in one script. With `loose_marks`, a sign may stand alone."""
        for parts, letter in PRECOMPOSED.items():
            text = text.replace(parts, letter)
        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.guess_segment_properties()
        if text.lstrip(END_OF_VERSE).isdecimal():  # in a right-to-left script too
            buffer.direction = "ltr"
        if loose_marks:
            buffer.flags = hb.BufferFlags.DO_NOT_INSERT_DOTTED_CIRCLE
        hb.shape(self._shaper, buffer)
        broken = (0, self._shaper.get_nominal_glyph(DOTTED_CIRCLE))
        glyphs = []
        for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            if info.codepoint in broken:
                raise CannotDraw(text)
            coverage, left, top = self._bitmap(info.codepoint)
            left, top = left + place.x_offset / 64, -top - place.y_offset / 64
            glyphs.append(Glyph(coverage, left, top, place.x_advance / 64))
        self._check_joiner(text, glyphs)
        return glyphs

    def _check_joiner(self, text: str, glyphs: list[Glyph]) -> None:
        """Some fonts silently drop the virama and consonant that follow a ZWJ."""
        before, joiner, after = text.partition("\u200d")
        if joiner and _ink(glyphs) <= _ink(self.shape(before + after[2:], loose_marks=True)):
            raise CannotDraw(text)

    def _bitmap(self, glyph: int) -> tuple[Array, int, int]:
        if glyph not in self._bitmaps:
            self._face.load_glyph(
                glyph,
                freetype.FT_LOAD_RENDER | freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP,
            )
            slot = self._face.glyph
            bitmap = slot.bitmap
            rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)
            self._bitmaps[glyph] = rows[:, : bitmap.width], slot.bitmap_left, slot.bitmap_top
        return self._bitmaps[glyph]


def _ink(glyphs: list[Glyph]) -> int:
    return sum(int(glyph.coverage.sum()) for glyph in glyphs)


def find_fonts(places: Iterable[Path], kind: type[Font] = Font) -> list[Font]:
    """The fonts in these files and folders. One that doesn't open is reported and left out."""
    fonts = []
    for place in places:
        if not place.exists():
            raise InputError(f"{place}: no such font file or folder")
        for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
            if path.suffix.lower() in (".ttf", ".otf"):
                try:
                    fonts.append(kind(path))
                except freetype.FT_Exception:
                    log.warning("%s: not a usable font; left out", path)
    return fonts
