"""Sets formulas and symbols, in upright and italic faces."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from random import Random

import cv2
import numpy as np

from horof_print.synthesis.fonts import EM, CannotDraw, Font, Glyph
from horof_print.synthesis.typesetting import Shift, Style, gap, in_a_row, scaled
from ocr_core import Array
from ocr_core.scripts import LOWERED, RAISED

# Other characters that are read as the same unit
_VARIANTS = {
    "-": "−−–",
    "·": "⋅",
    "~": "∼",
    "Δ": "∆△",
    "Σ": "∑",
    "φ": "ϕ",
    "ε": "ϵ",
    "≤": "⩽",
    "≥": "⩾",
    "→": "⟶➔",
    "⇒": "⟹",
    "⇌": "⇋⇄",
    "✓": "✔",
    "✗": "✘",
    "☐": "□❑",
    "☑": "🗹",
    "☒": "⊠",
    "•": "●",
    "○": "◯",
    "■": "▪◼",
    "◆": "♦",
    "►": "▶",
    "➢": "➤",
    "*": "∗",
}
_PIECES = re.compile(r"√⟨(?P<root>.*?)⟩|(?P<shift>[\^_])«?(?P<run>(?<=«).*?(?=»)|.)»?|(?P<plain>.)")
_FUNCTIONS = re.compile("cosec|sin|cos|tan|cot|sec|log|ln")
_NEEDS_NO_BRACKETS = re.compile(r"\d\d?|\w")  # under a root
FRACTION = "▯"
TALLEST_BRACKET = 1.7  # times its usual height, round a fraction
ITALIC = 0.45  # the share of formulas


class MathsFonts:
    def __init__(self, fonts: Sequence[Font]) -> None:
        self.having = cache(lambda character: [font for font in fonts if font.has(character)])

    def set(self, formula: str, style: Style, random: Random) -> tuple[Array, str]:
        """Its ink, and its text with marks. Raises CannotDraw."""
        upright = style.latin
        family = [font for font in self.having("x") if font.family == upright.family]
        italics = [font for font in family if font.is_italic and font.is_bold == upright.is_bold]
        italic = random.choice(italics or self.having("𝑥") or [upright])
        if self.having("𝑥") and random.random() < 0.25:
            upright = italic = random.choice(self.having("𝑥"))
        setter = _Setter(
            self,
            style,
            upright,
            italic if random.random() < ITALIC else None,
            {RAISED: Shift.up(random), LOWERED: Shift.down(random)},
            random,
        )
        glyphs, text = setter.set(formula)
        return in_a_row(glyphs, style, random), " ".join(text.split())


@dataclass(frozen=True)
class _Setter:
    fonts: MathsFonts
    style: Style
    upright: Font
    italic: Font | None
    shifts: dict[str, Shift]
    random: Random

    def set(self, formula: str) -> tuple[list[Glyph], str]:
        glyphs: list[Glyph] = []
        text, lowered = "", 0.0
        names = _FUNCTIONS.finditer(formula) if self.random.random() < 0.7 else ()
        upright = {place for name in names for place in range(*name.span())}
        space = self.random.uniform(0.2, 0.36)
        tall = self.random.uniform(1, TALLEST_BRACKET) if FRACTION in formula else 1
        for piece in _PIECES.finditer(formula):
            if radicand := piece["root"]:
                under, said = self.set(radicand)
                own = list(self._root(under))
                text += f"√{said}" if _NEEDS_NO_BRACKETS.fullmatch(said) else f"√({said})"
            elif run := piece["run"]:
                mark = RAISED if piece["shift"] == "^" else LOWERED
                own = [self.shifts[mark].of(self._glyph(character)) for character in run]
                if mark == RAISED and self.random.random() < 0.6:  # over a subscript
                    glyphs.append(gap(-lowered / EM))
                text += "".join(mark + character for character in run)
            elif piece["plain"] == FRACTION:
                own, text = [gap(self.random.uniform(0.4, 2.5))], f"{text} "
            elif piece["plain"] in "(){}[]":
                own, text = [_stretched(self._glyph(piece["plain"]), tall)], text + piece["plain"]
            else:
                plain = piece["plain"]
                own = [gap(space) if plain == " " else self._glyph(plain, piece.start() in upright)]
                text += plain
            lowered = own[0].advance * (piece["shift"] == "_")
            glyphs += own
        return glyphs, text

    def _glyph(self, unit: str, is_upright: bool = False) -> Glyph:
        if unit.isdecimal() and not unit.isascii():
            return self.style.font.shape(unit)[0]
        # A formula keeps to one form of each character.
        random = Random(f"{unit}{self.style.word_space}")
        variants = [each for each in _VARIANTS.get(unit, "") if self.fonts.having(each)]
        character, font = random.choice([unit, unit, *variants]), self.upright
        if self.italic and character.isalpha() and unit not in "ΓΔΛΠΣΦΨΩÅ" and not is_upright:
            font = self.italic
            character = character if font.is_italic else _maths_italic(character)
        if not font.has(character):
            if not (others := self.fonts.having(character)):
                raise CannotDraw(character)
            font = random.choice(others)
        glyph = scaled(font.shape(character)[0], self.style.latin_scale)
        overhang = glyph.left + glyph.coverage.shape[1] - glyph.advance
        return replace(glyph, advance=glyph.advance + max(overhang, 0) * self.random.random())

    def _root(self, under: list[Glyph]) -> Iterator[Glyph]:
        """The sign is stretched to the height of what it holds, and its bar runs over that."""
        sign, uniform = self._glyph("√").coverage, self.random.uniform
        top = min(-0.6 * EM, *(glyph.top for glyph in under)) - uniform(0.08, 0.2) * EM
        size = round(uniform(0.45, 0.7) * EM), round(uniform(0, 0.2) * EM - top)
        yield Glyph(cv2.resize(sign, size), 0.04 * EM, top, size[0])
        length = round(sum(glyph.advance for glyph in under) + uniform(0, 0.1) * EM)
        yield Glyph(np.full((self.random.randint(2, 3), length), 255, np.uint8), 0, top, 1)
        yield from [*under, gap(0.06)]


def _stretched(glyph: Glyph, by: float) -> Glyph:
    taller = cv2.resize(glyph.coverage, None, None, 1, by)
    return replace(glyph, coverage=taller, top=glyph.top - (len(taller) - len(glyph.coverage)) / 2)


def _maths_italic(letter: str) -> str:
    """A maths font keeps its italics among Unicode's mathematical letters."""
    name = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(letter))
    try:
        return unicodedata.lookup(f"MATHEMATICAL ITALIC {name}")
    except KeyError:
        return "ℎ" if letter == "h" else letter
