"""Squares of a printed page as a scanner or a phone sees them, each with the maps to learn."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from horof_page.imaging import shrunk
from horof_page.kinds import CELL, NOMINAL_SPREAD, Map
from horof_page.training.synthesis import figures
from horof_page.training.synthesis.figures import noise
from horof_page.training.synthesis.painter import Print
from horof_page.training.synthesis.sheet import USUAL_SPREAD
from ocr_core import Array

SIDE = 224  # px
FOLLOWED = (1.35, 8.5)  # px; lines with these spreads get a ridge
UNSEEN = (1.0, 11.5)  # px; beyond these they are background, and in between either will do
FINE_PRINT = 1.6  # px of spread
RIDGE_WIDTH = 0.62  # spreads; the Gaussian's deviation
RULE_WIDTH = 2.2  # px
BAND = 2.3  # spreads on each side of a line's centre that belong to it
GAP_EMPHASIS = 4.5  # a gap that is missed joins two columns, so it weighs more
LURE_EMPHASIS = 2.0
UNNOTICED = 0.3  # px of spread, below which text is only a tint


class Shot(NamedTuple):
    pixels: Array  # (SIDE, SIDE) uint8
    targets: Array  # (maps, cells, cells) float16
    weights: Array  # the same: how much each target counts


class Camera:
    def __init__(self, page: Print, photos: Sequence[Array], random: Random) -> None:
        self.page, self._photos, self.random = page, photos, random
        self._owners = np.full(page.pixels.shape, -1, np.int16)
        self._lures = np.zeros_like(page.pixels)
        for left, top, right, bottom in page.lures.clip(0).astype(int):
            self._lures[top:bottom, left:right] = 1
        # Each line owns its band, and a little beyond its ends where no other line is.
        for beyond, reach in (2.5, BAND), (0, BAND), (0, BAND / 2):
            for index, (left, right, centre, spread) in enumerate(page.lines[:, :4].tolist()):
                rows = slice(max(0, round(centre - reach * spread)), round(centre + reach * spread))
                start, end = max(0, round(left - beyond * spread)), round(right + beyond * spread)
                self._owners[rows, start : max(0, end)] = index

    def _aim(self) -> tuple[Array, float]:
        """The point of the page to look at, and the shot's px for each of the page."""
        page, random = self.page, self.random
        kind, usual = random.random(), USUAL_SPREAD * page.em
        if len(page.lures) and random.random() < 0.27:
            lure = random.choice(page.lures)
            spread = random.choice([0.8 * 14 ** random.random(), random.uniform(1.8, 4)])
            return np.array([random.uniform(*lure[axis::2]) for axis in (0, 1)]), spread / usual
        for_headline = 0.11 <= kind < 0.3
        lines = random.choices(page.lines[:, :4].tolist(), k=30 if for_headline else 1)
        left, right, centre, spread = max(lines, key=lambda line: line[-1])
        if for_headline or len(page.lines) == 1:
            zoom = 1.5 * 6.2 ** random.random() / spread
        elif kind < 0.11:  # from afar
            zoom = random.choice([0.03 * 15 ** random.random(), random.uniform(0.35, 1.4)]) / usual
        elif kind < 0.33:  # too close
            zoom = random.uniform(8, 30) / usual
        else:
            zoom = 1.5 * 4.6 ** (random.random() ** 1.5) / usual
        if random.random() < 0.25 and min(page.pixels.shape) * zoom > SIDE:
            return np.array([random.uniform(0, side) for side in page.pixels.shape[::-1]]), zoom
        aside = np.array([random.uniform(-0.4, 0.4) * SIDE / zoom for _ in range(2)])
        return np.array([random.uniform(left, right), centre]) + aside, zoom

    def shot(self) -> Shot:
        random, (middle, zoom) = self.random, self._aim()
        turns = random.choices([0, 1, 2, 3], [92, 2, 4, 2])[0]
        seen = np.rot90(middle + self._bent_grid() / zoom, turns).astype(np.float32)
        places = cv2.resize(np.ascontiguousarray(seen), (SIDE, SIDE))
        targets, weights = self._maps(places, zoom, turns)
        pixels = self._exposed(places, zoom)
        if random.random() < 0.06:
            pixels, targets[Map.LIGHT_ON_DARK] = ~pixels, 1 - targets[Map.LIGHT_ON_DARK]
        return Shot(pixels, targets.astype(np.float16), weights.astype(np.float16))

    def _bent_grid(self) -> Array:
        """(points, points, 2): px from the middle, after skew, perspective and curl."""
        random, points = self.random, SIDE // 2
        y, x = (np.indices((points, points), np.float32) + 0.5) / points - 0.5
        slope = random.gauss(0, random.choice([0.003, 0.015, 0.015, 0.1]))
        across, down = x - slope * y, y + slope * x
        if random.random() < 0.3:
            across += random.gauss(0, 0.05) * y + random.gauss(0, 0.1) * x**2
            down += random.gauss(0, 0.08) * x * y + random.gauss(0, 0.08) * x**2
            down += random.gauss(0, 0.04) * np.exp(-4 * (0.5 + random.choice([1, -1]) * x))
            down += random.uniform(0, 0.004) * noise(x.shape, 25, random)
        return SIDE * np.dstack([across, down])

    def _exposed(self, places: Array, zoom: float) -> Array:
        random, shape = self.random, (SIDE, SIDE)
        factor = 2 ** max(0, int(np.log2(1.15 / zoom)))
        page = shrunk(self.page.pixels, factor)
        kind = random.random()
        if kind < 0.3:  # the table under the book
            around = figures.photo(shape, self._photos, random)
            around = cv2.blur(around, (random.randint(1, 40), 1)) // random.choice([1, 2, 3])
        else:
            around = np.full(
                shape, 255 if kind < 0.75 else random.choice([0, 20, 90, 200]), np.uint8
            )
        at = places / factor - 0.5
        pixels = cv2.remap(page, at, None, cv2.INTER_LINEAR, around, cv2.BORDER_TRANSPARENT)
        return exposed(pixels, zoom * self.page.em, random)

    def _maps(self, places: Array, zoom: float, turns: int) -> tuple[Array, Array]:
        cells, page = SIDE // CELL, self.page
        halves, whole = (
            cv2.resize(places, (cells, rows), interpolation=cv2.INTER_AREA)
            for rows in (2 * cells, cells)
        )
        targets, weights = np.zeros((len(Map), cells, cells)), np.ones((len(Map), cells, cells))
        ridge, emphasis = self._ridge(halves, zoom)
        emphasis *= 1 + (LURE_EMPHASIS - 1) * _looked_up(self._lures, halves, 0)
        ridges = [Map.RIDGE_UPPER, Map.RIDGE_LOWER]
        targets[ridges], weights[ridges] = ((m[0::2], m[1::2]) for m in (ridge, emphasis))
        owners = _looked_up(self._owners, whole, -1)
        left, right, centre, spread, baseline, weight = np.moveaxis(page.lines[owners], 2, 0)
        inked = (
            (owners >= 0) & (left < whole[..., 0] + 2 / zoom) & (whole[..., 0] - 2 / zoom < right)
        )
        size, areas = spread * zoom, _looked_up(page.areas, whole, 0)
        fine, on_ridge = (
            inked & (size < FINE_PRINT) & (size > UNNOTICED),
            targets[ridges].max(axis=0),
        )
        targets[Map.PICTURE], targets[Map.SIDEWAYS] = areas == Map.PICTURE, areas == Map.SIDEWAYS
        targets[Map.FINE_PRINT] = fine
        weights[Map.FINE_PRINT] = ~inked | (
            (abs(np.log(size / FINE_PRINT)) > 0.1) & (size > UNNOTICED)
        )
        targets[Map.LIGHT_ON_DARK] = _looked_up(page.dark, whole, 0)
        weights[Map.LIGHT_ON_DARK] = inked & (size > UNSEEN[0]) & (size < UNSEEN[1])
        targets[Map.SPREAD] = np.log(size / NOMINAL_SPREAD)
        targets[Map.BASELINE] = (baseline - centre) / spread
        targets[Map.WEIGHT] = np.log(weight)
        weights[Map.SPREAD] = np.maximum(on_ridge, 0.15 * fine)
        weights[[Map.BASELINE, Map.WEIGHT]] = on_ridge * (turns == 0)
        rules = [Map.RULE_ACROSS, Map.RULE_DOWN]
        targets[rules] = self._rules(whole, zoom)[:: -1 if turns % 2 else 1]
        if turns % 2:
            targets[Map.SIDEWAYS], weights[Map.SIDEWAYS] = (
                inked,
                ~inked | (weights[Map.LIGHT_ON_DARK] > 0),
            )
            targets[ridges], weights[ridges] = 0, areas != Map.SIDEWAYS
            weights[Map.SPREAD] = 0.3 * fine
        return targets, weights

    def _ridge(self, places: Array, zoom: float) -> tuple[Array, Array]:
        owners = _looked_up(self._owners, places, -1)
        left, right, centre, spread = np.moveaxis(self.page.lines[owners, :4], 2, 0)
        x, y = np.moveaxis(places, 2, 0)
        size, owned = spread * zoom, owners >= 0
        # A cell at a line's end is covered in part, which places the end more finely than a cell.
        covered = (np.minimum(x - left, right - x) * zoom / CELL + 0.75).clip(0, 1)
        bell = np.exp(-0.5 * ((y - centre) * zoom / np.maximum(RIDGE_WIDTH * size, 1.25)) ** 2)
        followed = owned & (size > FOLLOWED[0]) & (size < FOLLOWED[1])
        unseen = ~owned | (size < UNSEEN[0]) | (size > UNSEEN[1])
        near_end = np.minimum(abs(x - left), abs(x - right)) < 2.5 * spread
        emphasis = 1 + (GAP_EMPHASIS - 1) * bell * near_end * followed
        return followed * bell * covered, emphasis * (followed | unseen)

    def _rules(self, places: Array, zoom: float) -> Array:
        """(2, cells, cells): those that run across, and those that run down."""
        low, high = places.min(axis=(0, 1)) - 8 / zoom, places.max(axis=(0, 1)) + 8 / zoom
        rules = self.page.rules
        rules = rules[(rules[:, :2] < high).all(axis=1) & (rules[:, 2:] > low).all(axis=1)]
        x, y = np.moveaxis(places, 2, 0)
        nearest = np.full((2, *x.shape), np.inf, np.float32)
        for left, top, right, bottom in rules.tolist():
            apart = (x - x.clip(left, right)) ** 2 + (y - y.clip(top, bottom)) ** 2
            own = nearest[int(bottom - top > right - left)]
            np.minimum(own, apart, out=own)
        return np.exp(-0.5 * nearest * (zoom / RULE_WIDTH) ** 2)


