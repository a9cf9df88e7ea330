"""Where a paragraph stands in its column. Lengths are in ems of its own type."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from horof_structure.drafts import Draft
from horof_structure.frames import FLUSH, Frame
from horof_structure.parts import Align, Placing
from horof_structure.upright import Row
from horof_structure.wording import hangs_alone

OFF_CENTRE, OFF_CENTRE_SHARE = 0.5, 0.02  # in all, and of the column's width
LEAST_INSET = 1.0  # of a centred line, on each side
RIGHT_INSET = 0.3  # of the column's width, that a line which is set right leaves empty
SPARE = 2.0  # on each side of lines that are centred on each other


def alignment(draft: Draft, middle: float, neighbours: Sequence[Row] = ()) -> Align:
    """`middle` is that of the page. A line that starts where its `neighbours` do is set left."""
    frame, em = draft.frame, draft.size
    lefts, rights = np.array([row.reach for row in draft.rows]).T
    centres, is_alone = (lefts + rights) / 2, len(lefts) == 1
    is_ragged = np.ptp(lefts) > FLUSH * em
    is_in_line = any(abs(row.reach[0] - lefts[0]) < FLUSH * em / 2 for row in neighbours)
    inset = (lefts - frame.left).max()
    if (
        not is_alone
        and is_ragged
        and np.ptp(centres) < max(OFF_CENTRE * em, np.ptp(lefts) / (2 + len(lefts)))
    ):
        return "centre"
    axes = [(frame.left + frame.right) / 2] + [middle] * frame.is_whole
    off = min(abs(centres - axis).max() for axis in axes) - OFF_CENTRE_SHARE * frame.width
    flows = any(len(piece) > 1 for piece in draft.pieces)
    if not (flows or is_in_line) and off < OFF_CENTRE * em and inset > LEAST_INSET * em:
        return "centre"
    is_right = (frame.right - rights).max() < em and inset > RIGHT_INSET * frame.width
    if is_right and (is_alone or is_ragged) and not is_in_line:
        return "right"
    return "justified" if any(is_justified(piece, frame) for piece in draft.pieces) else "left"


def is_justified(rows: Sequence[Row], frame: Frame) -> bool:
    """Most lines end where the column or a neighbour does."""
    ends, slack = [row.right for row in rows[:-1]], FLUSH * rows[0].size
    meets = [abs(a - b) < slack for a, b in pairwise([np.inf, *ends, np.inf])]
    flush = [
        frame.right - end < slack or any(pair)
        for end, pair in zip(ends, pairwise(meets), strict=False)
    ]
    return sum(flush) > 0.7 * len(flush) > 0


def placing_of(draft: Draft, rows: Sequence[Row], align: Align) -> Placing:
    """Of one of its pieces, in px."""
    frame, em = draft.frame, draft.size
    if align == "right":
        return Placing(align)
    if align == "centre":
        lefts, rights = np.array([row.reach for row in draft.rows]).T
        left, right = lefts.min() - frame.left, frame.right - rights.max()
        if abs(left - right) < 4 * OFF_CENTRE_SHARE * frame.width + 2 * em or len(lefts) == 1:
            return Placing(align)
        return Placing(align, max(left - SPARE * em, 0), 0, max(right - SPARE * em, 0))
    start = rows[0].reach[0] - frame.left
    if len(rows) > 1:
        left = min(row.left for row in rows[1:]) - frame.left
    else:
        left = rows[0].starts[1] - frame.left if hangs_alone(rows[0]) else start
    right = frame.right - max(row.reach[1] for row in rows)
    is_quoted = align == "justified" and left > em and abs(left - right) < em
    return Placing(align, left, start - left, right * is_quoted)
