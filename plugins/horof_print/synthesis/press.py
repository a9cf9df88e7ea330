"""An endless supply of worn, printed lines with their text."""

import logging
import pkgutil
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from random import Random

from horof_print.corpus import Corpus
from horof_print.features import ink_spread
from horof_print.synthesis.fonts import EM, CannotDraw, Font
from horof_print.synthesis.lines import Lines, blank
from horof_print.synthesis.phrases import Phrases
from horof_print.synthesis.right_to_left import KASHIDA, in_drawn_runs
from horof_print.synthesis.typesetting import Style
from horof_print.synthesis.wear import worn
from ocr_core import Array, InputError, Region, Script, UnwritableText
from ocr_core.scripts import SHARED_UNITS, marked_units

log = logging.getLogger(__name__)

MIN_SHAPED_SHARE = 0.8  # of common words; a font that draws fewer is broken for the script
MAX_LINE_EMS = 22
MAX_ATTEMPTS = 1000
WHOLE_LINE_EMS = 9
STRETCHED = 0.25  # the share of joints that a justified line lengthens
DIRT = 0.025  # the share of the lines


@dataclass(frozen=True)
class Habits:
    """How a script has been printed. Shares are of all lines."""

    families: Mapping[str, float] = field(default_factory=dict)  # weights; 1 for any other
    caster: str = ""  # "module:function" that imitates a typesetting machine
    formulas: float = 0.1  # the share with a formula; a third as many have boxes or bullets
    foreign: float = 0.04  # the share with words in another script that the fonts have
    sizes: float = 0.0  # how far a line's size is misjudged, as it is among words of another script
    spelling: str = ""  # "module:function" that gives a stretch of text as other books print it
    gentle: float = 0.0  # the share with little wear, for small dots or for a short training
    slanted: float = 0.0  # the share in a sloping face
    hand_set: float = 0.0  # the share with uneven gaps, worn hairlines and lost dots
    bar_dandas: float = 0.1  # the share with a plain bar for a danda
    subscripts: float = 0.0  # the share whose subscripts are cast on bodies of their own
    low_subscripts: float = 0.0  # the share whose subscripts stand in a row under the line
    restless: float = 0.14  # how far glyphs' proportions vary at most; more makes up for few fonts
    old_forms: str = ""  # a pattern for clusters that older type draws otherwise
    old_family: str = ""  # the family that has those shapes
    ticks: str = ""  # a pattern for a virama that shows, if old type has a tick under the letter
    drills: str = ""  # rare clusters that are easily misread, with spaces between


