"""Turns the line network's maps into lines, rules and outlines."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from horof_page.find.maps import Maps
from horof_page.findings import Piece
from horof_page.kinds import CELL, Map
from ocr_core import Array

FAINTEST_RIDGE = 0.25
CREST = 0.8  # of the strongest value just above or below; it keeps close ridges apart
LEAST_PEAK = 0.45  # a ridge that nowhere rises above this is no line
KNOT_SPREADS = 7.0  # between the points of a line's course
RULE_KNOT_CELLS = 12
SHORTEST_RULE = 4  # cells
FAINTEST_RULE = 0.5  # on average
SMALLEST_AREA = 24  # cells
POLARITY_CELLS = 7  # over which light and dark are told apart
LINE_OVERSHOOT, RULE_OVERSHOOT = 0.25, 0.6  # cells by which a ridge is taught to pass each end


class _Trace(NamedTuple):
    """One ridge, column by column."""

    columns: Array
    rows: Array  # of its crest, to a fraction
    strengths: Array


def _traces(ridge: Array, where: Array | bool = True) -> Iterator[_Trace]:
    crest = (ridge > FAINTEST_RIDGE) & (ridge >= CREST * cv2.dilate(ridge, np.ones((3, 1)))) & where
    _, labels = cv2.connectedComponents(crest.astype(np.uint8))
    rows, columns = np.nonzero(crest)
    if not len(rows):
        return
    keys, strengths = (
        labels[rows, columns].astype(np.int64) * ridge.shape[1] + columns,
        ridge[rows, columns],
    )
    order = np.lexsort((-strengths, keys))
    peaks = order[np.append(True, np.diff(keys[order]) > 0)]  # one for each ridge and column
    rows, columns, strengths = rows[peaks], columns[peaks], strengths[peaks]
    above, below = (
        np.log(ridge[(rows + step).clip(0, len(ridge) - 1), columns] + 1e-3) for step in (-1, 1)
    )
    # The top of the Gaussian through three values
    bend = np.minimum(above + below - 2 * np.log(strengths), -0.02)
    crests = rows + 0.5 + ((above - below) / (2 * bend)).clip(-0.6, 0.6)
    cuts = np.flatnonzero(np.diff(labels[rows, columns])) + 1
    for trace in map(_Trace, *(np.split(each, cuts) for each in (columns, crests, strengths))):
        if trace.strengths.max() > LEAST_PEAK:
            yield trace


def _course(trace: _Trace, stiffness: float, overshoot: float) -> Array:
    """(points, 2) in columns and rows, by local linear regression. A short ridge stays level."""
    full = np.sort(trace.strengths)[len(trace.strengths) // 2]
    lacking = 1 + overshoot - (trace.strengths[[0, -1]] / full).clip(max=1)
    start, end = trace.columns[0] + lacking[0], trace.columns[-1] + 1 - lacking[1]
    end = max(end, start + 0.25)
    knots = np.linspace(start, end, 2 + int((end - start) / stiffness))
    offsets = (trace.columns + 0.5 - knots[:, None]) / stiffness
    weights = np.exp(-0.5 * np.minimum(offsets**2, 60)) * trace.strengths**3
    weights /= weights.sum(axis=1, keepdims=True)
    mean_x, mean_y = (weights * offsets).sum(axis=1), weights @ trace.rows
    centred = offsets - mean_x[:, None]
    slope = (weights * centred) @ trace.rows / ((weights * centred**2).sum(axis=1) + 0.05)
    return np.column_stack([knots, mean_y - slope * mean_x])


def lines_in(maps: Maps, least: float = 0.0) -> Iterator[Piece]:
    """Those whose spread in the network is at least `least`, cut where their polarity turns."""
    votes = (maps.chance(Map.LIGHT_ON_DARK) - 0.5).repeat(2, axis=0) * maps.ridge
    light = cv2.blur(votes, (POLARITY_CELLS, 3)) > 0
    for polarity in False, True:
        for trace in _traces(maps.ridge, light == polarity):
            cells = (trace.rows // 2).astype(int).clip(0, len(maps.spreads) - 1), trace.columns
            shares = trace.strengths**2 / (trace.strengths**2).sum()
            if (spread := maps.spreads[cells] @ shares) < least:
                continue
            baseline, weight = maps.values[[[Map.BASELINE], [Map.WEIGHT]], *cells] @ shares
            course = maps.on_page(
                _course(trace, KNOT_SPREADS * spread / CELL, LINE_OVERSHOOT) / [1, 2]
            )
            spread /= maps.scale[1]
            ink = np.exp(weight) * spread * (course[-1, 0] - course[0, 0])
            yield Piece(
                course,
                float(spread),
                float(ink),
                float(baseline),
                polarity,
                float(trace.strengths @ shares),
            )


def rules_in(maps: Maps) -> tuple[list[Array], list[Array]]:
    """Those that run across, and those that run down."""

    def courses(ridge: Array) -> Iterator[Array]:
        traces = _traces(np.ascontiguousarray(ridge))
        return (
            _course(t, RULE_KNOT_CELLS, RULE_OVERSHOOT)
            for t in traces
            if len(t.columns) >= SHORTEST_RULE and t.strengths.mean() > FAINTEST_RULE
        )

    across = [maps.on_page(course) for course in courses(maps.chance(Map.RULE_ACROSS))]
    return across, [maps.on_page(c[:, ::-1]) for c in courses(maps.chance(Map.RULE_DOWN).T)]


def outlines(maps: Maps, chance: Array) -> list[Array]:
    """Of the areas in which the chance for each cell is high."""
    inside = cv2.blur(chance, (3, 3)) > 0.5
    found, _ = cv2.findContours(inside.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    large = (outline for outline in found if cv2.contourArea(outline) >= SMALLEST_AREA)
    return [maps.on_page(cv2.convexHull(outline)[:, 0] + 0.5) for outline in large]
