"""A table as it is printed, and one table from its parts on several pages."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np
from rapidfuzz import fuzz

from horof_structure.abreast import Text
from horof_structure.drafts import PageDrafts
from horof_structure.frames import Frame
from horof_structure.inlines import continue_with
from horof_structure.parts import Align, Grid, Inline, PageStart, Placing, Run, Slot, plain
from horof_structure.upright import Row, usual_size
from horof_structure.wording import ends_in_pause
from ocr_core import Array, Table
from ocr_core.kit.results import Glue

PADDING, SAME_INSET = 1.2, 0.7  # ems
SAME_COLUMNS = 0.06  # of a table's width, by which its columns may move from page to page
SAME_HEADER = 85  # per cent


def grid_of(
    table: Table, page: PageDrafts, spell: Callable[[Text], list[Inline]], frame: Frame, em: float
) -> Grid:
    sheet, cells = page.sheet, [pair for row in table.rows for pair in row]
    lines = {cell: page.rows(block) for cell, block in cells}
    every = [row for rows in lines.values() for row in rows]
    turned = median_low([row.turned for row in every] or [0])
    boxes = {cell: sheet.around(b.outline or b.box.corners, turned) for cell, b in cells}
    heights, widths = map(np.ones, table.shape)
    for cell in sorted(boxes, key=lambda cell: -cell.columns):
        widths[cell.column :][: cell.columns] = np.ptp(boxes[cell][::2]) / cell.columns
    for cell in sorted(boxes, key=lambda cell: -cell.rows):
        heights[cell.row :][: cell.rows] = np.ptp(boxes[cell][1::2]) / cell.rows
    votes = {cell: _possible(rows, boxes[cell]) for cell, rows in lines.items() if rows}
    rows: list[list[Slot]] = [[] for _ in heights]
    for cell, block in cells:
        column = [own for other, own in votes.items() if other[2::2] == cell[2::2]]
        align = max(votes.get(cell, ["left"]), key=lambda way: sum(way in own for own in column))
        turns = (lines[cell][0].turned - turned) % 4 if lines[cell] else 0
        left, _, right, _ = sheet.around(block.outline or block.box.corners, (turned + turns) % 4)
        inlines = spell(Text(block, lines[cell], Frame(left, right))) if lines[cell] else []
        rows[cell.row].append(Slot(cell, inlines, align, block.borders or (True,) * 4, turns))
    widths, (left, _, right, _) = widths.clip(1), page.box(table)
    insets = [0, 0] if turned else np.maximum([left - frame.left, frame.right - right], 0) / em
    return Grid(
        rows,
        (widths / widths.sum()).tolist(),
        sheet.page.number,
        bool(widths.sum() > min(sheet.extent[2:] - sheet.extent[:2])),
        Placing("left", round(insets[0], 1), 0, round(insets[1], 1)),
        usual_size(every),
        _header(rows),
        (heights / em).round(1).tolist(),
        direction=sheet.direction,
    )


def _possible(rows: Sequence[Row], box: Array) -> list[Align]:
    """How a cell's text may be set, to look as it does. Its column then decides."""
    lefts, rights = (
        np.array([(row.left - box[0], box[2] - row.right) for row in rows]) / rows[0].size
    ).T
    slack = min(max(min(lefts.min(), rights.min()), 0) + SAME_INSET, PADDING)
    fits: dict[Align, bool] = {
        "left": lefts.max() < slack,
        "right": rights.max() < slack,
        "centre": abs(lefts - rights).max() < SAME_INSET + 0.1 * lefts.min(),
    }
    nearer: Align = "right" if rights.max() < lefts.min() / 2 else "left"
    return [way for way in fits if fits[way]] or [nearer]


def _header(rows: Sequence[Sequence[Slot]]) -> int:
    """The rows of its first cell, if they are bold, or are words over columns of numbers."""
    count = max(slot.cell.rows for slot in rows[0])
    head, rest = (
        [
            each
            for row in own
            for s in row
            for each in s.inlines
            if isinstance(each, Run) and each.text.strip()
        ]
        for own in (rows[:count], rows[count:])
    )
    if not (head and rest and all(slot.inlines for slot in rows[0][1:])):
        return 0
    bold, digits = (
        [np.mean(list(map(test, own))) for own in (head, rest)]
        for test in (lambda run: run.look.bold, lambda run: run.text[0].isdecimal())
    )
    return count * bool(bold[0] > 0.5 > bold[1] or (not digits[0] and digits[1] > 0.2))


def joined(before: Grid, after: Grid, starts: Sequence[PageStart], glue: Glue) -> Grid | None:
    """None unless the second goes on with the first. A cut row is mended."""
    if len(before.widths) != len(after.widths) or before.landscape != after.landscape:
        return None
    if abs(np.cumsum(before.widths) - np.cumsum(after.widths)).max() > SAME_COLUMNS:
        return None
    pairs = zip(before.rows, after.rows[:-1], strict=False)
    alike = [_text(a) != "" and fuzz.ratio(_text(a), _text(b)) >= SAME_HEADER for a, b in pairs]
    repeated = min([*alike, False].index(False), _most_header(before))
    if any(
        slot.cell.row + slot.cell.rows > repeated for row in after.rows[:repeated] for slot in row
    ):
        return None
    if after.header and not repeated:
        return None  # it has a header of its own
    rest, heights = after.rows[repeated:], after.heights[repeated:]
    if _is_cut(before.rows[-1], rest[0]):
        pending = list(starts)
        for upper, lower in zip(before.rows[-1], rest[0], strict=True):
            if lower.inlines:
                continue_with(upper.inlines, [*pending, *lower.inlines], glue)
                pending = []
        rest, heights = rest[1:], heights[1:]
    else:
        next(slot for row in rest for slot in row).inlines[:0] = starts
    moved = [
        [slot._replace(cell=slot.cell._replace(row=index)) for slot in row]
        for index, row in enumerate(rest, len(before.rows))
    ]
    header = max(before.header, repeated)
    return replace(
        before, rows=before.rows + moved, heights=before.heights + heights, header=header
    )


def _most_header(grid: Grid) -> int:
    """With a row of the columns' numbers under their names."""
    return max(slot.cell.rows for slot in grid.rows[0]) + 1


def _text(row: Sequence[Slot]) -> str:
    return "\t".join(plain(slot.inlines) for slot in row).strip()


def _is_cut(upper: Sequence[Slot], lower: Sequence[Slot]) -> bool:
    """The lower one lacks the first cell, and has text only under text that breaks off."""
    shapes = [[slot.cell[2:] for slot in row] for row in (upper, lower)]
    if shapes[0] != shapes[1] or not lower or lower[0].inlines or not upper[0].inlines:
        return False
    texts = [(plain(a.inlines), plain(b.inlines)) for a, b in zip(upper, lower, strict=True)]
    ends = [above for above, below in texts if below]
    return all(ends) and any(" " in end and not ends_in_pause(end) for end in ends)
