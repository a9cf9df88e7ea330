"""What pages have and prose lacks, for a language model to learn among the words of a corpus."""

import re
import string
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import chain
from random import Random

from horof_print.corpus import Corpus
from horof_print.synthesis.formulas import formula
from horof_print.synthesis.numbers import Numbers, acronym, address
from ocr_core.scripts import SYMBOLS, is_letter

SUNDRIES = 0.04  # for each word of the text
QUOTED = 0.1  # of sentences. A few units of history can't tell that a quotation is open.
_BEYOND_TEXT = re.compile(rf"[\^_](?:«.*?»|.)|[⟨⟩▯{''.join(SYMBOLS)}]")
_NUMBER = re.compile(r"(\d)(?:[.,:/-]?\d)*")


def with_sundries(corpus: Corpus, random: Random) -> Iterator[str]:
    """Its running words, with addresses, abbreviations, numbers, signs and quotes among them."""
    sundries = _Sundries(corpus)
    for word in corpus.running_words():
        if word[-1] in sundries.stops and random.random() < QUOTED:
            word += random.choice("’’”")
        drawn = sundries.draw(random).split() if random.random() < SUNDRIES else ()
        for each in word, *drawn:
            # The decoder asks about any number as a one; others ask about it as it is written.
            yield _NUMBER.sub(_one, each) if random.random() < 0.5 else each


def _one(number: re.Match[str]) -> str:
    return chr(ord(number[1]) - int(number[1]) + 1)


class _Sundries:
    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus
        self._own = list(chain.from_iterable(corpus.own))
        self._english = list(chain.from_iterable(corpus.latin)) or list(string.ascii_lowercase)
        stop = "।" if corpus.uses("।") else "."
        self.stops = f"{stop}?!"
        units = corpus.script.units
        self._numbers = Numbers(units, stop)
        self._signs = [unit for unit in units if unicodedata.category(unit[0])[0] in "PS"]

    def draw(self, random: Random) -> str:
        """The script may be unable to write it."""
        kinds = {
            self._numbers.draw: 3,
            self._abbreviation: 3,
            self._name: 2,
            self._address: 1,
            self._sign: 1,
            self._formula: 1.5,
        }
        return random.choices(list(kinds), list(kinds.values()))[0](random)

    def _abbreviation(self, random: Random) -> str:
        """The beginnings of words, as in বি.এস.সি or রেজি./প্রশা."""
        words = random.choices(self._own, k=random.choice([1, 1, 2, 2, 3]))
        parts = [self._beginning(self._corpus.units_of(word), random) for word in words]
        joints = random.choices([".", ".", ".", ". ", "./", "/"], k=len(parts) - 1)
        return "".join(map(str.__add__, parts, [*joints, random.choice([".", ".", ""])]))

    def _beginning(self, units: Sequence[str], random: Random) -> str:
        script = self._corpus.script
        letters = list(filter(is_letter, units))
        ends = [
            end
            for end, (last, following) in enumerate(
                zip(letters, [*letters[1:], " "], strict=False), 1
            )
            if script.may_follow(last, " ") and script.may_follow(" ", following)
        ]
        return script.decode(letters[: random.choice(ends[:3])]) if ends else ""

    def _sign(self, random: Random) -> str:
        """On its own, as before a page's number or in a sum."""
        return f"{random.choice(self._signs or [''])} {self._numbers.draw(random)}"

    def _formula(self, random: Random) -> str:
        """As a decoder asks about it: without what is raised or lowered, and without symbols."""
        return _BEYOND_TEXT.sub("", formula(self._numbers.own_digits, random))

    def _address(self, random: Random) -> str:
        return address(random.choices(self._english, k=4), random)

    def _name(self, random: Random) -> str:
        """In Latin letters: a word, an acronym, a brand such as eBook, initials, or a numeral."""
        word, letters = random.choice(self._english), acronym(random)
        brand = random.choice("ei") + random.choice([word.title(), letters])
        initials = "".join(f"{letter}." for letter in filter(str.isalpha, letters[:3]))
        numeral = random.choice("iiI") + random.choice(["", ".", ",", ")"])
        name = random.choice([word, word.title(), letters, letters, brand, initials, numeral])
        return f"({name})" if random.random() < 0.2 else name