class Press:
    def __init__(
        self, script: Script, corpus: Corpus, fonts: Sequence[Font], habits: Habits
    ) -> None:
        self._script, self._habits, family_weights = script, habits, habits.families
        self._caster = pkgutil.resolve_name(habits.caster) if habits.caster else None
        donor = next((font for font in fonts if font.family == habits.old_family), None)
        self._old_forms = (habits.old_forms, donor) if donor and habits.old_forms else None
        self._phrases = Phrases(script, corpus, habits.drills.split())
        fonts = [font for font in fonts if family_weights.get(font.family, 1) > 0]
        self.fonts, others = _sorted_by_coverage(fonts, corpus)
        if not self.fonts:
            raise InputError(f"none of the {len(fonts)} fonts can draw {script.name} text")
        self.latin_fonts = [f for f in others if f.has("Ag1")] or [
            font for font in self.fonts if font.has("Ag1")
        ]
        self._weights = _shared_by_family(self.fonts, family_weights)
        self._latin_weights = _shared_by_family(self.latin_fonts, family_weights)
        self._last_ink: Array | None = None
        self._usual: dict[Font, tuple[float, float]] = {}
        formulas = habits.formulas * (script.direction == "ltr")  # they are set from left to right
        self._lines = Lines(self._phrases, script.units, others, formulas, habits.foreign)

    def phrase(self, random: Random) -> str:
        """A few words that the script can write."""
        return self._phrases.writable(random)

    def line(self, random: Random) -> tuple[Region, str]:
        """A strip and its text, which may hold marks, and is empty for a strip of only dirt."""
        for _ in range(MAX_ATTEMPTS):
            style = self.style(random)
            try:
                ink, text = self._lines.draw(style, random)
                units = marked_units(self._script, text)
            except (CannotDraw, UnwritableText):
                continue
            if ink.shape[1] <= MAX_LINE_EMS * EM:
                neighbour = ink if self._last_ink is None else self._last_ink
                self._last_ink = ink
                measure = self._measure(ink, style.font, random)
                if random.random() < DIRT:
                    ink, text = blank(random) if random.random() < 0.25 else 0 * ink, ""
                gentle = random.random() < self._habits.gentle if self._habits.gentle else False
                fine = gentle or "=" in units or not SHARED_UNITS.isdisjoint(units)
                return worn(ink, measure, neighbour, random, fine, gentle), text
        raise InputError("the fonts can't draw the text")

    def style(self, random: Random) -> Style:
        font, habits = random.choices(self.fonts, self._weights)[0], self._habits
        is_turned = self._script.direction == "rtl"
        metal = random.random() < 0.35 and not is_turned  # which would part joined letters
        stretch = STRETCHED * (is_turned and random.random() < 0.2 and font.has(KASHIDA))
        slanted, hand_set = (random.random() < p for p in (habits.slanted, habits.hand_set))
        is_in_two_rows = habits.low_subscripts and random.random() < habits.low_subscripts
        return Style(
            font=font,
            latin=random.choices(self.latin_fonts or [font], self._latin_weights or None)[0],
            latin_scale=random.uniform(0.8, 1.1),
            own_punctuation=random.random() < 0.6,
            word_space=random.choice([0.17, 0.22, 0.26, 0.3, 0.4, 0.6]) * random.uniform(0.85, 1.3)
            + 0.08 * metal,
            tracking=random.uniform(0, 0.06) if metal else random.uniform(-0.015, 0.01),
            jitter=random.uniform(0, 0.014) if metal else 0,
            punctuation_space=random.choice([0, 0, random.uniform(0, 0.3)]),
            zero_scale=random.uniform(0.4, 0.8) if metal else 1,
            caster=self._caster if metal and random.random() < 0.4 else None,
            slant=random.uniform(0.1, 0.3) if slanted else 0,
            hand_set=hand_set,
            tail_room=random.uniform(0, 0.3) if hand_set and slanted else 0,
            hairlines=hand_set and random.random() < 0.6,
            hyphen=random.uniform(0.25, 0.6) if random.random() < 0.3 else 0,
            bar_danda=random.uniform(0.5, 1) if random.random() < habits.bar_dandas else 0,
            mark_shift=random.uniform(-0.04, 0.16) if random.random() < 0.3 else 0,
            ticks=habits.ticks if metal else "",
            top_shift=(random.uniform(-0.16, 0.06), random.uniform(-0.02, 0.13))
            if metal and random.random() < 0.4
            else (0, 0),
            subscript_body=random.uniform(0.3, 1.1) * (random.random() < habits.subscripts),
            subscript_drop=random.uniform(0.05, 0.3) if is_in_two_rows else 0,
            restless=random.uniform(0, habits.restless),
            old_forms=self._old_forms if random.random() < 0.5 else None,
            drawn=partial(in_drawn_runs, self._script, stretch) if is_turned else None,
        )

    def _measure(self, ink: Array, font: Font, random: Random) -> tuple[float, float]:
        """A short piece takes the centre and the spread of the line that it is a part of."""
        own = ink_spread(ink)
        if ink.shape[1] > WHOLE_LINE_EMS * EM:
            self._usual[font] = own
        short = ink.shape[1] < 1.2 * EM or own[1] < 0.12 * EM
        centre, spread = (
            self._usual.get(font, own) if random.random() < (0.8 if short else 0.4) else own
        )
        error = self._habits.sizes
        return random.gauss(centre, 2 * error * spread), spread * random.lognormvariate(0, error)


def _sorted_by_coverage(fonts: Sequence[Font], corpus: Corpus) -> tuple[list[Font], list[Font]]:
    """The fonts that draw the script's common words, and those that aren't meant for it."""
    counts = Counter(word for text in corpus.own for word in text[:5000])
    words = [
        w for w, _ in counts.most_common(400) if all(c > "\u02ff" for c in w) and w[0].isalpha()
    ]
    words = words or [word for word, _ in counts.most_common(200)]
    usable, others = [], []
    for font in fonts:
        share = sum(_draws(font, word) for word in words) / len(words)
        if share >= MIN_SHAPED_SHARE:
            usable.append(font)
        elif share > 0.1:
            log.warning("%s: draws only %.0f%% of common words; left out", font.path, 100 * share)
        else:
            others.append(font)
    return usable, others


def _draws(font: Font, word: str) -> bool:
    try:
        return bool(font.shape(word))
    except CannotDraw:
        return False


def _shared_by_family(fonts: Sequence[Font], weights: Mapping[str, float]) -> list[float]:
    """A family with many styles must not crowd out the others."""
    sizes = Counter(font.family for font in fonts)
    return [weights.get(font.family, 1) / sizes[font.family] ** 0.8 for font in fonts]
