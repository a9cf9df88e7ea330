"""Short blocks that stand side by side become the same lines, as a memo's number and its date."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from horof_structure.frames import FAR_APART, Frame
from horof_structure.upright import Row
from ocr_core import Block
from ocr_core.kit.results import direction_of

LEVEL = 0.75  # ems by which the parts of a line may differ in height
INSET = 3.0  # ems; no line of a paragraph starts so far in
WRAPPING_WORDS = 6  # in a line; a block of such lines may be a paragraph, which can't be shared


class Text(NamedTuple):
    """A block with its lines."""

    block: Block
    rows: list[Row]
    frame: Frame

    def from_its_start(self) -> "Text":
        """With the rows that run against their page mirrored in its frame.

        A quotation that fills its lines goes on with the paragraph that it is in.
        """
        axis, rows = (self.frame.left + self.frame.right) / 2, list[Row]()
        for is_against, group in groupby(self.rows, _runs_against):
            own = list(group)
            is_inset = any(row.left - self.frame.left > INSET * row.size for row in own)
            is_apart = is_against and (is_inset or len(own) == len(self.rows))
            rows += [row.mirrored(axis) for row in own] if is_apart else own
        return self._replace(rows=rows)


def _runs_against(row: Row) -> bool:
    return any(map(str.isalpha, row.text)) and direction_of(row.text) != row.direction


def with_rows_shared(texts: Sequence[Text]) -> Iterator[Text]:
    """What shares its lines takes the place, and the role, of its first block."""
    ends = list(accumulate(len(text.rows) for text in texts))
    taken: set[int] = set()
    for index, text in enumerate(texts):
        if index in taken:
            continue
        group, last = [text], index
        for later in range(index + 1, len(texts)):
            if ends[later - 1] - ends[last] > FAR_APART:
                break
            if later not in taken and _fits(texts[later], group):
                group, last = [*group, texts[later]], later
                taken.add(later)
        yield text._replace(rows=_shared(group)) if len(group) > 1 else text


def _are_level(one: Row, other: Row) -> bool:
    return abs(one.y - other.y) < LEVEL * max(one.size, other.size)


def _fits(text: Text, group: Sequence[Text]) -> bool:
    if text.frame != group[0].frame or text.block.fixed or group[0].block.fixed:
        return False
    pairs = [(a, b) for each in group for a in each.rows for b in text.rows if _are_level(a, b)]
    if not pairs or any(a.reach[0] < b.reach[1] and b.reach[0] < a.reach[1] for a, b in pairs):
        return False
    # A paragraph shares only its first line, with what stands before it, or else its last.
    return all(
        not _wraps(each.rows)
        or (row is each.rows[0] and other.reach[1] <= row.reach[0])
        or (row is each.rows[-1] and row.reach[1] <= other.reach[0])
        for each in (*group, text)
        for pair in pairs
        for row, other in (pair, pair[::-1])
        if row in each.rows
    )


def _wraps(rows: Sequence[Row]) -> bool:
    return any(len(row.starts) >= WRAPPING_WORDS for row in rows[:-1])


def _shared(group: Sequence[Text]) -> list[Row]:
    lines: list[list[Row]] = []
    for row in sorted((row for text in group for row in text.rows), key=lambda row: row.y):
        trial = sorted([*lines[-1], row], key=lambda each: each.reach) if lines else []
        is_free = all(a.reach[1] <= b.reach[0] for a, b in pairwise(trial))
        if lines and is_free and any(_are_level(row, other) for other in lines[-1]):
            lines[-1] = trial
        else:
            lines.append([row])
    return list(map(_joined, lines))


def _joined(rows: Sequence[Row]) -> Row:
    longest = max(rows, key=lambda row: len(row.starts))
    return replace(
        longest,
        line=replace(longest.line, words=tuple(word for row in rows for word in row.line.words)),
        starts=[x for row in rows for x in row.starts],
        ends=[x for row in rows for x in row.ends],
        blanks=tuple(blank for row in rows for blank in row.blanks),
    )
