"""What happens to a line between the type and the file: paper, ink, pens, lenses and codecs.

Lengths are in spreads (the standard deviation of the ink's rows) unless they say px.
"""

from random import Random

import cv2
import numpy as np

from horof_print.features import darkness, ink_spread
from ocr_core import Array, Picture, Region

STRIP_SPREADS = 3.6  # kept above the centre
STRIP_HEIGHT = 8.3  # more is kept below it, where signs hang
RENDERED_SPREAD = 10.0  # px, about that of rendered lines

_NOISE = np.random.default_rng(0).standard_normal((256, 4096), np.float32)


def worn(
    ink: Array,
    measure: tuple[float, float],
    neighbour: Array,
    random: Random,
    fine: bool = False,
    gentle: bool = False,
) -> Region:
    """A strip as a segmenter might cut it from a page where `ink` was printed.

    `measure` is the line's centre and spread in px. `neighbour` is another line, to show above,
    below and through the paper. `fine` print is spared the worst inking, which would wipe out a
    minus sign or an exponent that its text still has. `gentle` wear also leaves its dots clear.
    """
    centre, spread, blank = measure[0], max(measure[1], 5.0), not ink.any()
    margins = [round(spread * random.uniform(0.7, 3.5)) for _ in range(2)]
    page = np.pad(ink, ((0, 0), margins))
    if random.random() < 0.55:
        _add_neighbours(page, neighbour, centre, spread, random)
    for _ in range(random.randint(1, 3) if blank else random.random() < 0.15):
        add_stray_mark(page, centre, spread, random)
    if not fine and random.random() < 0.06:
        _add_text_line(page, centre, spread, random)
    if blank and random.random() < 0.5:  # a part of a picture
        page = np.maximum(page, _blots(page.shape, centre, spread, random))
    elif blank and random.random() < 0.5:
        _add_flourish(page, centre, spread, random)
    if random.random() < (0.2 if blank else 0.015):
        _add_ruling(page, spread, random)
    strip = _bent(page, centre, spread, random).astype(np.float32) / 255
    if random.random() < (0.5 if fine else 0.8):
        strip = np.maximum(_inked(strip, random, 0.6 if fine else 1), 0.7 * fine * strip)
    if random.random() < 0.1 and not gentle:
        strip = _chipped(strip, random)
    if random.random() < 0.09 and not gentle:
        strip = np.maximum(strip, strip.max() * _stamp(strip.shape, neighbour, random))
    if random.random() < (0.25 if blank else 0.02):
        strip = np.maximum(strip, _smudge(strip.shape, random) * (1 if blank else 0.5))
    if random.random() < 0.12:
        behind = cv2.resize(neighbour[:, ::-1], strip.shape[::-1]).astype(np.float32) / 255
        behind = np.roll(cv2.GaussianBlur(behind, (0, 0), 1.5), random.randrange(len(strip)), 0)
        strip = np.maximum(strip, behind * random.uniform(0.1, 0.42))
    return _measured(_scanned(strip, random, gentle), random)


def shown_through(ink: Array, random: Random) -> Array:
    """A line on the back of the leaf: mirrored, and blurred by the paper."""
    return cv2.GaussianBlur(ink[:, ::-1], (0, 0), random.uniform(0.6, 2))


def lightly_worn(ink: Array, random: Random) -> Region:
    """With no dirt and no neighbours, which would only blur a Gaussian."""
    centre, spread = ink_spread(ink)
    strip = _bent(np.pad(ink, ((0, 0), (8, 8))), centre, max(spread, 5.0), random)
    strip = _inked(strip.astype(np.float32) / 255, random, 0.5)
    strip = cv2.GaussianBlur(strip, (0, 0), random.uniform(0.5, 1.5))
    return _measured((255 - 255 * strip).astype(np.uint8), random, 0.5)


