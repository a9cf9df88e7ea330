"""Which paragraphs are headings, and their ranks.

A small network judges each paragraph. Those that are set alike then share their evidence, since
one page can't tell a heading from a speaker's name, but thirty can.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median, median_low
from typing import NamedTuple

import numpy as np

from horof_structure.breaks import squashed
from horof_structure.drafts import Draft, PageDrafts
from horof_structure.gaps import is_gap
from horof_structure.model import logits
from horof_structure.parts import Align
from horof_structure.wording import Wording, opening_of, wording_of
from ocr_core import Array, Role, Table

STEP = 1.12  # type this much smaller than another is of another size
LOWEST = 6
LONG = 4  # pages; in a longer document, the styles that only one page has are titles
MOST_LINES, MOST_WORDS = 3, 24
SHARED = 0.5  # the say of its style in whether a paragraph is a heading
SURE = 6.0  # nats

_NUMBER = re.compile(r"\d{1,2}((?:\.\d{1,2})*)\W?\s")


class Candidate(NamedTuple):
    """A paragraph that is short enough to be a heading."""

    odds: float
    size: float  # against that of the body
    emphasis: tuple[bool, ...]  # in the order of rank: not in the margin, centred, bold, underlined
    depth: int  # of its number, as 3 for 2.1.1; 0 if it has none


def candidates(
    page: PageDrafts, aligns: dict[Draft, Align], body: float
) -> Iterator[tuple[Draft, Candidate]]:
    """`body` is the size of its type, in the page's px."""
    short = list(filter(may_be_heading, aligns))
    judged = logits("headings", measures_of(page, short, aligns, body))[:, 0] if short else ()
    for draft, odds in zip(short, judged, strict=True):
        (bold, _, underlined), size = draft.looks > 0.5, draft.size / body
        number, in_margin = _NUMBER.match(draft.rows[0].text), draft.block.role == Role.MARGIN_NOTE
        if in_margin:  # a title, unless it is a gloss in small type or the numbers of lines
            odds = SURE if (bold or size > 1 / STEP**0.5) and _has_words(draft) else -SURE
        emphasis = not in_margin, aligns[draft] == "centre", bool(bold), bool(underlined)
        depth = 1 + number[1].count(".") if number else 0
        yield draft, Candidate(min(max(odds, -SURE), SURE), size, emphasis, depth)


def _has_words(draft: Draft) -> bool:
    return not draft.rows[0].turned and sum(map(str.isalpha, draft.rows[0].text)) > 1


def may_be_heading(draft: Draft) -> bool:
    words = sum(len(row.starts) for row in draft.rows if not all(map(is_gap, row.line.words)))
    role, mark = draft.block.role, opening_of(draft.rows[0])
    if draft.block.fixed:
        return role == Role.HEADING
    if mark and not mark.counter and role != Role.HEADING:  # a bullet
        return False
    is_short = len(draft.rows) <= MOST_LINES or role == Role.MARGIN_NOTE
    return is_short and 0 < words <= MOST_WORDS and role not in (Role.CAPTION, Role.FOOTNOTE)


def measures_of(
    page: PageDrafts, drafts: Sequence[Draft], aligns: dict[Draft, Align], body: float
) -> dict[str, Array]:
    """Of each of the drafts, and of what comes before and after it. Lengths are in ems."""
    parts = [each for each in page.contents if each in drafts or not _is_aside(each)]
    rows = np.array([_traits(each, page, aligns, body) for each in parts])
    boxes = np.array(list(map(page.box, parts))) / body
    spaces = np.concatenate([[np.inf], boxes[1:, 1] - boxes[:-1, 3], [np.inf]])
    spaces = np.where(spaces < -1.5, np.inf, spaces)
    own = np.array([index for index, each in enumerate(parts) if each in drafts])
    padded = np.pad(rows, ((1, 1), (0, 0)))
    said = Wording(*np.array([wording_of(draft.rows[-1]) for draft in drafts], float).T)
    return {
        "space before": squashed(spaces[own].clip(0, 3)),
        "space after": squashed(spaces[own + 1].clip(0, 3)),
        "first": np.isinf(spaces[own]),
        "last": np.isinf(spaces[own + 1]),
        **{name: np.log1p(value) for name, value in said._asdict().items() if name != "rhyme"},
        **{
            f"{side} {index}": padded[own + step, index]
            for step, side in enumerate(["before", "own", "after"])
            for index in range(rows.shape[1])
        },
    }


