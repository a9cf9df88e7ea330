"""Turns the line network's maps into lines, rules and outlines."""

from typing import NamedTuple

import cv2
import numpy as np

from horof_page.find.courses import Ragged
from horof_page.find.findings import Piece
from horof_page.find.maps import Maps
from horof_page.kinds import CELL, Map
from ocr_core import Array

FAINTEST_RIDGE = 0.25
CREST = 0.8  # of the strongest value just above or below; it keeps close ridges apart
LEAST_PEAK = 0.45  # a ridge that nowhere rises above this is no line
KNOT_SPREADS = 7.0  # between the points of a line's course
RULE_KNOT_CELLS = 12
KNOT_REACH = 3.0  # times their distance: how far along its ridge a point is fitted
SHORTEST_RULE = 4  # cells
FAINTEST_RULE = 0.5  # on average
SMALLEST_AREA, SMALLEST_HINT = 24, 4  # cells
SURE_HINT = 0.8  # the chance that some cell of a hint has
POLARITY_CELLS = 7  # over which light and dark are told apart
LINE_OVERSHOOT, RULE_OVERSHOOT = 0.25, 0.6  # cells by which a ridge is taught to pass each end


class _Traces(NamedTuple):
    """Ridges, each column by column."""

    ridges: Ragged
    columns: Array
    rows: Array  # of the crest, to a fraction
    strengths: Array

    def only(self, wanted: Array) -> "_Traces":
        kept = wanted[self.ridges.owners]
        return _Traces(Ragged(self.ridges.sizes[wanted]), *(each[kept] for each in self[1:]))


def _crest(ridge: Array) -> Array:
    return (ridge > FAINTEST_RIDGE) & (ridge >= CREST * cv2.dilate(ridge, np.ones((3, 1))))


def _traces(ridge: Array, crest: Array) -> _Traces:
    _, labels = cv2.connectedComponents(crest.view(np.uint8))
    rows, columns = np.divmod(np.flatnonzero(crest), crest.shape[1])
    labels, strengths = labels[rows, columns].astype(np.int64), ridge[rows, columns]
    keys = labels * ridge.shape[1] + columns
    order = np.argsort(keys - strengths / 2)
    peaks = order[np.append(True, np.diff(keys[order]) > 0)]  # one for each ridge and column
    rows, columns, strengths = rows[peaks], columns[peaks], strengths[peaks]
    above, below = (
        np.log(ridge[(rows + step).clip(0, len(ridge) - 1), columns] + 1e-3) for step in (-1, 1)
    )
    # The top of the Gaussian through three values
    bend = np.minimum(above + below - 2 * np.log(strengths), -0.02)
    crests = rows + 0.5 + ((above - below) / (2 * bend)).clip(-0.6, 0.6)
    ridges = Ragged(np.bincount(labels[peaks])[1:])
    traces = _Traces(ridges, columns, crests, strengths)
    return traces.only(ridges.reduced(np.maximum, strengths) > LEAST_PEAK)


