"""Running heads, running feet and page numbers: known by their place, and by their repeating."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz import fuzz

from horof_writers.flow.upright import Row, Upright
from ocr_core import Role

NEARBY = 8  # pages on each side that are compared
SAME_PLACE = 0.035  # of the page's height
SAME_TEXT = 75  # %, which allows for misreadings
TITLE = 1.3  # times the body's height; a chapter's title may have its running head's words
APART = 1.6  # text heights from the next line, for a line that no role vouches for
RUNNING = (Role.RUNNING_HEAD, Role.RUNNING_FOOT, Role.PAGE_NUMBER)

_DECORATED_NUMBER = re.compile(r"[\W_ঃ]*(\d{1,4}|[ivxlc]{1,7})[\W_ঃ]*", re.IGNORECASE)
_NUMBER_AT_AN_END = re.compile(r"^\W*(\d{1,4})\W*\s|\s\W*(\d{1,4})\W*$")


@dataclass(frozen=True, eq=False)
class Edger:
    """A line at the top or the bottom of a page."""

    index: int  # among the page's lines
    text: str
    at_top: bool
    y: float  # as a share of the page's height
    suspected: bool  # by the layout
    apart: bool
    certain: bool = False  # by a person's word

    @property
    def words(self) -> str:
        return re.sub(r"[\d\s]+", " ", self.text).strip()

    @property
    def is_number(self) -> bool:
        return bool(_DECORATED_NUMBER.fullmatch(self.text))

    @property
    def number(self) -> str:
        found = _DECORATED_NUMBER.fullmatch(self.text) or _NUMBER_AT_AN_END.search(self.text)
        return found[found.lastindex or 0] if found else ""


def edgers(sheet: Upright) -> Iterator[Edger]:
    """The outermost lines, and those next to them that the layout takes for furniture."""
    lines = [(block, row) for block in sheet.page.blocks for row in sheet.rows(block)]
    if len(lines) < 2:
        return
    top, bottom = sheet.extent[1::2]
    for index, (block, row) in enumerate(lines):
        at_top, suspected = row.y < (top + bottom) / 2, block.role in RUNNING
        at_an_end = row in (sheet.rows(block)[0], sheet.rows(block)[-1])
        is_title = row.height > TITLE * sheet.body_height and not suspected
        y = (row.y - top) / (bottom - top)
        if block.fixed and suspected:
            yield Edger(index, row.line.text, at_top, y, suspected, apart=True, certain=True)
        if block.fixed or block.cell or is_title or not at_an_end:
            continue
        outward = [_offset(row, other) * (-1 if at_top else 1) for _, other in lines]
        beyond = [b for (b, _), offset in zip(lines, outward, strict=True) if offset > 0.7]
        if not beyond or (suspected and all(b.role in RUNNING for b in beyond)):
            apart = not any(-APART < offset < -0.7 for offset in outward)
            yield Edger(index, row.line.text, at_top, y, suspected, apart)


def _offset(row: Row, other: Row) -> float:
    return (other.y - row.y) / row.height


def furniture_of(pages: Sequence[Sequence[Edger]], place: int) -> list[Edger]:
    """Those of a page that aren't its text. In doubt, a line stays."""
    nearby = [
        (other - place, edger)
        for other in range(max(0, place - NEARBY), min(len(pages), place + NEARBY + 1))
        for edger in pages[other]
        if other != place
    ]
    sure = [edger for edger in pages[place] if _is_furniture(edger, nearby)]
    # A head that changes with the chapter still shares its line with the page's number.
    return [
        edger
        for edger in pages[place]
        if edger in sure
        or (
            (edger.suspected or edger.is_number)
            and any(abs(edger.y - other.y) < SAME_PLACE / 2 for other in sure)
        )
    ]


def _is_furniture(edger: Edger, nearby: Sequence[tuple[int, Edger]]) -> bool:
    if edger.certain or (edger.suspected and edger.is_number):
        return True
    level = [(step, other) for step, other in nearby if abs(other.y - edger.y) < SAME_PLACE]
    counting = sum(
        int(other.number) - int(edger.number) == step
        for step, other in level
        if edger.number.isdecimal() and other.number.isdecimal()
    )
    repeats = sum(
        fuzz.ratio(edger.words, other.words) >= SAME_TEXT
        for _, other in level
        if not (edger.is_number or other.is_number)
    )
    if edger.suspected:
        return counting + repeats > 0
    return edger.apart and max(counting, repeats) > (0 if edger.is_number else 1)
