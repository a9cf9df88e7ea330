"""Training phrases: running text, with more of what is rare in it and common on real pages."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate
from random import Random

from horof_print.corpus import Corpus
from horof_print.synthesis.fonts import FIRST_CONSONANT
from horof_print.synthesis.numbers import Numbers, acronym, address
from ocr_core import Script, UnwritableText
from ocr_core.scripts import is_letter

VIRAMA = 9  # its combining class
DRILLED = 0.07  # the share of words that get one of the drills, if it fits
STARRED = 0.15  # of the signs that stand alone
_BRACKETS: list[Sequence[str]] = ["()", "()", "‘’", "‘’", "‘’", "“”", "“”", "[]", "''", '""', "{}"]
# As older books space them
_BRACKETS += [("“ ", " ”"), ("“ ", " ”,"), ("“ ", " ”."), ("‘ ", " ’")] * 2
_ENDINGS = [*",,;;::??!!!-—.", "...", "...", " ...", " :", " —", " -", ":-", "?’", "!”", ",’", "-"]
_ENDINGS += ["/", "/", "’", "-", "?”", " ?”", ",”", ".”", "!", " !", "!’"]
_OPENINGS = ["...", "‘...", "—", "• ", "• ", "• ", "#", "† ", "© "]
_STARS = ["*", "**", "***", "****", "* * *"]  # for footnotes, and between scenes
_JOINTS = [*"///----—’''.__", " / ", " / ", "/ ", " | ", " | ", " • ", "...", ".", "./"]
_JOINTS += [":", ":", " | ", " | ", " | "]


class Phrases:
    def __init__(self, script: Script, corpus: Corpus, drills: Sequence[str] = ()) -> None:
        self._script, self._corpus = script, corpus
        self._drills = list(filter(None, map(corpus.units_of, drills)))
        units = script.units
        standalone = [u for u in units if u != " " and script.decode([u]) == u]
        self._letters = [unit for unit in standalone if unit[0].isalpha() and not unit.isascii()]
        self._signs = [unit for unit in standalone if not unit[0].isalnum()] + standalone
        first_consonants = (u for u in self._letters if 0 <= ord(u[0]) % 0x80 - FIRST_CONSONANT < 5)
        self._enumerators = list(first_consonants) or standalone
        stops = [stop for stop in "।॥" if stop in units and corpus.uses(stop)]
        self.numbers = Numbers(units, stops[0] if stops else ".")
        self._endings = _ENDINGS + stops + stops[:1] * 4
        self._endings += [f"{gap}{colon}" for colon in self.numbers.colons for gap in ("", " ")]
        self._endings += [f"{gap}{stop}" for stop in "।।॥" if stop in units for gap in ("", " ")]
        self._words_with: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for word in corpus.words:
            for shape in () if word.isascii() else _shapes(corpus.units_of(word)):
                self._words_with[shape].append(word)
        # Marks change shape with their letter, so it is their rare pairs that need practice,
        # and the letters that occur in few pairs at all.
        self._shapes = list(self._words_with)
        ending = Counter(shape[-1] for shape in self._shapes)
        self._shape_weights = list(
            accumulate(
                min(len(words), 20) ** 0.6
                * (1 + 4 * _is_joined(shape[-1]) + 40 / ending[shape[-1]])
                for shape, words in self._words_with.items()
            )
        )
        self._small_marks = [u for u in units if len(u) == 1 and unicodedata.category(u) == "Mn"]
        self._small_marks += [
            u for u in self._small_marks if unicodedata.combining(u) == VIRAMA
        ] * 9
        self._rarity = [1 / (ending[letter] + 3) for letter in self._letters]

    def writable(self, random: Random) -> str:
        """A few words that the script can write."""
        while True:
            with suppress(UnwritableText):
                if self._script.encode(text := self.draw(random)):
                    return text

    def word(self, random: Random) -> str:
        """One of the script's own."""
        return self._script.normalise(_run(self._corpus.own, 1, random)[0])

    def short_word(self, random: Random) -> str:
        """Such as "and"."""
        return self._script.normalise(min(_run(self._corpus.own, 30, random), key=len))

    def enumerator(self, random: Random) -> str:
        """A letter that numbers an item."""
        return random.choice(self._enumerators)

    def draw(self, random: Random) -> str:
        """A few words."""
        count = random.choice([1, 2, 3, 3, 4, 4, 5, 6])
        kind = random.random()
        if kind < 0.12 and self._corpus.latin:
            words = self._english(count, random)
        elif kind < 0.36 and self._shapes:
            shapes = random.choices(self._shapes, cum_weights=self._shape_weights, k=min(count, 4))
            words = [random.choice(self._words_with[shape]) for shape in shapes]
        elif kind < 0.42:
            words = [self.numbers.draw(random) for _ in range(min(count, 2))]
        else:
            words = _run(self._corpus.own, count, random)
        words = [self._misspelt(word, random) if random.random() < 0.13 else word for word in words]
        if self._drills:
            words = [self._drilled(w, random) if random.random() < DRILLED else w for w in words]
        for chance, extra in (0.16, self.numbers.draw), (0.1, self._symbol), (0.16, self._loan):
            if random.random() < chance:
                words.insert(random.randint(0, len(words)), extra(random))
        words = [self._punctuated(word, random) for word in words if word]
        if len(words) > 1 and random.random() < 0.17:
            at = random.randrange(len(words) - 1)
            words[at : at + 2] = [random.choice(_JOINTS).join(words[at : at + 2])]
        return self._script.normalise(" ".join(words))

    def _english(self, count: int, random: Random) -> list[str]:
        case = random.choice([str.strip] * 3 + [str.title, str.upper])
        return [case(word) for word in _run(self._corpus.latin, count, random)]

    def _loan(self, random: Random) -> str:
        if not self._corpus.latin:
            return ""
        kind = random.random()
        if kind < 0.25:
            return address(self._english(4, random), random)
        if kind < 0.36:
            return "_".join(word.strip(".,")[:6] for word in self._english(2, random))
        words = acronym(random) if kind < 0.6 else " ".join(self._english(2, random))
        return f"({words})" if random.random() < 0.3 else words

    def _misspelt(self, word: str, random: Random) -> str:
        """With a small mark or a rare letter that no word has there, so that it has to be seen."""
        units = self._corpus.units_of(word)
        if word.isascii() or not (
            units and is_letter(units[0]) and self._small_marks and self._letters
        ):
            return word
        at = random.randrange(len(units))
        kind = random.random()
        letter = units[at] if kind < 0.55 else random.choices(self._letters, self._rarity)[0]
        new = [letter, random.choice(self._small_marks)] if kind < 0.78 else [letter]
        return self._spelled([*units[:at], *new, *units[at + 1 :]]) or word

    def _drilled(self, word: str, random: Random) -> str:
        if word.isascii():
            return word
        units = self._corpus.units_of(word)
        at = random.randint(0, len(units))
        return self._spelled([*units[:at], *random.choice(self._drills), *units[at:]]) or word

    def _spelled(self, units: Sequence[str]) -> str:
        """Nothing, if they are ill-formed."""
        well_formed = all(map(self._script.may_follow, [" ", *units], [*units, " "]))
        return self._script.decode(units) if well_formed else ""

    def _symbol(self, random: Random) -> str:
        """A sign alone, a row of stars, or a letter that numbers an item."""
        if random.random() < STARRED:
            return random.choice(_STARS)
        letter = random.choice(random.choice([self._signs, self._signs, self._enumerators]))
        return random.choice([letter, letter, f"({letter})", f"{letter})", f"{letter}."])

    def _punctuated(self, word: str, random: Random) -> str:
        chance = random.random()
        if unicodedata.category(word[-1]).startswith("P") or chance > 0.13:
            return word
        if chance < 0.008:
            return random.choice(_OPENINGS + _STARS[:2]) + word
        if chance < 0.06:
            left, right = tuple(random.choice(_BRACKETS))
            return random.choice([left + word + right, left + word, word + right])
        return word + random.choice(self._endings)


def _is_joined(unit: str) -> bool:
    return len(unit) > 1


def _shapes(units: list[str]) -> Iterator[tuple[str, ...]]:
    """Each unit with the one before it, or with the whole conjunct so far."""
    before: tuple[str, ...] = (" ",)
    for unit in units:
        if is_letter(unit):
            yield *(before if _is_joined(unit) else before[-1:]), unit
        before = (*before, unit) if _is_joined(unit) else (unit,)


def _run(texts: Sequence[Sequence[str]], count: int, random: Random) -> list[str]:
    """Consecutive words from one of the texts. A long text counts by the root of its length."""
    words = random.choices(texts, [len(text) ** 0.5 for text in texts])[0]
    start = random.randrange(max(1, len(words) - count + 1))
    return list(words[start : start + count])
