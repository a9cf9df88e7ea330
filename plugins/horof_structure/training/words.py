"""The words of the documents that are composed. Only their shape matters."""

from collections import defaultdict
from collections.abc import Sequence
from random import Random

from horof_scripts.installed import ends_sentence, punctuation


class Words:
    def __init__(self, lines: Sequence[str], random: Random) -> None:
        self.random = random
        self._running = [word for line in lines for word in line.split() if len(word) < 16]
        self._starts = [0] + [
            i for i, word in enumerate(self._running[:-200], 1) if ends_sentence(word)
        ]
        stops = [word[-1] for word in self._running if word[-1] in punctuation().stops]
        self.stop = max(set(stops), key=stops.count, default=".")
        self._bare = [word for word in self._running if word[-1].isalpha() or word[-1] > "\u0970"]
        self._bare = [word for word in self._bare if word[0].isalpha() and not ends_sentence(word)]
        self._rhymes = defaultdict(list)
        for word in self._bare:
            self._rhymes[word[-2:]].append(word)
        block = ord(sorted(word[0] for word in self._bare)[len(self._bare) // 2]) & ~0x7F
        self._digits = "".join(filter(str.isdecimal, map(chr, range(block, block + 0x80))))
        self._letters = "abcdefgh" if not block else [chr(block + 0x15 + n) for n in range(8)]

    def prose(self, count: int, stop: str | None = None) -> str:
        """Whole sentences of about so many words."""
        start = self.random.choice(self._starts)
        words = self._running[start : start + count]
        return " ".join(words).rstrip(f",;:-{self.stop}?!") + (self.stop if stop is None else stop)

    def phrase(self, least: int, most: int) -> str:
        start = self.random.randrange(len(self._bare))
        return " ".join(self._bare[start : start + self.random.randint(least, most)])

    def rhyme(self, word: str) -> str:
        return self.random.choice(self._rhymes[word[-2:]] or [word])

    def number(self, value: int) -> str:
        return "".join(self._digits[int(digit)] for digit in str(value))

    def figures(self) -> str:
        parts = (
            self.number(self.random.randint(1, 2100)) for _ in range(self.random.randint(1, 3))
        )
        return self.random.choice("/.-,").join(parts)

    def marks(self) -> list[str]:
        """Of one list."""
        numbers = [self.number(n) for n in range(1, 9)]
        series = self.random.choice(
            [
                numbers,
                numbers,
                self._letters,
                ["i", "ii", "iii", "iv", "v", "vi", "vii"],
                "12345678",
            ]
        )
        form = self.random.choice(["{}.", "({})", "({})", "{})", "{}" + self.stop, "•"])
        return [form.format(each) for each in series]