def exposed(pixels: Array, em: float, random: Random) -> Array:
    """With the blur, grain and shadows of a lens and its light. `em` is in px."""
    shape = pixels.shape
    if random.random() < 0.3:
        return pixels
    grey = pixels.astype(np.float32) / 255
    if random.random() < 0.5:
        grey = cv2.GaussianBlur(grey, (0, 0), random.uniform(0.3, 0.4 + 0.05 * em))
    contrast = random.choice([1, 1, random.uniform(0.5, 1), random.uniform(0.3, 0.8)])
    grey = 1 - contrast * (1 - grey)
    if random.random() < 0.5:
        grey *= 1 - random.uniform(0, 0.12) * abs(noise(shape, random.uniform(15, 150), random))
    grey += contrast * random.uniform(0, 0.22) ** 2 * noise(shape, random.uniform(1, 2.5), random)
    if random.random() < 0.25 and contrast > 0.4:  # a shadow
        edge = noise(shape, 250, random) * random.uniform(1, 12)
        grey *= 1 - random.uniform(0.1, 0.36) * (1 + np.tanh(edge))
    grey *= random.choice([1, random.uniform(0.8, 1), random.uniform(0.45, 1)])
    pixels = (255 * grey).clip(0, 255).astype(np.uint8)
    if random.random() < 0.3:
        _, jpeg = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, random.randint(30, 90)])
        pixels = cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE)
    return pixels


def _looked_up(image: Array, places: Array, outside: int) -> Array:
    return cv2.remap(image, places - 0.5, None, cv2.INTER_NEAREST, borderValue=(outside,))
