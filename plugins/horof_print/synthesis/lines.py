"""The kinds of line that pages have: prose, formulas, options, forms, notes, and mere ink."""

import string
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
import regex

from horof_print.synthesis.fonts import EM, Font
from horof_print.synthesis.foreign import Foreigner
from horof_print.synthesis.formulas import formula
from horof_print.synthesis.maths_type import MathsFonts
from horof_print.synthesis.numbers import roman
from horof_print.synthesis.phrases import Phrases
from horof_print.synthesis.typesetting import BASELINE, CANVAS_HEIGHT, Style, typeset
from horof_print.synthesis.wear import shown_through
from ocr_core import Array
from ocr_core.scripts import FOREIGN, RAISED, SYMBOLS

_BOXES = ["☐☐☑", "☐☐☑", "☐☑☒", "○○◉", "✓✗", "✓✗×√"]
_BULLETS = "••○■■◆►➢➢❖★✓→⇒*"
_LONE_SIGNS = "✓✓✓✓✗✗✗☐☑☒√×*#/|-+=?%"
_DASHED = ["{} {}—", "{} {}—", "{}—{}", "{}—{} {}", "{}-{}—{}", "{}-{} {}", "{} {}-{}", "—{} {}"]
_DASHED += ["{} {}:—", "{}{stop}—{}", "{}, —", "{} — {}", "{} {} -", "{}!—{}", "{}!!", "--", "---"]
_AROUND_FORMULAS = ["{},", "{} ,", "{}.", "{};", "{}?", "({})", "[{}]", "[Ans: {}]", "Or, {}"]


class Piece(NamedTuple):
    """A line or a part of one."""

    ink: Array
    text: str  # with marks; empty for ink that is no text


