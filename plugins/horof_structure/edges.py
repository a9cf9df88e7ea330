"""The lines at the top and the bottom of a page, which may be running heads and feet."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import regex

from horof_structure.gaps import is_gap
from horof_structure.inlines import WIDE_GAP
from horof_structure.lists import roman_value
from horof_structure.notes import opening_mark
from horof_structure.upright import Row, Upright
from ocr_core import Block, Role

RUNNING = (Role.RUNNING_HEAD, Role.RUNNING_FOOT, Role.PAGE_NUMBER)
EDGE = 0.3  # of the page's height
TITLE = 1.3  # times the body's height; a chapter's title may have its running head's words
SAME_ROW = 0.7  # text heights
APART = 1.6  # text heights from the next line, for a line that no role vouches for
FEW = 3  # lines beyond a running one, such as a stamp's or a printer's mark
DOUBTFUL = 0.9  # confidence

_NUMBER = regex.compile(r"\d+|\b(?:[ivxlc]{1,7}|[IVXLC]{1,7})\b")
_WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*")


class Number(NamedTuple):
    value: int
    start: int  # in its line's text
    end: int


@dataclass(frozen=True, eq=False)
class EdgeLine:
    page: int
    index: int  # among the page's lines
    text: str  # with tabs for wide gaps
    doubtful: str  # its doubtful words
    x: float  # of its middle, as a share of the text's width
    y: float  # as a share of the page's height
    role: Role
    stands_out: bool  # no text of the body lies beyond it, and it has a running role or is apart
    fixed: bool  # a person gave it its role
    on_spread: bool  # its scan is wide enough to be of two pages

    @property
    def at_top(self) -> bool:
        return self.y < 0.5

    @property
    def suspected(self) -> bool:
        return self.role in RUNNING

    @cached_property
    def numbers(self) -> list[Number]:
        return [Number(_value(found[0]), *found.span()) for found in _NUMBER.finditer(self.text)]

    @cached_property
    def words(self) -> tuple[str, ...]:
        """Without numbers and punctuation."""
        return tuple(_WORD.findall(_NUMBER.sub(" ", self.text)))

    @property
    def is_number(self) -> bool:
        return len(self.numbers) == 1 and not self.words


def _value(number: str) -> int:
    return int(number) if number.isdecimal() else roman_value(number)


def edge_lines(sheet: Upright) -> Iterator[EdgeLine]:
    """Those within a few lines of the edge."""
    lines = [(block, row) for block in sheet.page.blocks for row in sheet.rows(block)]
    level = [(block, row) for block, row in lines if not (row.turned or _is_unread(row))]
    (top, bottom), (left, right) = sheet.extent[1::2], sheet.margins
    for index, (block, row) in enumerate(lines):
        y = (row.y - top) / (bottom - top)
        chosen = block.fixed and block.role in RUNNING
        if not (chosen or (min(y, 1 - y) < EDGE and _may_run(sheet, block, row))):
            continue
        outward = [(other.y - row.y) / row.height * (-1 if y < 0.5 else 1) for _, other in level]
        beyond = [b for (b, _), offset in zip(level, outward, strict=True) if offset > SAME_ROW]
        is_apart = not any(-APART < offset < -SAME_ROW for offset in outward)
        if block.role in RUNNING:
            stands_out = all(each.role in RUNNING for each in beyond)
        else:
            stands_out = is_apart and not beyond
        if chosen or stands_out or (len(beyond) <= FEW and len(block.lines) == 1):
            yield EdgeLine(
                sheet.page.number,
                index,
                _text(row),
                " ".join(word.text for word in row.line.words if word.confidence < DOUBTFUL),
                ((row.left + row.right) / 2 - left) / max(right - left, 1),
                y,
                block.role,
                stands_out,
                chosen,
                bool(sheet.extent[2] - sheet.extent[0] > bottom - top),
            )


def _may_run(sheet: Upright, block: Block, row: Row) -> bool:
    rows = sheet.rows(block)
    if block.fixed or block.cell or row.turned or _is_unread(row):
        return False
    if block.role in RUNNING:
        return True
    if block.role == Role.FOOTNOTE and opening_mark(rows[0].line.words):
        return False  # "ibid." recurs, and is still a note
    return row in (rows[0], rows[-1]) and row.height <= TITLE * sheet.body_height


def _is_unread(row: Row) -> bool:
    return all(map(is_gap, row.line.words))


def _text(row: Row) -> str:
    gaps = zip(row.starts, [row.left, *row.ends], strict=False)
    return "".join(
        ("\t" if start - end > WIDE_GAP * row.size else " ") + word.text
        for (start, end), word in zip(gaps, row.line.words, strict=True)
        if not is_gap(word)
    ).strip()
