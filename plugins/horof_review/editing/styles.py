"""The ways in which a document's lines stand out from its body, and one role for each way."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, groupby
from math import log
from statistics import median
from typing import NamedTuple

from horof_review.corrections import settled
from horof_review.drafts import Draft
from horof_review.editing.history import Change
from horof_review.folder import Folder
from horof_structure.upright import Row, Upright
from ocr_core import Block, Role

SAME_SIZE = log(1.12)
CENTRED, INSET = 1.0, 2.0  # ems by which a line may be off the middle, and is short of the sides
_IN_TEXT = Role.PARAGRAPH, Role.HEADING, Role.LIST_ITEM, Role.CAPTION


class Place(NamedTuple):
    page: int
    line: int


class Style(NamedTuple):
    size: float  # against that of the body
    traits: tuple[str, ...]  # of "bold", "italic", "underlined" and "centred"

    def is_like(self, other: "Style") -> bool:
        return self.traits == other.traits and abs(log(self.size / other.size)) < SAME_SIZE


BODY = Style(1.0, ())


def styles_of(folder: Folder) -> dict[Style, list[Place]]:
    """In the pages that have been read. The largest type comes first."""
    readings = folder.readings()
    lines = [
        (style, Place(number, line))
        for number in folder.order
        if number in readings.numbers
        for line, style in readings.derived(number, _standing_out).items()
    ]
    groups: dict[Style, list[tuple[Style, Place]]] = {}
    for style, place in lines:
        groups.setdefault(next(filter(style.is_like, groups), style), []).append((style, place))
    found = {
        first._replace(size=median(style.size for style, _ in own)): [place for _, place in own]
        for first, own in groups.items()
    }
    return dict(sorted(found.items(), reverse=True))


def _standing_out(draft: Draft) -> dict[int, Style]:
    """By the line's number."""
    if not draft.lines:
        return {}
    sheet, numbers = Upright(draft.page), count()
    rows = [(next(numbers), block, row) for block in sheet.page.blocks for row in sheet.rows(block)]
    sides = min(row.left for *_, row in rows), max(row.right for *_, row in rows)
    styles = (
        (number, Style(row.size / sheet.body_size, tuple(_traits(row, *sides))))
        for number, block, row in rows
        if block.role in _IN_TEXT and row.line.words
    )
    return {number: style for number, style in styles if not style.is_like(BODY)}


def _traits(row: Row, left: float, right: float) -> Iterator[str]:
    looks = [word.look._asdict() for word in settled(row.line).words]
    for name in "bold", "italic", "underlined":
        if 2 * sum(look[name] for look in looks) > len(looks):
            yield name
    before, after = (row.left - left) / row.size, (right - row.right) / row.size
    if abs(before - after) < 2 * CENTRED and before > INSET:
        yield "centred"


def role_changes(places: Collection[Place], role: Role, level: int) -> dict[int, Change]:
    pages = groupby(sorted(places), lambda place: place.page)
    return {n: partial(_with_role, {p.line for p in own}, role, level) for n, own in pages}


def _with_role(lines: Collection[int], role: Role, level: int, draft: Draft) -> Draft:
    """A block is cut where only some of its lines are meant."""
    numbers, blocks = count(), list[Block]()
    for block in draft.page.all_blocks:
        runs = groupby(block.lines, lambda _: next(numbers) in lines)
        blocks += [
            Block(tuple(run), role, level, fixed=True)
            if meant
            else replace(block, lines=tuple(run))
            for meant, run in runs
        ] or [block]
    return replace(draft, page=draft.page.with_blocks(blocks), rearranged=True)
