"""Of the lines that several scales find, keeps one for each place. Lengths are in spreads."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import compress, pairwise
from math import log, log1p

import numpy as np

from horof_page.find.courses import Courses, Ragged
from horof_page.find.findings import Piece
from horof_page.find.ground import Ground
from horof_page.find.maps import Maps
from horof_page.find.marks import MARKS, SIGNS, SURE, without
from horof_page.find.seams import across_spaces
from horof_page.find.stops import with_stops
from horof_page.find.tracing import lines_in
from horof_page.imaging import joined, runs
from ocr_core import Array

BEST = 4.2  # px in the network; the scale at which a line's spread is nearest to this wins
SURENESS, LENGTH = 4.0, 0.25  # how much a line's certainty and its length count against that
AFAR = 2.0  # px in a wider look; anything smaller is seen better in the first
CLAIMED = 1.5  # on each side of a line's course, where no other line can run
PROBED = np.linspace(-1.2, 1.2, 5)[:, None]  # above and below its course, a line needs free ground
MOSTLY = 0.45  # the share of a line that may lie on claimed ground
FAR_SMALLER, CROWD = 0.3, 16.0  # no line holds such a length of lines of that much of its size
DOTS = 0.05  # unless it is as long itself, and they are so little of its ink, as its own dots are
GRAZED = 4  # a line isn't cut where it touches another for less
THROUGH = 4.0  # a rule that cuts a line reaches this far in all, and is twice as long


def best_lines(looks: list[Maps], shape: tuple[int, ...]) -> list[Piece]:
    found = [
        (_merit(line, maps), line)
        for maps in looks
        for line in lines_in(maps, AFAR * (maps.scale[1] < looks[0].scale[1]))
        if maps.shows(line)
    ]
    if not found:
        return []
    found.sort(key=lambda candidate: -candidate[0])
    lines = _without_crowds([line for _, line in found])
    scale = max(maps.scale[1] for maps in looks if maps.is_whole) / 2
    claimed = Ground(shape, scale)
    lines = without(MARKS, list(_apart(lines, claimed)))
    return across_spaces(without(SIGNS, with_stops(lines)), claimed)


def _merit(line: Piece, maps: Maps) -> float:
    misfit = abs(log(line.spread * maps.scale[1] / BEST))
    return SURENESS * line.certainty + LENGTH * log1p(line.length / line.spread) - misfit


def _apart(lines: list[Piece], claimed: Ground) -> Iterator[Piece]:
    """Each line in turn takes the ground that those before it have left."""
    courses = Courses(lines)
    probes = Ragged(4 + courses.lengths.astype(int))
    x = probes.spaced(courses.lefts, courses.rights)
    y = courses.heights(probes.owners, x) + PROBED * courses.spreads[probes.owners]
    places = probes.split(claimed.places(x, y).T.copy())
    for line, along, own in zip(lines, probes.split(x), places, strict=True):
        taken = claimed.taken(own)
        is_free = not np.count_nonzero(taken)
        for part in [line] if is_free else _free_stretches(line, along, ~taken.max(axis=1)):
            claimed.cover(part, CLAIMED)
            yield part


def _free_stretches(line: Piece, x: Array, free: Array) -> list[Piece]:
    if np.count_nonzero(~free) > MOSTLY * len(free):
        return []
    stretches = ((x[start], x[end - 1]) for start, end in joined(runs(free), GRAZED))
    return [
        line.between(left, right) for left, right in stretches if right - left > 2 * line.spread
    ]


def _without_crowds(lines: list[Piece]) -> list[Piece]:
    """From afar, a paragraph or a table can look like one large letter."""
    courses, kept = Courses(lines), np.ones(len(lines), bool)
    spreads, lengths, (x, y) = courses.spreads, courses.lengths, courses.middles.T
    sure = np.array([line.certainty > SURE for line in lines])
    inks = np.array([line.ink for line in lines])
    for index in np.flatnonzero(FAR_SMALLER * spreads > spreads[sure].min(initial=np.inf)):
        line = lines[index]
        near = abs(y - np.interp(x, *line.course.T)) < CLAIMED * line.spread
        within = near & (line.left < x) & (x < line.right)
        crowd = sure & within & (spreads < FAR_SMALLER * line.spread)
        are_dots = lengths[index] > CROWD and inks[crowd].sum() < DOTS * line.ink
        kept[index] = lengths[crowd].sum() < CROWD or are_dots
    return list(compress(lines, kept))


def cut_by(lines: list[Piece], down: list[Array]) -> list[Piece]:
    """The parts of the lines between the rules that run right through them."""
    if not (lines and down):
        return lines
    courses, cuts = Courses(lines), defaultdict(list)
    y, reach = courses.middles[:, 1], THROUGH * courses.spreads
    for rule in down:
        (_, top), (_, bottom) = rule[0], rule[-1]
        x = np.interp(y, rule[:, 1], rule[:, 0])
        through = (top < y - reach / 2) & (y + reach / 2 < bottom) & (bottom - top > 2 * reach)
        inside = (courses.lefts + courses.spreads < x) & (x < courses.rights - courses.spreads)
        for index in np.flatnonzero(through & inside).tolist():
            cuts[index].append(x[index])
    return [
        part
        for index, line in enumerate(lines)
        for part in (_parts(line, cuts[index]) if index in cuts else [line])
    ]


def _parts(line: Piece, cuts: list[float]) -> Iterator[Piece]:
    for left, right in pairwise([line.left - line.spread, *sorted(cuts), line.right + line.spread]):
        if right - left > 3 * line.spread:
            yield line.between(left + line.spread, right - line.spread)
