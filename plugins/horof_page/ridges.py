"""Finds pieces of lines: blur the ink along the lines, and follow the ridges that it makes.

Lengths are in text heights.
"""

from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from horof_page.findings import Piece
from horof_page.imaging import box, chains, joined, runs, weighted_median
from horof_page.ink import SPECK, Components
from horof_page.layers import Layer
from ocr_core import Array

BLUR_ACROSS, BLUR_DOWN = 0.9, 0.26
STEP = 4  # px between the columns at which ridges are sampled
MIN_DENSITY = 0.035  # of ink on a ridge
STIFFNESS = 2.5  # the length over which a line's course is smoothed
LINK_GAP, LINK_OFFSET = 3.0, 0.42  # ridges closer than these are one line
WIDE_GAP = 1.9  # a line is cut at a gap this wide, and at a narrower one only in a gutter
GUTTER_WIDTH, GUTTER_HEIGHT = 0.6, 7.0
LOW_WORDS = 0.62  # of the usual spread; anything smaller is in smaller type
BAND = 1.6  # a line's ink is looked for this far above and below its ridge
TOUCHING = 0.6  # pieces of one line that are closer are read as one
SAME_LINE = 0.5  # between the courses of such pieces, at most
SAME_SIZE = 1.8  # the ratio of their spreads, at most; a drop cap is larger
MARK = 0.85  # a shorter piece may be a quote or a comma


def find_pieces(layer: Layer) -> list[Piece]:
    finder = _Finder(layer)
    return [piece for ridge in _linked(_ridges(layer), layer.height) for piece in finder.cut(ridge)]


def in_usual_sizes(pieces: list[Piece]) -> list[Piece]:
    """Words with few tall letters have a small spread, and would be cut too closely."""
    if not pieces:
        return pieces
    usual = weighted_median(*np.array([(piece.spread, piece.ink) for piece in pieces]).T)
    return [replace(p, spread=usual) if LOW_WORDS * usual < p.spread < usual else p for p in pieces]


def without_strays(pieces: list[Piece]) -> list[Piece]:
    """A subscript or a mark can make a ridge of its own, within a line that is read with it."""
    lines = [piece for piece in pieces if piece.right - piece.left > 3 * piece.height]
    if not lines:
        return pieces
    lefts, rights, middles = np.array([(p.left, p.right, p.course[:, 1].mean()) for p in lines]).T
    heights = np.array([line.height for line in lines])

    def is_stray(piece: Piece) -> bool:
        x, y = piece.course.mean(axis=0)
        near = (lefts < x) & (x < rights) & (abs(middles - y) < 3 * heights)
        return any(
            abs(np.interp(x, *lines[i].course.T) - y) < 0.95 * heights[i]
            for i in np.flatnonzero(near & (piece.right - piece.left < 1.5 * heights))
        )

    return [piece for piece in pieces if not is_stray(piece)]


def rejoined(pieces: list[Piece]) -> list[Piece]:
    """Words with tall letters are sorted among the headings, and their line is found in parts."""
    done: list[Piece] = []
    growing: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: piece.left):
        for before in growing[:]:
            if before.right + TOUCHING * max(before.height, piece.height) < piece.left:
                growing.remove(before)
                done.append(before)
            elif whole := _as_one(before, piece):
                growing.remove(before)
                piece = whole
        growing.append(piece)
    return done + growing


def _as_one(first: Piece, second: Piece) -> Piece | None:
    minor, main = sorted((first, second), key=lambda piece: piece.ink)
    x = (max(first.left, second.left) + min(first.right, second.right)) / 2
    apart = abs(np.interp(x, *first.course.T) - np.interp(x, *second.course.T))
    is_mark = minor.length < MARK * main.height and minor.spread < main.spread
    is_alike = 1 / SAME_SIZE < minor.spread / main.spread < SAME_SIZE
    if apart > SAME_LINE * main.height or not (is_mark or is_alike):
        return None
    beyond = minor.course[(minor.course[:, 0] < main.left) | (minor.course[:, 0] > main.right)]
    course = np.concatenate([main.course, beyond])
    course = course[course[:, 0].argsort()]
    if is_mark:  # it says little about where the line runs
        course[:, 1] = np.interp(course[:, 0], *main.course.T)
    ink = main.ink + minor.ink
    return Piece(course, (main.spread * main.ink + minor.spread * minor.ink) / ink, ink)


