"""Columns that stay columns: two or three of one width, as a question paper has."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from horof_structure.drafts import PageDrafts
from horof_structure.frames import Frame
from horof_structure.upright import Row
from ocr_core import Array

MOST = 3  # more are a newspaper's, whose stories are read one by one
LEAST_LINES = 8  # in each
SAME_WIDTH = 0.8


class Columns(NamedTuple):
    number: int = 1
    top: float = 0.0
    bottom: float = 0.0
    width: float = 0.0

    def at(self, box: Array) -> int:
        """How many there are where something stands. What runs across them is in one."""
        is_inside = self.top < box[3] and box[1] < self.bottom
        return self.number if is_inside and SAME_WIDTH * (box[2] - box[0]) < self.width else 1


def columns_of(page: PageDrafts) -> Columns:
    """A spread of two pages has none."""
    rows: dict[Frame, list[Row]] = defaultdict(list)
    for text in (each for each in page.texts.values() if not each.frame.is_whole):
        rows[text.frame] += text.rows
    widths, (width, height) = (
        [each.width for each in rows],
        np.ptp(page.sheet.extent.reshape(2, 2), axis=0),
    )
    if not (1 < len(rows) <= MOST and width < height and min(widths) > SAME_WIDTH * max(widths)):
        return Columns()
    if min(map(len, rows.values())) < LEAST_LINES or sum(widths) > width:
        return Columns()
    ys = [row.y for own in rows.values() for row in own]
    return Columns(len(rows), min(ys), max(ys), max(widths))
