"""A document's paper, margins and type, from those of its pages."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from horof_structure.drafts import Draft, PageDrafts
from horof_structure.parts import Paper
from horof_structure.upright import Upright

A4 = 595.3, 841.9  # points
STANDARD = (A4, (612, 792), (612, 1008), (419.5, 595.3))  # with Letter, Legal and A5
SAME_PAPER = 0.04  # of each side
WIDTHS = 250, 900  # points; any other comes of a false resolution, or is a newspaper's
SIZES, USUAL_SIZE = (7.0, 20.0), 12.0
MARGINS, USUAL_MARGIN = (28.0, 120.0), 62.0
ADVANCE = 0.49  # ems for each character of a word, in the fonts that word processors have
ENOUGH_BODY = 6  # lines; a title page's own say nothing of the body's size
SAME_BODY = 1.25  # a page's body that is this near to the document's differs by its scan alone


class Sheet(NamedTuple):
    """What one page says. Lengths are shares of its width."""

    points: float  # its width; 0 if that isn't known
    height: float
    text: Sequence[float]  # the box round it
    size: float
    advance: float
    pitch: float
    lines: int


def sheet_of(page: PageDrafts) -> Sheet | None:
    """None if it has no text."""
    sheet, width = page.sheet, page.sheet.width
    boxes = [page.box(p) for p in page.contents if not (isinstance(p, Draft) and p.is_aside)]
    if not (boxes and (rows := sheet.level_rows)):
        return None
    text = np.append(np.min(boxes, axis=0)[:2], np.max(boxes, axis=0)[2:])
    text = (text - np.tile(sheet.extent[:2], 2)) / width
    inked = sum(sum(row.ends) - sum(row.starts) for row in rows)
    advance = inked / max(sum(len(word.text) for row in rows for word in row.line.words), 1)
    points = 72 * width / sheet.page.dpi if sheet.page.dpi else 0
    size = sheet.body_size / width
    height = (sheet.extent[3] - sheet.extent[1]) / width
    return Sheet(points, height, text.tolist(), size, advance / width, page.pitch * size, len(rows))


class Scale:
    """From each page's px to the document's lengths."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        full = [each for each in sheets if each.lines >= ENOUGH_BODY] or sheets
        upright = [each for each in full if each.height > 1] or full
        self.usual_body = float(np.median([each.size for each in upright])) if upright else 0.0
        self.paper = (_paper(upright) if upright else None) or _PLAIN

    def body(self, sheet: Upright) -> float:
        """The size of the body's type in the page's px."""
        own = sheet.body_size
        if len(sheet.level_rows) < ENOUGH_BODY or not self.usual_body:
            return self.usual_body * sheet.width or own
        is_upright = sheet.extent[3] - sheet.extent[1] > sheet.width
        usual = self.usual_body * sheet.width
        return usual if is_upright and max(own / usual, usual / own) > SAME_BODY**2 else own


_PLAIN = Paper(*A4, (USUAL_MARGIN,) * 4, USUAL_SIZE, 1.5 * USUAL_SIZE, USUAL_SIZE)


def _paper(sheets: Sequence[Sheet]) -> Paper | None:
    """None if it can't be had in a word processor, as a newspaper's or a clipping's."""
    points, height, size, advance, pitch = np.median(
        [(*each[:2], *each[3:6]) for each in sheets], axis=0
    )
    width = points if WIDTHS[0] < points < WIDTHS[1] else A4[0]
    # A line must hold what it held in print, whose faces are often narrow.
    points_size = round(2 * width * min(size * 1.05, advance / ADVANCE)) / 2
    if not (SIZES[0] <= points_size <= SIZES[1] and 1.1 < height < 1.9):
        return None
    own = np.array([width, width * height])
    sides = next(
        (each for each in np.array(STANDARD) if abs(each / own - 1).max() < SAME_PAPER), own
    )
    boxes = np.array([each.text for each in sheets])
    measure = np.quantile(boxes[:, 2] - boxes[:, 0], 0.75) * width
    left = min(np.median(boxes[:, 0]) * width, (width - measure) / 2 + MARGINS[0])
    top, bottom = np.quantile([boxes[:, 1], height - boxes[:, 3]], 0.1, axis=1) * width
    margins = np.clip(
        [left, top, min(sides[0] - measure - left, left + MARGINS[0]), min(bottom, top)], *MARGINS
    )
    pitch, printed = round(float(pitch * width), 1), float(size * width)
    return Paper(sides[0], sides[1], tuple(margins.round().tolist()), points_size, pitch, printed)