def worn_again(region: Region, random: Random) -> Region:
    """A real strip as another printing or another scan might show it."""
    ink = darkness(region.picture.pixels)
    centre, spread = region.spread or ink_spread(ink)
    zoom = RENDERED_SPREAD / max(spread, 1)
    page = cv2.resize(ink, None, None, zoom, zoom)
    if random.random() < 0.15:
        page = (255 * page).astype(np.uint8)
        add_stray_mark(page, centre * zoom, RENDERED_SPREAD, random)
        page = page.astype(np.float32) / 255
    strip = _bent(page, centre * zoom, RENDERED_SPREAD, random)
    if random.random() < 0.45:
        strip = _inked(strip, random, 0.8)
    if random.random() < 0.08:
        strip = _chipped(strip, random)
    plain = random.random() < 0.35
    return _measured(
        (255 - 255 * strip).astype(np.uint8) if plain else _scanned(strip, random), random
    )


def _measured(pixels: Array, random: Random, error: float = 1.0) -> Region:
    """A segmenter measures a line less well than we know it here."""
    spread = len(pixels) / STRIP_HEIGHT
    centre = spread * random.gauss(STRIP_SPREADS, 0.14 * error)
    return Region.whole(
        Picture(pixels), (centre, spread * random.lognormvariate(0.02, 0.08 * error))
    )


def noise(shape: tuple[int, ...], grain: float, random: Random) -> Array:
    """Noise of about unit variance whose blotches are `grain` px wide."""
    rows, columns = (int(side / grain) + 2 for side in shape)
    top = random.randrange(max(1, len(_NOISE) - rows))
    left = random.randrange(max(1, _NOISE.shape[1] - columns))
    return cv2.resize(_NOISE[top : top + rows, left : left + columns], shape[::-1]) * 1.4


def _blots(shape: tuple[int, ...], centre: float, spread: float, random: Random) -> Array:
    """Half of them are a band of shadow, as a scanner dithers it into dots."""
    if random.random() < 0.5:
        tone = sum(noise(shape, grain, random) for grain in (random.uniform(2, 8), 25))
        return np.where(tone > random.uniform(-0.5, 2), 255, 0).astype(np.uint8)
    band = np.exp(-(((np.arange(shape[0]) - centre) / spread) ** 2) / random.uniform(2, 5))
    tone = noise(shape, random.uniform(2, 5), random) + 0.4 * noise(shape, 30, random)
    return (tone + random.uniform(1.2, 2.8) * band[:, None] > 2) * np.uint8(255)


def _smudge(shape: tuple[int, ...], random: Random) -> Array:
    cloud = noise(shape, random.uniform(15, 50), random) + 0.25 * noise(shape, 4, random)
    return (random.uniform(0.3, 0.9) * (cloud - random.uniform(0, 1))).clip(0, 0.9)


def _add_ruling(page: Array, spread: float, random: Random) -> None:
    """The lines of an exercise book, or the squares of graph paper."""
    pitch, shade = round(spread * random.uniform(3, 7)), random.randint(90, 220)
    for side in (page, page.T) if random.random() < 0.3 else (page,):
        lines = (np.arange(len(side)) + random.randrange(pitch)) % pitch < 2
        side[lines] = np.maximum(side[lines], shade)


