"""Each list item's depth and number, from its mark and its indent."""

import unicodedata
from itertools import pairwise

from horof_structure.parts import Item
from horof_structure.wording import Mark

DEEPEST = 8
SAME_INDENT = 0.8  # ems
_ROMAN = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}


def roman_value(numeral: str) -> int:
    values = [_ROMAN[letter] for letter in numeral.lower()]
    return sum(-value if value < after else value for value, after in pairwise([*values, 0]))


class Lists:
    """The items that the next one may be inside, or come after."""

    def __init__(self) -> None:
        self._open: list[tuple[Item, float]] = []  # each with its indent

    def close(self) -> None:
        self._open = []

    def item(self, mark: Mark, indent: float) -> Item:
        """It goes on with an open series that it fits, and otherwise begins one further in."""
        readings = [Item(0, *each, mark.pattern) for each in _readings(mark.counter)]

        def fit(depth: int, new: Item) -> tuple[bool, bool, int]:
            old, place = self._open[depth]
            return new.number == old.number + 1, abs(place - indent) < SAME_INDENT, depth

        fits = [
            (fit(depth, new), new)
            for depth, (old, _) in enumerate(self._open)
            for new in readings
            if (new.series, new.pattern) == (old.series, old.pattern)
        ]
        best = max(fits, default=None)
        item = min(readings, key=lambda each: each.number)
        if best and (any(best[0][:2]) or item.number > 1):
            depth, item = best[0][2], best[1]
        else:
            # An act's clauses may stand flush with their section; nothing does so under a bullet.
            slacks = (SAME_INDENT if old.series else -SAME_INDENT for old, _ in self._open)
            depth = sum(at < indent + by for (_, at), by in zip(self._open, slacks, strict=True))
        item = item._replace(depth=min(depth, DEEPEST))
        self._open[item.depth :] = [(item, indent)]
        return item


def _readings(counter: str) -> list[tuple[str, int]]:
    """Each series that it may be of, and its number there. The letter i is a numeral too."""
    if not counter:
        return [("", 0)]
    if counter[0].isdecimal():
        *parents, last = counter.split(".")
        one = chr(ord(last[0]) - int(last[0]) + 1)
        return [(".".join([*parents, one]), int(last))]
    numeral = (
        [("I" if counter.isupper() else "i", roman_value(counter))]
        if set(counter.lower()) <= set("ivx")
        else []
    )
    if counter.isascii():
        first = "A" if counter.isupper() else "a"
    else:  # an Indic script counts with its consonants, or with its vowels
        block = ord(counter[0]) & ~0x7F
        first = chr(block + (0x15 if ord(counter[0]) >= block + 0x15 else 0x05))
    letters = (chr(code) for code in range(ord(first), ord(counter[0]) + 1))
    letter = first, sum(unicodedata.category(each)[0] == "L" for each in letters)
    return numeral + [letter] * (len(counter) == 1 or not numeral)
