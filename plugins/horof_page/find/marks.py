"""Drops parts of a line's letters that were found as lines of their own. Lengths are in spreads."""

from itertools import compress
from math import inf
from typing import NamedTuple

import numpy as np

from horof_page.find.courses import Courses
from horof_page.find.findings import Piece
from ocr_core import Array

SURE = 0.75  # the certainty from which a line counts against others


class Belonging(NamedTuple):
    """What a piece must be like to be part of a line that runs past it."""

    sizes: tuple[float, float]  # shares of that line's spread
    depths: tuple[float, float]  # below its centre
    length: float  # at most
    certainty: float = inf  # at most
    owner_length: float = 0.0  # at least


# A large letter's subscript or dot passes for small text at a closer scale.
MARKS = Belonging(sizes=(0.15, 0.65), depths=(-3.1, 3.1), length=7.0)
# A sign that hangs under a letter's dot or a tall conjunct passes for a lone glyph.
SIGNS = Belonging((0.35, 1.05), (2.0, 4.0), length=4.5, certainty=0.82, owner_length=4.5)


def without(parts: Belonging, lines: list[Piece]) -> list[Piece]:
    if not lines:
        return lines
    courses, certainties = Courses(lines), np.array([line.certainty for line in lines])
    short = np.flatnonzero((courses.lengths < parts.length) & (certainties < parts.certainty))
    may_own = (certainties > SURE) & (courses.lengths > parts.owner_length)
    x, y = courses.middles[short].T
    pieces, owners = np.nonzero(may_own & _between(x[:, None], (courses.lefts, courses.rights)))
    depths = (y[pieces] - courses.heights(owners, x[pieces])) / courses.spreads[owners]
    sizes = courses.spreads[short[pieces]] / courses.spreads[owners]
    kept = np.ones(len(lines), bool)
    kept[short[pieces[_between(depths, parts.depths) & _between(sizes, parts.sizes)]]] = False
    return list(compress(lines, kept))


def _between(values: Array, bounds: tuple[float, float] | tuple[Array, Array]) -> Array:
    return (bounds[0] < values) & (values < bounds[1])