def _ends(traces: _Traces, overshoot: float) -> tuple[Array, Array]:
    """In columns. The cell at an end is as strong as it is covered."""
    ridges, columns, _, strengths = traces
    by_strength = np.argsort(ridges.owners + strengths / 2)
    full = strengths[by_strength[ridges.starts + ridges.sizes // 2]]
    first, last = ridges.starts, ridges.ends - 1
    start = columns[first] + 1 + overshoot - np.minimum(strengths[first] / full, 1)
    end = columns[last] - overshoot + np.minimum(strengths[last] / full, 1)
    return start, np.maximum(end, start + 0.25)


def _courses(traces: _Traces, stiffness: Array, overshoot: float) -> tuple[Ragged, Array]:
    """(points, 2) in columns and rows, by local linear regression. A short ridge stays level."""
    ridges, (start, end) = traces.ridges, _ends(traces, overshoot)
    courses = Ragged(2 + ((end - start) / stiffness).astype(int))
    knots, owners = courses.spaced(start, end), courses.owners
    # Each knot is fitted to the window of its ridge's columns that is within reach.
    along, reach = knots - traces.columns[ridges.starts][owners], KNOT_REACH * stiffness[owners]
    first, last = (
        (along + way * reach).astype(int).clip(0, ridges.sizes[owners] - 1) for way in (-1, 1)
    )
    windows = Ragged(last - first + 1)
    seen = (ridges.starts[owners] + first)[windows.owners] + windows.ranks
    x = (traces.columns[seen] + 0.5 - knots[windows.owners]) / stiffness[owners][windows.owners]
    y, weights = traces.rows[seen], np.exp(-0.5 * x * x) * (traces.strengths**3)[seen]
    total = windows.sums(weights)
    mean_x, mean_y, mean_xx, mean_xy = (
        windows.sums(weights * each) / total for each in (x, y, x * x, x * y)
    )
    slope = (mean_xy - mean_x * mean_y) / (mean_xx - mean_x**2 + 0.05)
    return courses, np.column_stack([knots, mean_y - slope * mean_x])


def lines_in(maps: Maps, least: float = 0.0) -> list[Piece]:
    """Those whose spread in the network is at least `least`, cut where their polarity turns."""
    if not any(maps.reaches(half, LEAST_PEAK) for half in (Map.RIDGE_UPPER, Map.RIDGE_LOWER)):
        return []
    crest = _crest(maps.ridge)
    if not maps.reaches(Map.LIGHT_ON_DARK, 0.5):
        return _lines(maps, _traces(maps.ridge, crest), False, least)
    votes = (maps.chance(Map.LIGHT_ON_DARK) - 0.5).repeat(2, axis=0) * maps.ridge
    light = cv2.blur(votes, (POLARITY_CELLS, 3)) > 0
    return [
        line
        for polarity in (False, True)
        if (own := crest & (light == polarity)).any()
        for line in _lines(maps, _traces(maps.ridge, own), polarity, least)
    ]


def _lines(maps: Maps, traces: _Traces, light: bool, least: float) -> list[Piece]:
    ridges, shares = traces.ridges, traces.strengths**2
    cells = (traces.rows // 2).astype(int).clip(0, len(maps.spreads) - 1), traces.columns
    along = (maps.spreads, maps.values[Map.BASELINE], maps.values[Map.WEIGHT])
    values = np.column_stack([*(each[cells] for each in along), traces.strengths])
    means = ridges.sums(values * shares[:, None]) / ridges.sums(shares)[:, None]
    if not (wanted := means[:, 0] >= least).any():
        return []
    spreads, baselines, weights, certainties = means[wanted].astype(float).T
    courses, points = _courses(traces.only(wanted), KNOT_SPREADS * spreads / CELL, LINE_OVERSHOOT)
    points, spreads = maps.on_page(points / [1, 2]), spreads / maps.scale[1]
    inks = np.exp(weights) * spreads * (points[courses.ends - 1, 0] - points[courses.starts, 0])
    facts = np.column_stack([spreads, inks, baselines, certainties]).tolist()
    return [
        Piece(course, spread, ink, baseline, light, certainty)
        for course, (spread, ink, baseline, certainty) in zip(
            courses.split(points), facts, strict=True
        )
    ]


def rules_in(maps: Maps) -> tuple[list[Array], list[Array]]:
    """Those that run across, and those that run down."""
    across, down = [], []
    if maps.reaches(Map.RULE_ACROSS, FAINTEST_RULE):
        across = _rules(maps.chance(Map.RULE_ACROSS))
    if maps.reaches(Map.RULE_DOWN, FAINTEST_RULE):
        down = [rule[:, ::-1] for rule in _rules(maps.chance(Map.RULE_DOWN).T.copy())]
    return list(map(maps.on_page, across)), list(map(maps.on_page, down))


def sideways_in(maps: Maps) -> list[Array]:
    """The outlines of text that runs up or down."""
    if not maps.reaches(Map.SIDEWAYS, 0.5):
        return []
    level_text = cv2.dilate(maps.on_lines.view(np.uint8), np.ones((5, 3)))
    return outlines(maps, maps.chance(Map.SIDEWAYS) * (1 - level_text))


def hints_in(maps: Maps) -> list[Array]:
    """Two corners of each patch that may run up or down, even with level lines found in it."""
    if not maps.reaches(Map.SIDEWAYS, SURE_HINT):
        return []
    chance = maps.chance(Map.SIDEWAYS)
    _, labels, facts, _ = cv2.connectedComponentsWithStats((chance > 0.5).view(np.uint8))
    return [
        maps.on_page(np.array([[left - 1, top - 1], [left + width + 1, top + height + 1]]))
        for left, top, width, height, area in facts[np.unique(labels[chance > SURE_HINT])].tolist()
        if area >= SMALLEST_HINT
    ]


def _rules(ridge: Array) -> list[Array]:
    traces = _traces(ridge, _crest(ridge))
    sizes, strengths = traces.ridges.sizes, traces.ridges.sums(traces.strengths)
    wanted = (sizes >= SHORTEST_RULE) & (strengths > FAINTEST_RULE * sizes)
    stiffness = np.full(wanted.sum(), RULE_KNOT_CELLS)
    courses, points = _courses(traces.only(wanted), stiffness, RULE_OVERSHOOT)
    return courses.split(points)


def outlines(maps: Maps, chance: Array) -> list[Array]:
    """Of the areas in which the chance for each cell is high."""
    inside = cv2.blur(chance, (3, 3)) > 0.5
    found, _ = cv2.findContours(inside.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    large = (outline for outline in found if cv2.contourArea(outline) >= SMALLEST_AREA)
    return [maps.on_page(cv2.convexHull(outline)[:, 0] + 0.5) for outline in large]
