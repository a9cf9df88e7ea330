"""Training phrases: running text, with more of what is rare in it and common on real pages."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from random import Random

from horof_print.corpus import Corpus
from ocr_core import Script

_BRACKETS = ["()", "()", "‘’", "‘’", "“”", "“”", "[]", "''", '""', "{}"]
_ENDINGS = [*",,;:?!-—.", "...", "...", " ...", " :", " :", " —", " -", ":-", "?’", "!”", ",’"]
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "ix", "x", "a", "b", "c", "d", "II", "III"]


class Phrases:
    def __init__(self, script: Script, corpus: Corpus) -> None:
        self._script = script
        self._own, self._latin = corpus.own, corpus.latin
        units = script.units
        own_digits = "".join(u for u in units if u.isdecimal() and not u.isascii())
        self._digits = [digits for digits in (own_digits, own_digits, "0123456789") if digits]
        self._standalone = [u for u in units if u != " " and script.decode([u]) == u]
        self._stops = [stop for stop in "।॥" if stop in units and corpus.uses(stop)]
        self._currencies = [u for u in units if unicodedata.category(u[0]) == "Sc"]
        # Bangla print uses the visarga for a colon.
        visargas = [u for u in self._standalone if unicodedata.name(u[0], "").endswith("VISARGA")]
        self._endings = (
            _ENDINGS + self._stops + self._stops[:1] * 4 + [f" {v}" for v in visargas] * 2
        )
        self._endings += [f"{gap}{stop}" for stop in "।॥" if stop in units for gap in ("", " ")]
        self._words_with: dict[tuple[str, str], list[str]] = defaultdict(list)
        for word in corpus.words:
            drawn = corpus.units_of(word)
            for pair in zip([" ", *drawn], drawn, strict=False):
                if not word.isascii() and not unicodedata.category(pair[1][0]).startswith("P"):
                    self._words_with[pair].append(word)
        # Marks change shape with their letter, so it is their rare pairs that need practice,
        # and the letters that occur in few pairs at all.
        self._pairs = list(self._words_with)
        pairs_ending = Counter(unit for _, unit in self._pairs)
        self._pair_weights = list(
            accumulate(
                min(len(words), 30) ** 0.7 * (1 + 3 * (len(unit) > 1) + 40 / pairs_ending[unit])
                for (_, unit), words in self._words_with.items()
            )
        )

    def draw(self, random: Random) -> str:
        """A few words."""
        count = random.choice([1, 2, 3, 3, 4, 4, 5, 6])
        kind = random.random()
        if kind < 0.11 and self._latin:
            words = self._english(count, random)
        elif kind < 0.3 and self._pairs:
            pairs = random.choices(self._pairs, cum_weights=self._pair_weights, k=min(count, 4))
            words = [random.choice(self._words_with[pair]) for pair in pairs]
        elif kind < 0.33:
            words = [self._number(random) for _ in range(min(count, 3))]
        else:
            words = _run(self._own, count, random)
        for chance, extra in (0.12, self._number), (0.05, self._symbol), (0.06, self._loan):
            if random.random() < chance:
                words.insert(random.randint(0, len(words)), extra(random))
        return self._script.normalise(" ".join(self._punctuated(w, random) for w in words if w))

    def _english(self, count: int, random: Random) -> list[str]:
        case = random.choice([str.strip] * 4 + [str.title, str.upper])
        return [case(word) for word in _run(self._latin, count, random)]

    def _loan(self, random: Random) -> str:
        if not self._latin:
            return ""
        words = " ".join(self._english(random.randint(1, 2), random))
        if random.random() < 0.1:
            name = "".join(filter(str.isalnum, words.lower()))[:12]
            return random.choice([f"www.{name}.com", f"{name}{random.randrange(99)}@mail.org"])
        return f"({words})" if random.random() < 0.5 else words

    def _number(self, random: Random) -> str:
        digits = random.choice(self._digits)

        def figure() -> str:
            return "".join(random.choices(digits, k=random.choice([1, 1, 2, 2, 3, 4, 4, 6])))

        if random.random() < 0.3:
            joints = [joint for joint in "--/.,:×=+" if joint in self._script.units]
            return figure() + random.choice(joints) + figure()
        if self._currencies and random.random() < 0.06:
            return random.choice(self._currencies) + random.choice(["", " "]) + figure()
        if random.random() < 0.1:
            mark = random.choice([figure()[:2], random.choice(_ROMAN)])
            return random.choice([f"({mark})", f"[{mark}]", f"{mark})"])
        return figure() + random.choice(["", "", "", "", ".", ")", "%", *self._stops[:1] * 2])

    def _symbol(self, random: Random) -> str:
        letter = random.choice(self._standalone)
        return random.choice([letter, letter, f"({letter})", f"{letter})", f"{letter}."])

    def _punctuated(self, word: str, random: Random) -> str:
        chance = random.random()
        if unicodedata.category(word[-1]).startswith("P") or chance > 0.09:
            return word
        if chance < 0.003:
            return random.choice(["...", "‘...", "—", "• "]) + word
        if chance < 0.04:
            left, right = tuple(random.choice(_BRACKETS))
            return random.choice([left + word + right, left + word, word + right])
        return word + random.choice(self._endings)


def _run(texts: Sequence[Sequence[str]], count: int, random: Random) -> list[str]:
    """Consecutive words from one of the texts. A long text counts by the root of its length."""
    words = random.choices(texts, [len(text) ** 0.5 for text in texts])[0]
    start = random.randrange(max(1, len(words) - count + 1))
    return list(words[start : start + count])
