"""A page as level boxes: all that grouping and ordering know of it."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from horof_page.imaging import weighted_median
from horof_scripts.installed import ends_sentence, one_of, punctuation
from ocr_core import Array

LEFT, TOP, RIGHT, BOTTOM = range(4)
HALF_LINE = 2.2  # spreads from a line's centre to the edge of its box
RULE_SLACK = 1.3  # spreads by which parts of one rule may be out of line
RULE_BREAK = 2.5  # and the longest gap between them
AT_THE_EDGE = 1.5  # spreads from the input's edge, within which a line may be cut off


@cache
def _list_mark() -> re.Pattern[str]:
    """All that may be one. It is an input of the networks, so a change needs training."""
    ending = one_of(punctuation().list_marks)
    return re.compile(rf"(?:[(\[]?\S{{1,3}}{ending}|\d+\.\d+|[•*—-])(?:\s|$)")


def is_list_mark(text: str) -> bool:
    return bool(_list_mark().fullmatch(text))


@lru_cache(maxsize=4096)
def text_traits(text: str) -> tuple[float, ...]:
    """What a piece's text says of its part on the page, in any script. All 0 if it is unread."""
    letters = sum(unicodedata.category(character)[0] in "LM" for character in text)
    digits = sum(map(str.isdecimal, text))
    return (
        bool(text),
        digits / max(1, digits + letters),
        bool(text) and not digits + letters,
        ends_sentence(text),
        text.rstrip("-—").endswith(punctuation().colons),
        text.startswith(punctuation().colons),
        bool(_list_mark().match(text)),
        " " in text,
    )


@dataclass(frozen=True, eq=False)
class Plan:
    """The pieces of lines come first, and then the pictures."""

    boxes: Array  # (items, 4): left, top, right, bottom
    baselines: Array  # (pieces,)
    weights: Array  # (pieces,): how bold each is
    light: Array  # (pieces,): whether it is light on dark
    texts: list[str]  # of the pieces
    across: Array  # (rules, 4) as boxes of no height
    down: Array  # and of no width
    margins: Array  # (items, 2): how far the input's edge is, to the left and to the right

    @property
    def pieces(self) -> int:
        return len(self.texts)

    @cached_property
    def widths(self) -> Array:
        return self.boxes[:, RIGHT] - self.boxes[:, LEFT]

    @cached_property
    def spreads(self) -> Array:
        """Pictures take the body's."""
        spreads = (self.boxes[:, BOTTOM] - self.boxes[:, TOP]) / (2 * HALF_LINE)
        own = slice(self.pieces)
        spreads[self.pieces :] = weighted_median(spreads[own], self.widths[own] / spreads[own])
        return spreads

    @cached_property
    def spread(self) -> float:
        """That of the body text, the unit of all lengths."""
        own = slice(self.pieces)
        return weighted_median(self.spreads[own], self.widths[own] / self.spreads[own])

    def around(self, items: list[int]) -> Array:
        return box_around(self.boxes[items])

    def cut_by_edge(self, items: list[int]) -> bool:
        """Whether any of them reaches the input's left or right edge."""
        return bool((self.margins[items] < AT_THE_EDGE * self.spread).any())


def box_around(boxes: Array) -> Array:
    return np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])


def centres(boxes: Array) -> Array:
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def meeting(across: Array, down: Array, slack: float) -> Array:
    """(across, down): which rules come within `slack` of each other."""
    near = (across[:, None, :2] - slack < down[:, 2:]) & (down[:, :2] < across[:, None, 2:] + slack)
    return near[..., 0] & near[..., 1]


def transposed(boxes: Array) -> Array:
    """With x and y swapped, so that code for one direction serves the other."""
    return boxes[..., [TOP, LEFT, BOTTOM, RIGHT]]


def mended(across: Array, spread: float) -> Array:
    """The rules, with those that continue one another as one."""
    rules: list[list[float]] = []
    ordered = across[np.argsort(across[:, TOP])]
    for level in np.split(
        ordered, np.flatnonzero(np.diff(ordered[:, TOP]) > RULE_SLACK * spread) + 1
    ):
        first = len(rules)
        for left, y, right, _ in level[np.argsort(level[:, LEFT])].tolist():
            for rule in rules[first:]:
                if (
                    left - rule[RIGHT] < RULE_BREAK * spread
                    and abs(y - rule[TOP]) < RULE_SLACK * spread
                ):
                    if right - left > rule[RIGHT] - rule[LEFT]:
                        rule[TOP] = rule[BOTTOM] = y
                    rule[RIGHT] = max(rule[RIGHT], right)
                    break
            else:
                rules.append([left, y, right, y])
    return np.reshape(rules, (-1, 4))