def _add_text_line(page: Array, centre: float, spread: float, random: Random) -> None:
    """Through some words or close under them. Past their ends, it would be a dash."""
    y = round(
        centre + spread * random.choice([random.uniform(-0.1, 0.9), random.uniform(1.5, 2.2)])
    )
    if len(inked := np.flatnonzero(page[round(centre)])) > 3 * spread:
        left = max(random.randint(-page.shape[1], page.shape[1] // 2), int(inked[0]))
        right = min(left + random.randint(page.shape[1] // 3, 2 * page.shape[1]), int(inked[-1]))
        cv2.rectangle(page, (left, y), (right, y + random.randint(1, 2)), 255, -1)


def _add_flourish(page: Array, centre: float, spread: float, random: Random) -> None:
    """The loops and zigzags of a signature."""
    turns = random.uniform(2, 3 + page.shape[1] / (4 * spread))
    along = np.linspace(0, 1, round(24 * turns))
    angles = 2 * np.pi * turns * along + noise((1, len(along)), 20, random)[0]
    across, down = spread * abs(1 + 0.8 * noise((2, len(along)), 1, random)[:, ::20])
    across, down = (np.interp(along, np.linspace(0, 1, len(r)), r) for r in (across, down))
    ys = 2 * down * np.sin(angles) + spread * random.gauss(0, 2) * (along - 0.5)
    xs = page.shape[1] * along + across * np.cos(angles) - random.uniform(0, 0.9) * ys
    stroke = np.column_stack([xs, centre + ys]).astype(np.int32)
    cv2.polylines(page, [stroke], False, 255, random.randint(1, 3), cv2.LINE_AA)


def _add_neighbours(
    page: Array, neighbour: Array, centre: float, spread: float, random: Random
) -> None:
    pitch = spread * random.uniform(4.3, 6.5)
    offset = centre - ink_spread(neighbour)[0]
    for side in random.choice([(-1, 1), (-1, 1), (-1,), (1,)]):
        shift = np.array([[1, 0, random.uniform(-80, 40)], [0, 1, offset + side * pitch]])
        np.maximum(page, cv2.warpAffine(neighbour, shift, page.shape[::-1]), out=page)


def add_stray_mark(page: Array, centre: float, spread: float, random: Random) -> None:
    """An underline, a rule, a table's edge, specks or a pen stroke: ink that is no text."""
    height, width = page.shape
    thickness = random.randint(1, 3)
    kind = random.random()
    if kind < 0.4:
        y = round(centre + spread * random.choice([1, 1, 1, -1.3]) * random.uniform(2.0, 3.0))
        left, right = sorted(random.randint(-width, 2 * width) for _ in range(2))
        cv2.line(page, (left, y), (right, y + random.randint(-2, 2)), 255, thickness)
    elif kind < 0.5:
        x = random.choice([random.randint(0, 4), width - random.randint(1, 5)])
        cv2.line(page, (x, 0), (x, height), 255, thickness)
    elif kind < 0.72:
        for _ in range(1 + random.randrange(1 + width // 25)):
            place = random.randrange(width), random.randrange(height)
            cv2.circle(page, place, random.choice([0, 1, 1, 1, 2]), 255, -1)
    else:
        along = np.linspace(-1, 1, 12)
        xs = random.randrange(width) + spread * (
            random.gauss(0, 3) * along + random.gauss(0, 2) * along**2
        )
        ys = centre + spread * (random.uniform(2.5, 5) * along + random.gauss(0, 1) * along**2)
        stroke = np.column_stack([xs, ys]).astype(np.int32)
        cv2.polylines(page, [stroke], False, 255, thickness + random.randint(0, 2))


def _bent(page: Array, centre: float, spread: float, random: Random) -> Array:
    """The strip around the centre, condensed or extended, slanted and gently warped."""
    stretch = min(max(random.lognormvariate(-0.03, 0.14), 0.72), 1.35)
    slant = random.uniform(0.1, 0.28) if random.random() < 0.07 else random.gauss(0, 0.035)
    shape = round(STRIP_HEIGHT * spread), max(8, round(page.shape[1] * stretch))
    above = shape[0] * STRIP_SPREADS / STRIP_HEIGHT
    rows = np.arange(shape[0], dtype=np.float32)[:, None] - np.float32(above - 0.5)
    columns = np.arange(shape[1], dtype=np.float32) / np.float32(stretch)
    warp, grain = random.uniform(0, 0.1) * spread, random.uniform(1, 2.2) * spread
    x = columns + slant * rows + warp * noise(shape, grain, random)
    y = rows + (centre - 0.5) + warp * noise(shape, grain, random)
    y += random.uniform(0, 0.14) * spread * noise((1, shape[1]), 14 * spread, random)
    return cv2.remap(page, x.astype(np.float32), y.astype(np.float32), cv2.INTER_LINEAR)


def _inked(strip: Array, random: Random, harshness: float = 1.0) -> Array:
    """Ink that spreads, starves or breaks: blur and noise, then a soft threshold."""
    soft = cv2.GaussianBlur(strip, (0, 0), random.triangular(0.5, 2.1, 0.7))
    # Thresholds are set against the strokes' own darkness, so that thin faces survive.
    stroke = float((soft * strip).sum() / max(strip.sum(), 1)) or 1.0
    soft /= stroke
    rough = harshness * random.uniform(0, 0.5) ** 2
    soft += rough * noise(strip.shape, random.uniform(1.2, 3), random) * np.minimum(soft + 0.15, 1)
    soft *= 1 + random.uniform(0, 0.18) * noise(strip.shape, random.uniform(6, 40), random)
    level = 0.55 + harshness * random.triangular(-0.37, 0.43, 0)
    return np.clip((soft - level) * random.uniform(2, 8) + 0.5, 0, 1)


def _chipped(strip: Array, random: Random) -> Array:
    """Worn metal type: bits of the letters, and of the headline most of all, don't print."""
    wear = noise(strip.shape, random.uniform(3, 7), random)
    wear[strip.sum(axis=1) > 0.75 * strip.sum(axis=1).max()] += random.uniform(0, 1.2)
    return strip * np.clip(2 * (random.uniform(1.3, 2.2) - wear), 0, 1)


def _stamp(shape: tuple[int, ...], lettering: Array, random: Random) -> Array:
    """Grey rings and slanting letters over the text."""
    height, width = shape
    x, radius = random.randrange(width), round(height * random.uniform(1, 3))
    turn = cv2.getRotationMatrix2D(
        (60, ink_spread(lettering)[0]), random.uniform(-35, 35), random.uniform(1, 2)
    )
    turn[:, 2] += x - 60, height * random.random() - ink_spread(lettering)[0]
    stamp = cv2.warpAffine(lettering[:, :200], turn, (width, height))
    stamp = cv2.dilate(stamp, np.ones((random.randint(1, 4),) * 2, np.uint8))
    centre = x, random.randint(-radius, radius + height)
    for inset in 0, random.choice([0, 9, 30]):
        cv2.circle(stamp, centre, radius - inset, 255, random.randint(3, 6))
    return stamp.astype(np.float32) * (random.uniform(0.3, 0.68) / 255)


def _scanned(strip: Array, random: Random, gentle: bool = False) -> Array:
    """Grey or 1-bit pixels at some resolution, dark on light."""
    coarse = random.random() < 0.3 and not gentle
    height = round(random.uniform(18, 37) if coarse else random.uniform(37, 74))
    width = max(4, round(strip.shape[1] * height / len(strip)))
    strip = cv2.resize(strip, (width, height), interpolation=cv2.INTER_AREA)
    if random.random() < (0.2 if gentle else 0.5):
        across, down = (random.uniform(0.3, 0.35 + height / 63) for _ in range(2))
        strip = cv2.GaussianBlur(strip, (0, 0), across, sigmaY=down)
    elif random.random() < 0.4:  # as crisp as a strip from large type, or a sharpened scan
        strip += random.uniform(0.3, 1.2) * (strip - cv2.GaussianBlur(strip, (0, 0), 1))
        strip = strip.clip(0, 1)
    strip /= max(float(strip.max()), 0.4)
    if random.random() < 0.25 and height > 29:
        strip += random.uniform(0, 0.08) * noise(strip.shape, 1, random)
        return np.where(strip > random.uniform(0.3, 0.52), 0, 255).astype(np.uint8)
    contrast = random.uniform(70, 250)
    strip *= 1 + random.uniform(0, 0.15) * noise(strip.shape, 2 * height, random)
    strip += random.uniform(0, 0.27) ** 2 * noise(strip.shape, random.uniform(1, 2), random)
    pixels = np.clip(random.uniform(235, 262) - contrast * strip, 0, 255).astype(np.uint8)
    if random.random() < 0.4:
        _, jpeg = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, random.randint(25, 85)])
        pixels = np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE))
    return pixels
