"""Gives a page's thin lines to its text: as leaders, as blanks to fill in, or as lines alone.

Lengths are in ems.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from horof_structure.upright import Blank, Row, Upright
from ocr_core import Line

LEAST = 1.0  # of a blank between words
ABOVE, BELOW = 0.25, 0.95  # from the middle of a line, where its blanks may lie
REACH = 4.0  # from a line's end to a blank of its own
LEAST_ALONE = 4.0


def with_blanks(sheet: Upright, rows: Sequence[Row]) -> tuple[dict[Row, Row], list[Row]]:
    """The lines that have blanks, each with its copy; and a line of no words for each other one."""
    if not (sheet.page.rules and rows):
        return {}, []
    lefts, rights, ys, sizes = np.array([(row.left, row.right, row.y, row.size) for row in rows]).T
    found: dict[Row, Row] = {}
    alone = []
    for left, y, right, dotted in sheet.rules:
        drops, apart = (y - ys) / sizes, np.maximum(lefts - right, left - rights) / sizes
        level = (drops > -ABOVE) & (drops < BELOW)
        if not (level & (apart < REACH)).any():
            if not level.any() and right - left > LEAST_ALONE * sheet.body_size:
                alone.append(_alone(Blank(left, right, dotted), y, sheet.body_size))
            continue
        row = rows[int(np.where(level, apart, np.inf).argmin())]
        if free := _between_words(row, Blank(left, right, dotted)):
            found[row] = replace(row, blanks=tuple(sorted([*found.get(row, row).blanks, *free])))
    return found, alone


def _between_words(row: Row, blank: Blank) -> list[Blank]:
    """What is under words is an underline, or a blank that was filled in."""
    gaps = zip([-np.inf, *row.ends], [*row.starts, np.inf], strict=True)
    parts = (Blank(max(a, blank.left), min(b, blank.right), blank.dotted) for a, b in gaps)
    return [part for part in parts if part.right - part.left > LEAST * row.size]


def _alone(blank: Blank, y: float, size: float) -> Row:
    return Row(Line((), ()), [], [], y - size / 3, size, size=size, blanks=(blank,))
