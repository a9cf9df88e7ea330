"""An endless supply of handwritten lines with their units."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from random import Random

import numpy as np

from horof_print.synthesis.fonts import CannotDraw
from horof_print.synthesis.press import Press
from horof_print.synthesis.typesetting import Style
from horof_print.training.handwriting.pen import loosened, penned
from horof_print.training.handwriting.scraps import HEIGHT, SPREAD, Scrap, abreast
from horof_print.training.handwriting.splicing import Letter, LetterCase, in_place_of
from horof_print.training.handwriting.wear import from_behind, on_a_page, shaken, struck_out
from ocr_core import Array, Region, Script, UnwritableText

PENNED = 0.3  # the share of the invented lines that are all from a font
ISOLATED = 0.3  # how often a lone letter is taken where there is a cutting too
STRUCK_OUT, BLANK, FROM_BEHIND = 0.09, 0.02, 0.06  # shares of the lines
LONGEST = 70 * SPREAD
LONGEST_WORD = 40  # characters; a text may have far longer runs without a space


class Scribe:
    """`hands` are the real scraps of each writer. Without a press, it invents no words."""

    def __init__(
        self,
        script: Script,
        hands: Sequence[Sequence[Scrap]],
        case: LetterCase,
        press: Press | None,
        real_share: float,
    ) -> None:
        self._script, self._hands, self._case, self._press = script, hands, case, press
        self._real_share = real_share if hands else 0
        self._weights = list(accumulate(len(hand) ** 0.85 for hand in hands))
        self._last = np.zeros((HEIGHT, HEIGHT), np.uint8)

    def line(self, random: Random) -> tuple[Region, list[str]]:
        if self._press and random.random() >= self._real_share:
            words = self._invented(self._press, random)
        else:
            [hand] = random.choices(self._hands, cum_weights=self._weights)
            words = random.choices(hand, k=random.choice([1, 2, 2, 3]))
        while len(words) > 1 and sum(word.ink.shape[1] for word in words) > LONGEST:
            words.pop()
        if random.random() < STRUCK_OUT:
            at = random.randrange(len(words))
            words[at] = Scrap(struck_out(words[at].ink, random), [])
        if random.random() < FROM_BEHIND:
            front = words[1:2] if random.random() < 0.5 else []
            words = [*front, Scrap(from_behind(words[0].ink, bool(front), random), [])]
            random.shuffle(words)
        space = SPREAD * random.uniform(0.9, 3.6)
        gaps = [space * random.lognormvariate(0, 0.25) for _ in words]
        ink = abreast([shaken(word.ink, random) for word in words], gaps)
        neighbour, self._last = self._last, ink
        if random.random() < BLANK:
            ink, words = 0 * ink[:, : round(12 * SPREAD)], []
        units = [unit for word in words if word.units for unit in (" ", *word.units)]
        return on_a_page(ink, neighbour, random), units[1:]

    def _invented(self, press: Press, random: Random) -> list[Scrap]:
        while True:
            words = [word for word in press.phrase(random).split() if len(word) <= LONGEST_WORD][:3]
            style = loosened(press.style(random), random)
            write = self._penned if random.random() < PENNED else self._spliced
            with suppress(CannotDraw, UnwritableText):
                if words:
                    return [write(word, style, random) for word in words]

    def _penned(self, word: str, style: Style, random: Random) -> Scrap:
        return Scrap(penned(word, style, random), self._script.encode(word))

    def _spliced(self, word: str, style: Style, random: Random) -> Scrap:
        units, parts = self._script.encode(word), []
        for letter, cutting in self._case.spelled(units, random):
            if cutting is None or (letter in self._case.isolated and random.random() < ISOLATED):
                cutting = self._lone(letter, style, random)
            if cutting is None:
                return self._penned(word, style, random)
            parts.append(shaken(cutting, random, 0.5))
        loose = random.uniform(-0.25, 0.2)
        return Scrap(abreast(parts, [SPREAD * random.gauss(loose, 0.12) for _ in parts]), units)

    def _lone(self, letter: Letter, style: Style, random: Random) -> Array | None:
        """None for a sign that can't be written alone."""
        text = self._script.decode(letter)
        if not text or tuple(self._script.encode(text)) != letter:
            return None
        drawn, written = penned(text, style, random), self._case.isolated.get(letter)
        return in_place_of(random.choice(written), drawn) if written else drawn