def _is_aside(content: object) -> bool:
    return isinstance(content, Draft) and content.is_aside


def _traits(
    content: object, page: PageDrafts, aligns: dict[Draft, Align], body: float
) -> list[float]:
    if not isinstance(content, Draft):
        return [isinstance(content, Table), *[0] * 16]
    first, frame = content.rows[0], content.frame
    return [
        0,
        math.log(min(max(content.size / body, 0.6), 2)),
        *content.looks,
        aligns[content] == "centre",
        aligns[content] == "right",
        math.log1p(min(len(content.rows), 5)),
        len(content.pieces) > 1,
        math.asinh((first.reach[0] - frame.left) / body),
        (first.reach[1] - first.reach[0]) / frame.width,
        math.asinh(max(first.gaps, default=0) / first.size),
        bool(first.blanks),
        wording_of(first).opens_item,
        bool(_NUMBER.match(first.text)),
        content.block.role == Role.HEADING,
        content.block.role == Role.LIST_ITEM,
    ]


class Headings:
    """What the candidates of a whole document say of each one."""

    def __init__(self, found: Sequence[tuple[int, Candidate]], pages: int) -> None:
        """Each with its page."""
        self._floors = _floors([each.size for _, each in found if each.odds > 0])
        odds = defaultdict(list)
        for _, each in found:
            odds[self._style(each)].append(each.odds)
        self._odds = {style: (fmean(own), len(own)) for style, own in odds.items()}
        chosen = [(page, each) for page, each in found if self.is_heading(each)]
        places = defaultdict(set)
        for page, each in chosen:
            places[self._style(each)].add(page)
        self._ranked = sorted(s for s, own in places.items() if pages <= LONG or len(own) > 1)
        self._by_depth = _by_depth([(each.depth, self._rank(each)) for _, each in chosen])
        self._used = sorted({self._numbered_rank(each) for _, each in chosen})

    def _style(self, candidate: Candidate) -> tuple[int, ...]:
        """The lower, the more it stands out."""
        in_text, *others = candidate.emphasis
        step = sum(candidate.size < floor for floor in self._floors)
        return not in_text, step * in_text, *(not each for each in others)

    def is_heading(self, candidate: Candidate) -> bool:
        """Type like the body's is shared by all kinds of short line, and tells nothing."""
        mean, count = self._odds.get(self._style(candidate), (0, 0))
        stands_out = candidate.size > STEP or any(candidate.emphasis[2:])
        share = SHARED * stands_out * candidate.emphasis[0] * (1 - 1 / max(count, 1))
        return share * mean + (1 - share) * candidate.odds > 0

    def _rank(self, candidate: Candidate) -> int:
        return sum(style < self._style(candidate) for style in self._ranked)

    def _numbered_rank(self, candidate: Candidate) -> int:
        return self._by_depth.get(candidate.depth, self._rank(candidate))

    def level(self, candidate: Candidate) -> int:
        return min(1 + sum(rank < self._numbered_rank(candidate) for rank in self._used), LOWEST)


def _floors(sizes: Sequence[float]) -> list[float]:
    """Between the sizes that headings come in."""
    groups: list[list[float]] = []
    for size in sorted(sizes, reverse=True):
        if not groups or size * STEP < median(groups[-1]):
            groups.append([])
        groups[-1].append(size)
    return [(larger[-1] + smaller[0]) / 2 for larger, smaller in pairwise(groups)]


def _by_depth(ranks: Sequence[tuple[int, int]]) -> dict[int, int]:
    """2.1.1 is under 2.1, and level with 3.2.4, whatever their type. A plain number says less."""
    found, last = {}, -1
    for depth in sorted({depth for depth, _ in ranks if depth}):
        last = max(median_low(rank for own, rank in ranks if own == depth), last + 1)
        found[depth] = last
    return {depth: rank for depth, rank in found.items() if depth > 1}
