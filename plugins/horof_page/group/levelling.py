"""Takes skew, curl and perspective out of what was found, so that rows and columns are straight."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from horof_page.find.courses import Ragged
from horof_page.find.findings import Findings
from horof_page.group.plan import HALF_LINE, Plan, box_around, mended, transposed
from horof_page.imaging import weighted_median
from ocr_core import Array, Picture

# Each term's powers of the place along the courses and across them
HIGHEST_POWER = 5
CURL_POWERS = list(product(range(1, HIGHEST_POWER + 1), range(3)))
LEAN_POWERS = [(1, 0), (1, 1), (2, 0)]
STIFFNESS = 0.0015  # how strongly a shape is preferred that only turns the page
SURE_LENGTH = 30.0  # spreads; the slope of a shorter line counts for less
REWEIGHTINGS = 3
OUTLIER = 0.015  # a slope that is this far off counts half


class _Drift:
    """How far courses that should be straight stray to the side: a polynomial over the page.

    Points are (along, across). Until it is fitted, they all have the slope `turn`.
    """

    def __init__(self, extent: Array, powers: list[tuple[int, int]], turn: float) -> None:
        self._centre = (extent[:2] + extent[2:]) / 2
        self._unit = (extent[2:] - extent[:2]).max() / 2 + 1
        self._along, self._across = np.array(powers).T
        self._factors, self.turn = np.zeros(len(powers)), turn

    def fit(self, courses: Sequence[Array], spread: float) -> None:
        """By least squares on their slopes, reweighted so that outliers count little."""
        if not courses:
            return
        rows, points = Ragged(np.array(list(map(len, courses)))), np.concatenate(courses)
        starts, ends = np.delete(points, rows.ends - 1, 0), np.delete(points, rows.starts, 0)
        length, rise = (ends - starts).T
        slopes = rise / length.clip(1e-3)
        trust = (points[rows.ends - 1, 0] - points[rows.starts, 0]) / (SURE_LENGTH * spread)
        trust = trust.clip(max=1).repeat(rows.sizes - 1) ** 2
        weights = trust * length / self._unit
        self.turn = weighted_median(np.append(slopes, self.turn), np.append(weights, STIFFNESS))
        along, across = self._powers((starts + ends) / 2)
        slope_of_terms = self._along * along[:, self._along - 1] * across[:, self._across]
        penalty = STIFFNESS * np.diag(self._along * (self._along + self._across) ** 2)
        for _ in range(REWEIGHTINGS):
            misfit = (slopes - self.turn - slope_of_terms @ self._factors) / OUTLIER
            weighted = slope_of_terms.T * weights / (1 + misfit**2)
            normal = weighted @ slope_of_terms + penalty
            self._factors = np.linalg.solve(normal, weighted @ (slopes - self.turn))

    def _powers(self, points: Array) -> list[Array]:
        """Of each coordinate: (points, powers) from the 0th."""
        scaled = (points - self._centre) / self._unit
        return [np.vander(axis, HIGHEST_POWER + 1, increasing=True) for axis in scaled.T]

    def __call__(self, points: Array) -> Array:
        if not self._factors.any():
            return self.turn * (points[:, 0] - self._centre[0])
        along, across = self._powers(points)
        curl = (along[:, self._along] * across[:, self._across]) @ self._factors
        return self._unit * (self.turn * along[:, 1] + curl)


class Levelling:
    def __init__(self, found: Findings, *, mirrored: bool = False) -> None:
        """A page that runs from right to left is `mirrored`, and then reads like any other."""
        self._signs = np.array([-1 if mirrored else 1, 1])
        self._found, pieces = found, found.pieces
        lengths, spreads = np.array([(piece.length, piece.spread) for piece in pieces]).T
        self._spread = weighted_median(spreads, lengths / spreads)
        courses = [*(piece.course for piece in pieces), *found.across]
        points = np.concatenate([*courses, *found.down])
        extent = box_around(np.tile(points, 2))
        self._down = _Drift(extent, CURL_POWERS, 0.0)
        self._down.fit(courses, self._spread)
        # Without rules to show otherwise, columns stand at right angles to the lines.
        self._sideways = _Drift(transposed(extent), LEAN_POWERS, -self._down.turn)
        self._sideways.fit([rule[:, ::-1] for rule in found.down], self._spread)

    def level(self, points: Array) -> Array:
        drift = np.column_stack([self._sideways(points[:, ::-1]), self._down(points)])
        return self._signs * (points - drift)

    def on_page(self, points: Array) -> Array:
        """The inverse of `level`."""
        guess = self._signs * points
        for _ in range(4):
            guess = guess + self._signs * (points - self.level(guess))
        return guess

    def boxes(self, shapes: Sequence[Array], *, flat: bool = False) -> Array:
        """The level box round each shape. A `flat` one has no height, at the shape's mean."""
        if not len(shapes):
            return np.zeros((0, 4))
        rows, points = Ragged(np.array(list(map(len, shapes)))), self.level(np.concatenate(shapes))
        boxes = np.hstack([rows.reduced(how, points) for how in (np.minimum, np.maximum)])
        if flat:
            boxes[:, 1::2] = (rows.sums(points[:, 1]) / rows.sizes)[:, None]
        return boxes

    def plan(self, texts: list[str], picture: Picture) -> Plan:
        found, pieces = self._found, self._found.pieces
        spreads, drops, inks, lengths, light = np.array(
            [(p.spread, p.baseline, p.ink, p.length, p.light) for p in pieces]
        ).T
        lines = self.boxes([piece.course for piece in pieces], flat=True)
        baselines = lines[:, 1] + drops * spreads
        lines += np.outer(HALF_LINE * spreads, [0, -1, 0, 1])
        boxes = np.concatenate([lines, self.boxes(found.pictures)])
        boxes[:, 2:] = np.maximum(boxes[:, 2:], boxes[:, :2] + self._spread / 2)
        across = mended(self.boxes(found.across, flat=True), self._spread)
        down = transposed(self.boxes(found.down))
        down[:, 1::2] = down[:, 1::2].mean(axis=1, keepdims=True)
        down = transposed(mended(down, self._spread))
        weights = (inks / (lengths * spreads).clip(1e-3)).clip(1e-3)
        margins = self._margins(boxes, picture)
        return Plan(boxes, baselines, weights, light, texts, across, down, margins)

    def _margins(self, boxes: Array, picture: Picture) -> Array:
        """A picture that was turned is larger than its input, round the same centre."""
        middle = boxes[:, 1::2].mean(axis=1)
        ends = np.column_stack([boxes[:, ::2].T.ravel(), np.tile(middle, 2)])
        ends = picture.locate(self.on_page(ends)).reshape(2, -1, 2)
        centre = picture.locate(np.array([picture.size]) / 2)[0]
        step = self._signs[0] * picture.to_input[:2, 0]  # in the input, for one px along a line
        axis = abs(step).argmax()
        inwards = [
            sign * np.sign(step[axis]) * (end[:, axis] - centre[axis])
            for sign, end in zip((1, -1), ends, strict=True)
        ]
        return (centre[axis] + np.column_stack(inwards)) / abs(step[axis])
