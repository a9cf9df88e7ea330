"""Fonts with words to set in them. Each word is drawn once, and then only pasted."""

import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from random import Random

import cv2
import numpy as np

from horof_print.corpus import shuffled_lines
from horof_print.features import ink_spread
from horof_print.synthesis import BASELINE, EM, CannotDraw, Font, Style, stretched, typeset
from ocr_core import Array, InputError
from ocr_core.kit.files import text_files

WORD_EM = 32  # px
WORD_BASELINE = BASELINE * WORD_EM / EM  # px from the top of a word's ink
SENTENCES_PER_FACE = 18
LINES_PER_FILE = 600
FIRST_LANGUAGE_SHARE = 0.72
QUOTING = 0.14  # the share of passages that quote another language
OTHER_FACES = 24  # for each of the other languages
_STOPS = tuple(".?!।॥")
_BULLETS = ("•", "*", "-", "—")
_MARK_FORMS = ("{}.", "{}.", "{})", "({})", "({})", "{}|", "{}|", "[{}]", "{}.{}")
_AMOUNT_FORMS = ("#", "##", "##", "###", "####", "#,###", "##,###/-", "#,##,###", "##%", "##.##")


@dataclass(frozen=True, eq=False)
class Word:
    text: str
    ink: Array  # (height, width) uint8 at WORD_EM
    width: float  # ems
    mass: float  # ems² of ink
    centre: float  # of the ink, in ems below the baseline
    spread: float  # ems

    def scaled(self, by: float) -> "Word":
        """On the same baseline."""
        zoom = np.array([[by, 0, 0], [0, by, (1 - by) * WORD_BASELINE]])
        ink = cv2.warpAffine(self.ink, zoom, (max(round(by * self.ink.shape[1]), 1), len(self.ink)))
        lengths = by * self.width, by**2 * self.mass, by * self.centre, by * self.spread
        return Word(self.text, ink, *lengths)


def blank(width: float) -> Word:
    """Room to write in, among the words of a sentence."""
    return Word("", np.zeros((0, 0), np.uint8), width, 0, 0, 0)


