"""Drops parts of a line's letters that were found as lines of their own. Lengths are in spreads."""

from itertools import compress

import numpy as np

from horof_page.courses import Courses
from horof_page.find.ground import Ground
from horof_page.findings import Piece

SURE = 0.75  # the certainty from which a line counts against others
MARKS = 3.1  # as far as a line's marks reach
MARK_SIZES, MARK_LENGTH = (0.15, 0.65), 7.0  # the sizes are shares of that line's spread
SIGN_SIZES, SIGN_LENGTH = (0.35, 1.05), 4.5
SIGN_DEPTHS = (2.0, 4.0)  # below a line's centre; the next line is further off
SURE_GLYPH = 0.82  # the certainty from which a lone glyph is no sign


def without_marks(lines: list[Piece], owners: Ground) -> list[Piece]:
    """A large letter's subscript or dot passes for small text at a closer scale."""
    courses, (least, most) = Courses(lines), MARK_SIZES
    spreads, short = courses.spreads, courses.lengths < MARK_LENGTH
    smallest = spreads[short].min(initial=np.inf)
    heights = np.sort(courses.middles[short, 1])
    tops, bottoms = (
        courses.rows.reduced(how, courses.points[:, 1]) + way * (MARKS + 1) * spreads
        for how, way in ((np.minimum, -1), (np.maximum, 1))
    )
    beside_short = heights.searchsorted(tops) < heights.searchsorted(bottoms)
    for line in sorted(compress(lines, beside_short), key=lambda line: line.spread):
        if line.certainty > SURE and most * line.spread > smallest:
            owners.cover(line, MARKS)
    owner = owners.spreads.take(owners.places(*courses.middles.T))
    return list(compress(lines, ~(short & (least * owner < spreads) & (spreads < most * owner))))


def without_signs(lines: list[Piece]) -> list[Piece]:
    """A sign that hangs under a letter's dot or a tall conjunct passes for a lone glyph."""
    long = [line for line in lines if line.length > SIGN_LENGTH * line.spread]
    if not (sure := [line for line in long if line.certainty > SURE]):
        return lines
    owners = Courses(sure)
    return [line for line in lines if not _hangs(line, owners)]


def _hangs(line: Piece, owners: Courses) -> bool:
    if line.certainty >= SURE_GLYPH or line.length > SIGN_LENGTH * line.spread:
        return False
    x, y = line.course.mean(axis=0)
    across = np.flatnonzero((owners.lefts < x) & (x < owners.rights))
    depths = (y - owners.heights(across, x)) / owners.spreads[across]
    sizes = line.spread / owners.spreads[across]
    under = (SIGN_DEPTHS[0] < depths) & (depths < SIGN_DEPTHS[1])
    return bool((under & (SIGN_SIZES[0] < sizes) & (sizes < SIGN_SIZES[1])).any())
