"""Another hand, another pen and another page for a line. Lengths are in spreads, unless in px."""

from random import Random

import cv2
import numpy as np

from horof_print.synthesis.wear import STRIP_SPREADS, add_stray_mark, noise
from horof_print.training.handwriting.scraps import HEIGHT, SPREAD, slanted
from ocr_core import Array, Picture, Region

ROWS = round(2 * STRIP_SPREADS * SPREAD)
NEIGHBOURS, RULED, STRAYS, SHOWING_THROUGH = 0.45, 0.15, 0.1, 0.15  # shares of the lines


def shaken(ink: Array, random: Random, strength: float = 1.0) -> Array:
    """A word or a letter, a little larger or smaller, turned, and off the line."""
    wider, taller = (random.lognormvariate(0, strength * each) for each in (0.1, 0.08))
    width = max(2, round(ink.shape[1] * wider))
    slope = random.gauss(0, 0.05 * strength) * min(1, 15 * SPREAD / width)
    drop = random.gauss(0, 0.2 * strength * SPREAD) + HEIGHT * (1 - taller) / 2 - slope * width / 2
    return cv2.warpAffine(ink, np.array([[wider, 0, 0], [slope, taller, drop]]), (width, HEIGHT))


def struck_out(ink: Array, random: Random) -> Array:
    """With one stroke through it, as is most common, or several, or a scribble over it."""
    ink, (height, width) = ink.copy(), ink.shape
    is_scribble = random.random() < 0.2
    corners = max(3, width // random.randint(5, 12)) if is_scribble else 3
    for _ in range(1 if is_scribble else random.choice([1, 1, 1, 2, 2, 3])):
        level, rise = random.gauss(0.25, 0.3), random.gauss(0, 0.5)
        swing, tremor = (random.uniform(0.5, 1.3), 0.45) if is_scribble else (0, 0.1)
        y = np.linspace(level - rise, level + rise, corners)
        y += [random.gauss(swing * (-1) ** i, tremor) for i in range(corners)]
        x = np.linspace(random.uniform(0, 0.1), random.uniform(0.9, 1), corners)
        stroke = np.column_stack([x * width, y * SPREAD + height / 2]).astype(np.int32)
        cv2.polylines(ink, [stroke], False, 255, random.choice([1, 2, 2]), cv2.LINE_AA)
    return ink


def from_behind(ink: Array, is_pale: bool, random: Random) -> Array:
    """The back of the leaf. Alone it looks as dark as the front: contrast is stretched."""
    blurred = cv2.GaussianBlur(ink[:, ::-1], (0, 0), random.uniform(0.8, 2.4))
    soaked = (1 + 0.4 * noise(ink.shape, random.uniform(0.5, 2) * SPREAD, random)).clip(0.1, 1)
    tone = random.uniform(50, 130) if is_pale else 255
    return (blurred * soaked * (tone / max(int(blurred.max()), 1))).astype(np.uint8)


def on_a_page(ink: Array, neighbour: Array, random: Random) -> Region:
    """A strip as the segmenter might cut it. `neighbour` is another line."""
    page = np.pad(ink, ((0, 0), [round(SPREAD * random.uniform(0.3, 1.6)) for _ in range(2)]))
    if random.random() < NEIGHBOURS:
        pitch = SPREAD * random.uniform(4.6, 7.5)
        for side in random.choice([(-1, 1), (-1,), (1,)]):
            shift = np.array([[1, 0, random.uniform(-60, 60)], [0, 1, side * pitch]])
            np.maximum(page, cv2.warpAffine(neighbour, shift, page.shape[::-1]), out=page)
    if random.random() < STRAYS:
        add_stray_mark(page, HEIGHT / 2, SPREAD, random)
    strip = _with_another_pen(_warped(page, random), random)
    if random.random() < RULED:
        strip = np.maximum(strip, _ruling(strip.shape, random))
    if random.random() < SHOWING_THROUGH:
        behind = cv2.blur(cv2.resize(neighbour[:, ::-1], strip.shape[::-1]), (4, 4)) / np.float32(
            255
        )
        behind = np.roll(behind, random.randrange(ROWS), 0)
        strip = np.maximum(strip, behind * random.uniform(0.15, 0.5))
    pixels = _photographed(strip, random)
    spread = len(pixels) / (2 * STRIP_SPREADS)
    centre = len(pixels) / 2 + spread * random.gauss(0, 0.13)
    return Region.whole(Picture(pixels), (centre, spread * random.lognormvariate(0, 0.09)))


def _warped(page: Array, random: Random) -> Array:
    """ROWS of it, with a slant, a breadth, and wobbles of a stroke's and of a letter's size."""
    page = slanted(page, slant := min(max(random.gauss(0.1, 0.22), -0.4), 0.65))
    spare = round(0.3 * abs(slant) * HEIGHT)
    stretch = min(max(random.lognormvariate(-0.02, 0.16), 0.68), 1.4)
    shape = ROWS, max(16, round((page.shape[1] - 2 * spare) * stretch))
    x = spare + np.arange(shape[1], dtype=np.float32) / np.float32(stretch)
    y = np.arange(ROWS, dtype=np.float32)[:, None] + np.float32((HEIGHT - ROWS) / 2)
    for grain, most in (random.uniform(1.0, 1.6), 0.11), (random.uniform(2.4, 4), 0.24):
        size = random.uniform(0.2, 1) * most * SPREAD
        x, y = (axis + size * noise(shape, grain * SPREAD, random) for axis in (x, y))
    return cv2.remap(page, x, y, cv2.INTER_LINEAR).astype(np.float32) / 255


def _with_another_pen(strip: Array, random: Random) -> Array:
    """Broader or finer, and pressed unevenly."""
    kind = random.random()
    if kind < 0.25:
        strip = cv2.dilate(strip, np.ones((random.randint(1, 3), random.randint(2, 3)), np.uint8))
    elif kind < 0.6:
        soft = cv2.GaussianBlur(strip, (0, 0), 0.9)
        strip = (soft / (cv2.dilate(soft, np.ones((5, 5), np.uint8)) + 0.1)) ** random.uniform(1, 4)
        strip *= np.minimum(5 * soft, 1) / max(float(strip.max()), 0.3)
    pressure = noise(strip.shape, random.uniform(0.4, 3) * SPREAD, random)
    return strip * (1 + random.uniform(0, 0.25) * pressure).clip(0.25, 1)


def _ruling(shape: tuple[int, ...], random: Random) -> Array:
    """Some hands stand on the paper's rule, some hang from it, and some ignore it."""
    ruling = np.zeros(shape, np.float32)
    first = random.choice([1.7, 1.7, -1.3, random.uniform(-3, 3)]) + random.gauss(0, 0.3)
    tilt, tone = random.gauss(0, 0.008) * shape[1], random.uniform(0.2, 0.8)
    for y in ROWS / 2 + SPREAD * (first + random.uniform(5.5, 8) * np.array([-1, 0, 1])):
        ends = (0, round(y)), (shape[1], round(y + tilt))
        cv2.line(ruling, *ends, tone, random.randint(1, 2))
    return ruling


def _photographed(strip: Array, random: Random) -> Array:
    height = round(random.uniform(26, 44) if random.random() < 0.2 else random.uniform(44, 60))
    size = max(4, round(strip.shape[1] * height / ROWS)), height
    strip = cv2.resize(cv2.GaussianBlur(strip, (0, 0), random.triangular(0.4, 1.6, 0.5)), size)
    strip /= max(float(strip.max()), 0.4)
    if random.random() < 0.25:  # a scanner's app raises the contrast
        strip = ((strip - 0.3) * random.uniform(1.5, 4) + 0.35).clip(0, 1)
    strip += random.uniform(0, 0.24) ** 2 * noise(strip.shape, random.uniform(1, 2), random)
    return (
        (random.uniform(235, 262) - random.uniform(70, 250) * strip).clip(0, 255).astype(np.uint8)
    )
