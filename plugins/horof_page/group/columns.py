"""A page's blocks, each with its kind, in the columns that they stand in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from horof_page.group.cells import Table
from horof_page.group.clusters import members
from horof_page.group.cuts import in_order, overlapping
from horof_page.group.graph import OVERLAP
from horof_page.group.pieces import Grouping
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, Plan, box_around, centres
from horof_page.group.tables import tables_of
from horof_page.kinds import ASIDES, FURNITURE, Kind
from ocr_core import Array

HEADLINE = 1.5  # times the body's size; such a heading may begin another story
ROOM_FOR_A_LINE = 3.5  # spreads between two others
BODY_LINES = 2  # fewer may be a watermark or an imprint, beyond the running head or foot
SURELY_FACING = 0.8  # text is left out only on strong evidence


@dataclass(frozen=True, eq=False)
class Passage:
    """A block of text, a picture or a whole table."""

    kind: Kind
    box: Array
    rows: list[list[int]]  # its items, line by line
    initial: int | None = None  # a drop cap, which begins the first word
    table: Table | None = None


@dataclass(frozen=True, eq=False)
class Column:
    passages: list[Passage]

    @cached_property
    def box(self) -> Array:
        return box_around(np.array([passage.box for passage in self.passages]))

    @property
    def items(self) -> list[int]:
        return [item for passage in self.passages for row in passage.rows for item in row]

    def is_only(self, *kinds: Kind) -> bool:
        return all(passage.kind in kinds for passage in self.passages)


def columns_of(grouping: Grouping) -> tuple[list[Column], list[list[int]]]:
    """And the lines that are of a facing page, and left out."""
    plan, tables = grouping.plan, tables_of(grouping)
    in_tables = {item for table in tables for cell in table.cells for item in cell.items}
    columns = [
        Column([Passage(Kind.CELL, t.box, [cell.items for cell in t.cells], table=t)])
        for t in tables
    ]
    groups = members(grouping.columns, [i for i in range(len(plan.boxes)) if i not in in_tables])
    facing = [group for group in groups if grouping.shares(group)[Kind.FACING] > SURELY_FACING]
    facing = list(filter(plan.cut_by_edge, facing))
    if len(facing) == len(groups) and not tables:
        facing = []
    for group in (group for group in groups if group not in facing):
        passages = [
            _passage(grouping, part)
            for block in members(grouping.blocks, group)
            for part in _uninterrupted(plan, block, group)
        ]
        columns.append(_column(passages, plan))
    columns = _with_figures(columns, plan)
    body = [p for c in columns for p in c.passages if p.kind in (Kind.PARAGRAPH, Kind.LIST_ITEM)]
    columns = [Column([_by_its_place(p, body) for p in column.passages]) for column in columns]
    boxes = np.reshape([column.box for column in columns if not column.is_only(*ASIDES)], (-1, 4))
    parts = [part for column in columns for part in _unbroken(column, boxes, plan)]
    return parts, [row for group in facing for row in grouping.rows(group)]


def _column(passages: list[Passage], plan: Plan) -> Column:
    order = in_order(np.array([passage.box for passage in passages]), OVERLAP * plan.spread)
    return Column([passages[index] for index in order])


def _with_figures(columns: list[Column], plan: Plan) -> list[Column]:
    """A figure that stands in a gap of a column of text is a part of it."""
    figures = [column for column in columns if column.is_only(Kind.PICTURE, Kind.CAPTION)]
    result = [column for column in columns if column not in figures]
    for figure in figures:
        for index, host in enumerate(result):
            is_within = ((figure.box - host.box) * [1, 1, -1, -1] > 0).all()
            x, y = centres(figure.box[None])[0]
            covers = (
                p.box[LEFT] < x < p.box[RIGHT] and p.box[TOP] < y < p.box[BOTTOM]
                for p in host.passages
            )
            if is_within and not any(covers):
                result[index] = _column(host.passages + figure.passages, plan)
                break
        else:
            result.append(figure)
    return result


def _uninterrupted(plan: Plan, block: list[int], column: list[int]) -> list[list[int]]:
    """The parts of a block that no other line of its column stands between."""
    boxes = plan.boxes[block]
    bands = overlapping(boxes[:, TOP], boxes[:, BOTTOM] + ROOM_FOR_A_LINE * plan.spread)
    if len(bands) == 1:
        return [block]
    x, y = centres(plan.boxes[column]).T
    parts = [bands[0]]
    for band in bands[1:]:
        above, below = box_around(boxes[parts[-1]]), box_around(boxes[band])
        across = (max(above[LEFT], below[LEFT]) < x) & (x < min(above[RIGHT], below[RIGHT]))
        if (across & (above[BOTTOM] < y) & (y < below[TOP])).any():
            parts.append(band)
        else:
            parts[-1] = np.append(parts[-1], band)
    return [[block[index] for index in part] for part in parts]


def _passage(grouping: Grouping, items: list[int]) -> Passage:
    boxes, shares = grouping.plan.boxes, grouping.shares(items)
    initials = [i for i in items if grouping.kinds[i] == Kind.INITIAL]
    initial = min(initials, key=lambda item: boxes[item, TOP], default=None)
    rest = [item for item in items if item != initial]
    if not rest:
        initial, rest = None, items
    shares[[Kind.CELL, Kind.INITIAL, Kind.FACING]] = 0
    return Passage(
        Kind(int(shares.argmax())), box_around(boxes[items]), grouping.rows(rest), initial
    )


def _by_its_place(passage: Passage, body: list[Passage]) -> Passage:
    """What has the body's lines both over and under it is of the body, as a letter's closing is."""
    if passage.kind not in FURNITURE:
        return passage
    left, top, right, bottom = passage.box
    in_line = [other for other in body if other.box[LEFT] < right and left < other.box[RIGHT]]
    over = sum(len(other.rows) for other in in_line if other.box[BOTTOM] <= top)
    under = sum(len(other.rows) for other in in_line if other.box[TOP] >= bottom)
    return replace(passage, kind=Kind.PARAGRAPH) if min(over, under) >= BODY_LINES else passage


def _unbroken(column: Column, others: Array, plan: Plan) -> Iterator[Column]:
    """The column, cut round headlines and footnotes, and where something else stands in it.

    Whether its text goes on there is for the network of columns to say.
    """
    box, start = column.box, 0
    x, y = centres(others).T
    within = (
        (box[LEFT] < x)
        & (x < box[RIGHT])
        & (others[:, TOP] > box[TOP])
        & (others[:, BOTTOM] < box[BOTTOM])
    )
    apart = [
        p.kind == Kind.FOOTNOTE
        or (p.kind == Kind.HEADING and plan.spreads[p.rows[0][0]] > HEADLINE * plan.spread)
        for p in column.passages
    ]
    for index in range(1, len(column.passages)):
        above, below = column.passages[index - 1].box, column.passages[index].box
        interrupted = (within & (above[1::2].mean() < y) & (y < below[1::2].mean())).any()
        if interrupted or apart[index] != apart[index - 1]:
            yield Column(column.passages[start:index])
            start = index
    yield Column(column.passages[start:])