class Language:
    """Sentences from a file or a folder, and the letters and digits that go with them."""

    def __init__(self, place: Path) -> None:
        lines = [
            line for path in text_files([place]) for line in shuffled_lines(path)[:LINES_PER_FILE]
        ]
        self.sentences = [s for line in lines for s in _sentences(line.split()) if len(s) < 30]
        firsts = [word[0] for words in self.sentences for word in words if word[0].isalpha()]
        if not firsts:
            raise InputError(f"{place}: no sentences to set")
        self.letters = sorted(set(firsts[:300]))
        typical = sorted(firsts)[len(firsts) // 2]
        block = map(chr, range(ord(typical) & ~0x7F, (ord(typical) | 0x7F) + 1))
        self.digits = "".join(filter(str.isdecimal, block)) or "0123456789"
        self.stop = "।" if any(words[-1].endswith("।") for words in self.sentences) else "."
        self.colons = [":", ":", ":-"] + ["ঃ"] * unicodedata.name(typical).startswith("BENGALI")
        self.test_words = [w for s in self.sentences[:40] for w in s if w[0] == typical] or [
            typical
        ]


def _sentences(words: list[str]) -> Iterator[list[str]]:
    start = 0
    for end, word in enumerate(words, 1):
        if word.endswith(_STOPS) or end == len(words):
            yield words[start:end]
            start = end


class Face:
    """One font in one language."""

    def __init__(self, language: Language, font: Font, latin: Font, seed: int) -> None:
        self.language, self._random = language, Random(seed)
        metal = self._random.random() < 0.25
        self._style = Style(
            font,
            latin,
            latin_scale=self._random.uniform(0.8, 1.05),
            tracking=self._random.uniform(0.02, 0.09) * metal,
            jitter=0.012 * metal,
            punctuation_space=self._random.choice([0, 0, 0.25]),
        )
        self._stretch = 0.4 * (seed % 3 == 0)  # in a script whose letters join
        self._words: dict[str, Word | None] = {}
        self.quotes: Sequence[Sequence[Face]] = ()  # the faces of each language that it may quote
        self.is_latin = language.test_words[0].isascii()
        self.is_italic = (latin if self.is_latin else font).is_italic

    def words(self, texts: Sequence[str]) -> list[Word]:
        """Those that the font can draw."""
        for text in texts:
            if text not in self._words:
                self._words[text] = self._drawn(text)
        return [word for text in texts if (word := self._words[text])]

    def _drawn(self, text: str) -> Word | None:
        with suppress(CannotDraw):
            drawn = stretched(text, self._stretch, self._random) if self._stretch else text
            ink = typeset(drawn, self._style, self._random)
            if ink.shape[1] > 1:
                ink = cv2.resize(ink, None, None, WORD_EM / EM, WORD_EM / EM, cv2.INTER_AREA)
                centre, spread = ink_spread(ink)
                sizes = np.array([ink.shape[1], centre - WORD_BASELINE, spread]) / WORD_EM
                width, centre, spread = sizes.tolist()
                mass = float(ink.sum()) / 255 / WORD_EM**2
                return Word(text, ink, width, mass + 1e-6, centre, spread)
        return None

    @cached_property
    def _sentences(self) -> list[list[Word]]:
        drawn = (self.words(self._random.choice(self.language.sentences)) for _ in range(500))
        return list(islice(filter(None, drawn), SENTENCES_PER_FACE))

    @cached_property
    def usual(self) -> tuple[float, float]:
        """The spread of running text, and its ink for each em of its length."""
        words = [word for sentence in self._sentences for word in sentence]
        weight = sum(word.mass for word in words) / sum(word.width for word in words)
        return float(np.median([word.spread for word in words])), weight

    @cached_property
    def centre(self) -> float:
        """Of running text, in ems below the baseline."""
        return float(np.median([word.centre for words in self._sentences for word in words]))

    @cached_property
    def stroke(self) -> float:
        """The mean width of its strokes in px: twice their area over their outline."""
        ink = np.hstack([word.ink for words in self._sentences[:5] for word in words]).astype(float)
        return float(2 * ink.sum() / np.hypot(*np.gradient(ink)).sum())

    @cached_property
    def _amounts(self) -> list[Word]:
        forms = [*_AMOUNT_FORMS * 3, "##-##-####", "##/##/####", "##.##.####.###"]
        return self.words([self._figures(form) for form in forms]) or self._sentences[0]

    def _figures(self, form: str) -> str:
        digits = self.language.digits if self._random.random() < 0.8 else "0123456789"
        return "".join(self._random.choice(digits) if c == "#" else c for c in form)

    def prose(self, random: Random, count: int) -> list[Word]:
        """Whole sentences, of at least `count` words together."""
        words: list[Word] = []
        while len(words) < count:
            words += random.choice(self._sentences)
        if random.random() < 0.12:
            words.insert(random.randrange(len(words)), self.amount(random))
        if random.random() < 0.06:
            at = random.randint(0, len(words))
            words[at:at] = self.words([random.choice(["...", "—", "-", ":", "“", "”", "!", "?"])])
        if self.quotes and count > 3 and random.random() < QUOTING:
            at = random.randint(0, len(words))
            words[at:at] = self._quotation(random.choice(random.choice(self.quotes)), random)
        return words

    def _quotation(self, face: "Face", random: Random) -> list[Word]:
        size = random.uniform(0.85, 1.3) * (self.usual[0] / face.usual[0]) ** 0.5
        words = face.prose(random, 14)[: random.choice([1, 2, 4, 8, 14])]
        return [word.scaled(size) for word in words]

    def phrase(self, random: Random, count: int) -> list[Word]:
        """Words without a stop."""
        return [word for word in self.prose(random, count + 3) if word.text[-1] not in _STOPS][
            :count
        ] or [self.amount(random)]

    def amount(self, random: Random) -> Word:
        return random.choice(self._amounts)

    def number(self, value: int) -> list[Word]:
        own = "".join(self.language.digits[int(digit)] for digit in str(value))
        return self.words([own]) or self._amounts[:1]

    def colon(self, random: Random) -> list[Word]:
        return self.words([random.choice(self.language.colons)])

    def marks(self, random: Random) -> Iterator[list[Word]]:
        """The marks of one list's items, without end."""
        form = random.choice(_MARK_FORMS).replace("|", self.language.stop)
        series = random.choice(
            [self.language.digits[1:]] * 2 + ["".join(self.language.letters)[:5]]
        )
        if random.random() < 0.12:
            form, series = "{}", random.choice(_BULLETS)
        while True:
            for sign in series:
                yield self.words([form.format(sign, sign)]) or self.number(1)


class Foundry:
    """All faces. The first language is the commonest."""

    def __init__(self, fonts: Sequence[Font], texts: Sequence[Path]) -> None:
        latin = [font for font in fonts if font.has("Ag1•“") and not font.has("ক")] or fonts
        self._faces: list[list[Face]] = []
        for place in texts:
            language = Language(place)
            able = [font for font in fonts if _draws(font, language.test_words)]
            if not able:
                raise InputError(f"{place}: none of the {len(fonts)} fonts can draw this text")
            pairs = enumerate(able[-OTHER_FACES:] if self._faces else able)
            self._faces.append([Face(language, f, latin[i % len(latin)], i) for i, f in pairs])
        for face in self._faces[0]:
            face.quotes = self._faces[1:]

    def family(self, random: Random) -> list[Face]:
        """Faces of one language for a page: for the body, for bold words, and for display."""
        first = random.random() < FIRST_LANGUAGE_SHARE
        faces = self._faces[0] if first else random.choice(self._faces)
        body, bold = sorted(random.choices(faces, k=2), key=lambda face: face.usual[1])
        return [body, bold, random.choice([bold, random.choice(faces)])]


def _draws(font: Font, words: Sequence[str]) -> bool:
    try:
        return font.has(words[0][0]) and bool(font.shape(words[0]))
    except CannotDraw:
        return False
