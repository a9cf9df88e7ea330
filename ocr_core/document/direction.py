"""The order of words in a line that has text of both directions."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import Literal, TypeAlias

Direction: TypeAlias = Literal["ltr", "rtl"]

NEARLY_ALL = 0.8  # of the letters

# The blocks that Unicode sets aside for such scripts
_RIGHT_TO_LEFT = re.compile(
    "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


def is_right_to_left(text: str) -> bool:
    """Whether any of it is in such a script."""
    return bool(_RIGHT_TO_LEFT.search(text))


def direction_of(text: str) -> Direction:
    """Books quote right-to-left text at length, so it must be nearly all of it."""
    if not is_right_to_left(text):
        return "ltr"
    letters = [each for each in text if each.isalpha()]
    return "rtl" if sum(map(is_right_to_left, letters)) >= NEARLY_ALL * len(letters) else "ltr"


def line_direction(text: str, page: Direction) -> Direction:
    """That of its page, unless all its letters run the other way."""
    ways = {is_right_to_left(each) for each in text if each.isalpha()}
    return page if len(ways) != 1 else "rtl" if ways.pop() else "ltr"


def reordered(words: Sequence[str], direction: Direction) -> list[int]:
    """The places of a line's words in logical order, if they are given from left to right.

    It is the bidirectional algorithm backwards, on whole words. A run against the line's direction
    takes in the numbers and signs between its words.
    """
    against = [_runs_against(word, direction) for word in words]
    for place, own in enumerate(against):
        if own is None:
            sides = against[:place][::-1], against[place:]
            against[place] = all(next((x for x in side if x is not None), 0) for side in sides)
    places = range(len(words))[:: -1 if direction == "rtl" else 1]
    runs = groupby(places, against.__getitem__)
    return [place for is_against, run in runs for place in list(run)[:: -1 if is_against else 1]]


def _runs_against(word: str, direction: Direction) -> bool | None:
    if is_right_to_left(word):
        return direction == "ltr"
    return direction == "rtl" if "L" in map(unicodedata.bidirectional, word) else None