def _ridges(layer: Layer) -> list[Array]:
    """Each (points, 3): x, y and the density there."""
    height = layer.height
    ink = np.pad(layer.density, ((0, 0), (0, -layer.density.shape[1] % STEP)))
    narrow = cv2.resize(ink, (ink.shape[1] // STEP, len(ink)), interpolation=cv2.INTER_AREA)
    density = cv2.GaussianBlur(
        narrow.astype(np.float32) / 255,
        (0, 0),
        BLUR_ACROSS * height / STEP,
        sigmaY=BLUR_DOWN * height,
        borderType=cv2.BORDER_CONSTANT,
    )
    crest = (density >= cv2.dilate(density, box(1, height))) & (density > MIN_DENSITY)
    _, labels = cv2.connectedComponents(crest.view(np.uint8))
    rows, columns = np.nonzero(crest)
    owners = labels[rows, columns]
    order = np.lexsort((columns, owners))
    points = np.column_stack([(columns + 0.5) * STEP, rows + 0.5, density[rows, columns]])[order]
    ridges = np.split(points, np.flatnonzero(np.diff(owners[order])) + 1)
    return [ridge for ridge in ridges if len(ridge) > 1]


def _linked(ridges: list[Array], height: float) -> list[Array]:
    """Ridges that continue one another, joined; the strongest lines come first."""
    if not ridges:
        return []
    span = max(2, round(2.5 * height / STEP))

    def end(points: Array, x: float) -> tuple[float, float]:
        return x, float(points[:, 1] @ points[:, 2] ** 2 / (points[:, 2] ** 2).sum())

    heads = np.array([end(ridge[:span], ridge[0, 0]) for ridge in ridges])
    tails = np.array([end(ridge[-span:], ridge[-1, 0]) for ridge in ridges])
    links = []
    for i, (x, y) in enumerate(tails):
        gap, offset = (heads[:, 0] - x) / height, abs(heads[:, 1] - y) / height
        fits = (gap > -1) & (gap < LINK_GAP) & (offset < LINK_OFFSET) & (heads[:, 0] > heads[i, 0])
        links += [
            (abs(gap[j]) + 5 * offset[j], i, j) for j in np.flatnonzero(fits & (tails[:, 0] > x))
        ]
    found = chains(range(len(ridges)), [(i, int(j)) for _, i, j in sorted(links)])
    lines = [np.concatenate([ridges[i] for i in chain]) for chain in found]
    return sorted(lines, key=lambda line: -line[:, 2].sum())


def _smoothed(ridge: Array, at: Array, height: float) -> Array:
    """The ridge's y at some x, by local linear regression. A short ridge stays level."""
    x, y, density = ridge.T
    offsets = (x - at[:, None]) / height
    weights = np.exp(-0.5 * np.minimum((offsets / STIFFNESS) ** 2, 60)) * density**2
    weights /= weights.sum(axis=1, keepdims=True)
    mean_x, mean_y = (weights * offsets).sum(axis=1), weights @ y
    centred = offsets - mean_x[:, None]
    slope = (weights * centred) @ y / ((weights * centred**2).sum(axis=1) + 1.0)
    return mean_y - slope * mean_x


def _moments(weights: Array, offsets: Array) -> tuple[float, float]:
    """The mean and the standard deviation."""
    total, first = weights.sum(dtype=float), weights * offsets
    mean = first.sum() / total
    return mean, np.sqrt(max((first * offsets).sum() / total - mean**2, 0))


class _Finder:
    """Gives each ridge its ink. Ink that a stronger ridge took is gone for the weaker ones."""

    def __init__(self, layer: Layer) -> None:
        self._layer = layer
        height = layer.height
        mask = (layer.density > 50).view(np.uint8)
        self._parts = parts = Components(mask)
        self._solid = parts.height >= SPECK * height
        self._free = layer.density.copy()
        letters = cv2.dilate(parts.mask(self._solid), box(GUTTER_WIDTH * height, 1))
        self._gutters = cv2.morphologyEx(
            1 - letters, cv2.MORPH_OPEN, box(1, GUTTER_HEIGHT * height)
        )

    def cut(self, ridge: Array) -> list[Piece]:
        height = self._layer.height
        rows, columns = self._free.shape
        x = np.arange(
            max(0, int(ridge[0, 0] - 2 * height)), min(columns, int(ridge[-1, 0] + 2 * height))
        )
        knots = np.linspace(ridge[0, 0], ridge[-1, 0], 2 + int(len(x) / (2 * height)))
        course = np.interp(x + 0.5, knots, _smoothed(ridge, knots, height))
        y = course.astype(int) + np.arange(-round(BAND * height), round(BAND * height) + 1)[:, None]
        offsets = (y + (0.5 - course)).astype(np.float32)
        places = y.clip(0, rows - 1) * columns + x
        labels = self._parts.labels.take(places)
        ink = self._free.take(places) * ((y >= 0) & (y < rows))
        own, outer = self._own(labels, ink, abs(offsets) / height, course)
        ink, outer = ink * own, ink * outer
        solid = ink * self._solid.take(labels)
        if not solid.any():
            return []
        self._free.put(places[ink > 0], 0)
        in_gutter = self._gutters.take(places[len(places) // 2]) > 0
        pieces = []
        for start, end in self._stretches(ink.any(axis=0), solid.any(axis=0), in_gutter):
            weights, across = solid[:, start:end], offsets[:, start:end]
            total = weights.sum(dtype=float)
            centre, spread = _moments(weights, across)
            if outer[:, start:end].any():
                whole = _moments(weights | outer[:, start:end], across)
                # Much more than that is ink of the next line.
                centre, spread = whole if whole[1] < 1.4 * spread else (centre, spread)
            at = np.linspace(start, end, 2 + int((end - start) / (2 * height))) + x[0]
            points = np.column_stack([at, np.interp(at, x + 0.5, course) + centre])
            scale = self._layer.scale
            if spread > 0.08 * height and total / 255 > 0.04 * height**2:
                pieces.append(
                    Piece(points * scale, spread * scale[1], total / 255 * np.prod(scale))
                )
        return pieces

    def _own(
        self, labels: Array, ink: Array, distance: Array, course: Array
    ) -> tuple[Array, Array]:
        """The ridge's ink, and the outer parts of tall letters, which are probably its too.

        Without a headline the text height is that of the smallest letters, and others reach far
        beyond it. They are still centred on their line, as ink that spans two is not.
        """
        parts, height = self._parts, self._layer.height
        near = distance < 0.62
        inside = np.bincount(labels[near & (ink > 0)], minlength=len(parts.area))
        tall = parts.height > 1.7 * height
        whole = (inside > 0.45 * parts.area) & ~tall
        whole[0] = False
        spanning = tall.take(labels)
        if not spanning.any():
            return whole.take(labels), spanning
        letters = (inside > 0.3 * parts.area) & (parts.width < 1.6 * parts.height)
        middles = np.where(letters, parts.top + parts.height / 2, np.inf)
        centred = abs(middles[labels] - course) < 0.55 * height
        return whole[labels] | (near & spanning), spanning & centred

    def _stretches(self, inked: Array, solid: Array, in_gutter: Array) -> list[tuple[int, int]]:
        """The columns of each piece. Dots count only near letters, or when they lead to some."""
        height = self._layer.height
        groups = [
            (s, e)
            for s, e in joined(runs(inked), GUTTER_WIDTH * height).tolist()
            if solid[s:e].any()
        ]
        stretches = groups[:1]
        for (_, before), (start, end) in pairwise(groups):
            if start - before >= WIDE_GAP * height or in_gutter[before:start].any():
                stretches.append((start, end))
            else:
                stretches[-1] = stretches[-1][0], end
        return stretches