class Lines:
    def __init__(
        self,
        phrases: Phrases,
        units: Sequence[str],
        fonts: Sequence[Font],
        formulas: float,
        foreign: float,
    ) -> None:
        """`fonts` are those without the script. `formulas` and `foreign` are shares of lines."""
        self._phrases, self._numbers = phrases, phrases.numbers
        self._foreigner, self._maths = Foreigner(fonts, units), MathsFonts(fonts)
        shares: dict[Callable[[Style, Random], Sequence[Piece]], float] = {
            self._with_formula: formulas,
            self._with_symbols: formulas / 3,
            self._options: 0.03,
            self._with_dashes: 0.06,
            self._spaced_out: 0.015,
            self._with_note_mark: 0.06,
            self._with_blank: 0.03,
            self._with_foreign_words: foreign * bool(self._foreigner),
            self._show_through: 0.03,
        }
        self._shares = shares | {self._prose: 1 - sum(shares.values())}

    def draw(self, style: Style, random: Random) -> Piece:
        """Raises CannotDraw."""
        [kind] = random.choices(list(self._shares), list(self._shares.values()))
        return _abreast(kind(style, random), style.word_space + random.uniform(0, 0.1))

    def _words(self, most: int, style: Style, random: Random) -> list[Piece]:
        """One piece or none."""
        words = self._phrases.writable(random).split()[: random.randint(0, most)]
        return [_typeset(" ".join(words), style, random)] if words else []

    def _among_words(self, middle: Piece, style: Style, random: Random) -> list[Piece]:
        return [*self._words(2, style, random), middle, *self._words(2, style, random)]

    def _prose(self, style: Style, random: Random) -> list[Piece]:
        return [_typeset(self._phrases.writable(random), style, random)]

    def _with_formula(self, style: Style, random: Random) -> list[Piece]:
        text, kind = formula(self._numbers.own_digits, random), random.random()
        if kind < 0.16:
            text = random.choice(_AROUND_FORMULAS).format(text)
        elif kind < 0.24:
            text = random.choice([f"({roman(random)}) ", f"{random.randint(1, 60)}. "]) + text
        middle = Piece(*self._maths.set(text, style, random))
        if kind > 0.92:  # with a case ending or a stop
            ending = random.choice([f"-{self._phrases.word(random)}", self._numbers.stop])
            middle = _abreast(
                [middle, _typeset(ending, style, random)], random.uniform(0.1, 0.2), ""
            )
        if random.random() < 0.45:
            return [middle]
        return [*self._words(1, style, random), middle, *self._words(2, style, random)]

    def _with_symbols(self, style: Style, random: Random) -> list[Piece]:
        """Boxes to tick, a bullet, a sign alone in its cell, or any symbols at all."""

        def symbol(among: Sequence[str], form: str = "{}") -> Piece:
            return Piece(*self._maths.set(form.format(random.choice(among)), style, random))

        def word() -> Piece:
            return _typeset(self._phrases.word(random), style, random)

        kind, boxes = random.random(), random.choice(_BOXES)
        if kind < 0.2:
            return [part for _ in range(2) for part in (symbol(boxes), word())][kind < 0.04 :]
        if kind < 0.38:
            return [symbol(_BULLETS), word(), *self._words(1, style, random)]
        if kind < 0.56:
            return [symbol(_LONE_SIGNS)]
        if kind < 0.6:
            return [word(), symbol("✓✓✗√√×*", "({})"), word()]
        return [word() if random.random() < 0.15 else symbol(SYMBOLS) for _ in range(6)]

    def _options(self, style: Style, random: Random) -> list[Piece]:
        """As in "(a) i, ii and iii"."""
        letter, case = (
            self._phrases.enumerator(random),
            random.choice([str.lower] * 3 + [str.upper]),
        )
        first, second, third = (case(roman(random)) for _ in range(3))
        word = random.choice([self._phrases.short_word(random), self._phrases.word(random)])
        forms = [
            f"{first}, {second} {word} {third}",
            f"{first} {word} {second}",
            f"({first}) {word} ({second})",
            f"{first}. {word}",
            f"{word}-{first}",
            first,
        ]
        mark = random.choice(["", "", f"({letter}) ", f"{letter}) ", f"{letter}. "])
        return [_typeset(mark + random.choice(forms), style, random)]

    def _with_dashes(self, style: Style, random: Random) -> list[Piece]:
        words = (self._phrases.word(random) for _ in range(3))
        return [
            _typeset(random.choice(_DASHED).format(*words, stop=self._numbers.stop), style, random)
        ]

    def _spaced_out(self, style: Style, random: Random) -> list[Piece]:
        """A title with a space after each syllable."""
        syllables = regex.findall(r"\X", self._phrases.word(random))
        return [_typeset(" ".join(syllables), style, random)]

    def _with_note_mark(self, style: Style, random: Random) -> list[Piece]:
        """After a word, a stop or a number; or before a note, or the bracket of an amendment."""
        word, kind = self._phrases.writable(random).split()[-1], random.random()
        if kind < 0.3:
            word = self._numbers.draw(random)
        elif kind < 0.4:
            word = self._phrases.word(random) + random.choice([self._numbers.stop, ",", "’"])
        digits = "".join(self._numbers.footnote(word, random))
        others = [self._phrases.enumerator(random), random.choice(string.ascii_lowercase)]
        mark = random.choice(
            [digits] * 9 + [random.choice([*others, f"[{digits}]", f"({digits})"])]
        )
        raised = "".join(RAISED + character for character in mark)
        if kind > 0.7:
            form = random.choice(["{}[{}", "{}[{}", "{}[{}]", "{}[* * *]", "{} {}", "{}{}"])
            text = form.format(raised, word)
        elif kind > 0.67:
            ordinal = "".join(RAISED + letter for letter in random.choice(["st", "nd", "rd", "th"]))
            text = f"{random.randint(1, 31)}{ordinal}"
        else:
            text = word + raised
        marked = _typeset(text, style, random)
        return [marked] if kind < 0.12 else self._among_words(marked, style, random)

    def _with_blank(self, style: Style, random: Random) -> list[Piece]:
        return self._among_words(Piece(blank(random), ""), style, random)

    def _with_foreign_words(self, style: Style, random: Random) -> list[Piece]:
        like = [self._phrases.word(random) for _ in range(random.choice([1, 1, 2, 4]))]
        quoted = Piece(self._foreigner.ink(like, random), " ".join(FOREIGN * len(like)))
        return [quoted] if len(like) > 2 else self._among_words(quoted, style, random)

    def _show_through(self, style: Style, random: Random) -> list[Piece]:
        """Alone it looks as dark as print, since a strip's contrast is stretched."""
        words = " ".join(self._phrases.word(random) for _ in range(random.randint(2, 4)))
        back = shown_through(typeset(words, style, random), random)
        if front := self._words(2, style, random) if random.random() < 0.4 else []:
            return [*front, Piece((back * random.uniform(0.3, 0.6)).astype(np.uint8), "")]
        return [Piece(back, "")]


def _typeset(text: str, style: Style, random: Random) -> Piece:
    return Piece(typeset(text, style, random), text)


def _abreast(pieces: Sequence[Piece], ems: float, between: str = " ") -> Piece:
    space = np.zeros((CANVAS_HEIGHT, round(ems * EM)), np.uint8)
    inks = [part for piece in pieces for part in (space, piece.ink)]
    return Piece(np.hstack(inks[1:]), between.join(piece.text for piece in pieces if piece.text))


def blank(random: Random) -> Array:
    """A line to write on, or dots that lead the eye: not text."""
    gap = np.zeros((CANVAS_HEIGHT, round(EM * random.uniform(2, 5))), np.uint8)
    pitch, dash = random.choice(
        [(1, 1), (1, 1), (1, 0), (9, 4), (11, 5), (14, 5), (20, 5), (16, 11)]
    )
    # A whole line at half the letters' height is a dash.
    row = BASELINE + random.choice([random.randint(-5, 4)] * 3 + [-14] * (pitch > 1))
    gap[row : row + min(dash + 1, 5), 6:-6] = 255 * (np.arange(gap.shape[1] - 12) % pitch < dash)
    return gap
