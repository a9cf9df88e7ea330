"""Word's tables."""

from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import Any

from horof_structure import Grid, Slot
from horof_writers.editable.word.elements import node

NARROWEST = 0.3  # of the text's width
ONE_LINE = 2.8  # ems; a lower row has one line, in its middle
_SIDES = {"top": 1, "left": 0, "bottom": 3, "right": 2}
_DIRECTIONS = {1: "tbRl", 3: "btLr"}


def table_of(grid: Grid, room: float, em: float, fill: Callable[[Slot, float], Any]) -> Any:
    """Lengths are in twips. `fill` gives the paragraph of a cell of some width."""
    width = max(room - em * (grid.placing.left + grid.placing.right), NARROWEST * room)
    edges = [round(width * share) for share in accumulate(grid.widths, initial=0)]
    is_ruled = all(all(slot.borders) for row in grid.rows for slot in row)
    table = node(
        "tbl",
        node(
            "tblPr",
            *[node("tblStyle", val="TableGrid")] * is_ruled,
            *[node("bidiVisual")] * (grid.direction == "rtl"),
            node("tblW", w=edges[-1], type="dxa"),
            node("tblInd", w=round(min(em * grid.placing.left, room - width)), type="dxa"),
            node("tblLayout", type="fixed"),
        ),
        node("tblGrid", *(node("gridCol", w=b - a) for a, b in pairwise(edges))),
    )
    open_slots: dict[int, Slot] = {}  # by their first column
    for index, row in enumerate(grid.rows):
        open_slots = {c: s for c, s in open_slots.items() if s.cell.row + s.cell.rows > index}
        open_slots |= {slot.cell.column: slot for slot in row}
        heights = [node("trHeight", val=round(em * h)) for h in grid.heights[index : index + 1]]
        table.append(
            line := node("tr", node("trPr", *heights, *[node("tblHeader")] * (index < grid.header)))
        )
        column, is_low = 0, any(h < ONE_LINE for h in grid.heights[index : index + 1])
        while column < len(grid.widths):
            slot = open_slots.get(column)
            end = column + (slot.cell.columns if slot else 1)
            span, begins = edges[end] - edges[column], slot is not None and slot.cell.row == index
            properties = [*_properties(slot, begins, is_ruled)] if slot else []
            properties += [node("vAlign", val="center")] * is_low
            content = fill(slot, span) if slot and begins else node("p")
            line.append(
                node("tc", node("tcPr", node("tcW", w=span, type="dxa"), *properties), content)
            )
            column = end
    return table


def _properties(slot: Slot, begins: bool, is_ruled: bool) -> Iterator[Any]:
    if slot.cell.columns > 1:
        yield node("gridSpan", val=slot.cell.columns)
    if slot.cell.rows > 1:
        yield node("vMerge", val="restart" if begins else "continue")
    if not is_ruled and any(slot.borders):
        sides = (node(side, val="single", sz=4) for side, i in _SIDES.items() if slot.borders[i])
        yield node("tcBorders", *sides)
    if slot.turns in _DIRECTIONS:
        yield node("textDirection", val=_DIRECTIONS[slot.turns])
