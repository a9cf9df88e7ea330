"""Whatever on a page isn't text, as grey pixels on white."""

from collections.abc import Sequence
from random import Random

import cv2
import numpy as np

from ocr_core import Array


def noise(shape: tuple[int, ...], grain: float, random: Random) -> Array:
    """About unit variance, in blotches `grain` px wide."""
    coarse = [int(side / grain) + 2 for side in shape]
    values = np.random.default_rng(random.getrandbits(32)).standard_normal(coarse, np.float32)
    return cv2.resize(values, shape[::-1]) * 1.4


def photo(shape: tuple[int, int], photos: Sequence[Array], random: Random) -> Array:
    """A part of a real photograph, or shapes and textures that are as busy."""
    if photos and random.random() < 0.8:
        source = random.choice(photos)
        scale = min(np.divide(source.shape, shape)) * random.uniform(0.2, 1) ** 0.5
        height, width = (max(2, int(side * scale)) for side in shape)
        top, left = (
            random.randint(0, max(0, a - b))
            for a, b in zip(source.shape, (height, width), strict=True)
        )
        pixels = cv2.resize(source[top : top + height, left : left + width], shape[::-1])
        pixels = np.ascontiguousarray(pixels[:, :: random.choice([1, -1])])
    else:
        pixels = (128 + 50 * noise(shape, max(shape) / 3, random)).clip(0, 255).astype(np.uint8)
    if random.random() < 0.4:  # a crowd, or leaves
        size = min(shape) * random.uniform(0.03, 0.3)
        for _ in range(random.choice([3, 12, 60])):
            centre = random.randrange(shape[1]), random.randrange(shape[0])
            axes = int(size * random.uniform(0.2, 0.7)), int(size * random.uniform(0.3, 1.5))
            cv2.ellipse(
                pixels, centre, axes, random.gauss(0, 30), 0, 360, random.randrange(256), -1
            )
    grain = random.uniform(0, 2.8) ** 3 * noise(shape, random.uniform(1.5, 9), random)
    grey = (pixels + grain).clip(0, 255) / 255
    grey = grey ** random.lognormvariate(0, 0.5)
    if random.random() < 0.25:  # in a studio's light
        grey = (grey * random.uniform(1.2, 1.9)).clip(0, 1)
    if random.random() < 0.2:  # a coarse halftone, or a harsh photocopy
        grey = grey + 0.2 * noise(shape, random.uniform(1, 3), random) > 0.5
    return (255 * grey).astype(np.uint8)


def silhouette(shape: tuple[int, int], random: Random) -> Array:
    """A ragged oval that fills the shape: true inside."""
    y, x = (np.linspace(-1, 1, side, dtype=np.float32) for side in shape)
    ragged = random.uniform(0, 0.25) * abs(noise(shape, max(shape) / 5, random))
    return np.hypot(y[:, None], x) + ragged < 1


def drawing(shape: tuple[int, int], random: Random) -> Array:
    """Outlines, hatching and solid patches; or a chart's bars, or a QR code."""
    kind, pixels = random.random(), np.full(shape, 255, np.uint8)
    if kind < 0.12:
        cells = np.random.default_rng(random.getrandbits(32)).integers(0, 2, (29, 29), np.uint8)
        return cv2.resize(cells * 255, shape[::-1], interpolation=cv2.INTER_NEAREST)
    if kind < 0.22:
        step = max(2, shape[1] // random.randint(4, 12))
        for left in range(0, shape[1], step):
            pixels[random.randrange(shape[0]) :, left : left + 2 * step // 3] = random.randrange(
                180
            )
        return pixels
    field = noise(shape, max(shape) / random.uniform(3, 12), random)
    field += 0.3 * noise(shape, max(shape) / 25 + 1, random)
    bands = (field * random.uniform(0.7, 2.5) + 100).astype(np.uint8)
    pen = np.ones((random.randint(2, 3),) * 2, np.uint8)
    pixels[cv2.morphologyEx(bands, cv2.MORPH_GRADIENT, pen) > 0] = 0
    pixels[field > random.uniform(0.3, 3)] = random.choice([0, 0, 140])
    y, x = np.ogrid[: shape[0], : shape[1]]
    pixels[(field < -random.uniform(0.5, 3)) & ((x + y) % random.randint(4, 8) < 2)] = 0
    return np.where(silhouette(shape, random), pixels, np.uint8(255))


def seal(shape: tuple[int, int], lettering: Array, random: Random) -> Array:
    """Rings round an emblem, with the ink of `lettering` bent between them."""
    y, x = np.meshgrid(*(np.linspace(-1, 1, n, dtype=np.float32) for n in shape), indexing="ij")
    radius, inner = np.hypot(x, y), random.uniform(0.55, 0.72)
    along = (np.arctan2(x, -y) / (2 * np.pi) + 0.5) * lettering.shape[1]
    down = (0.95 - radius) / (0.95 - inner) * len(lettering)
    pixels = 255 - cv2.remap(
        lettering, along.astype(np.float32), down.astype(np.float32), cv2.INTER_LINEAR
    )
    pen = random.uniform(0.012, 0.035)
    pixels[(abs(radius - 0.96) < pen) | (abs(radius - inner) < pen)] = 0
    pixels = np.where(radius < 0.85 * inner, drawing(shape, random), pixels)
    return np.where((radius < 1) & (random.random() < 0.2), 255 - pixels, pixels)


def scrawl(shape: tuple[int, int], random: Random) -> Array:
    """A signature, or a stroke of a pen."""
    along = np.linspace(0, 1, 200)
    x, y = (
        sum(
            random.gauss(0, size) * np.sin(random.uniform(2, 55) * along + random.uniform(0, 6))
            for _ in range(4)
        )
        for size in (0.05, 0.11)
    )
    tilt = random.uniform(-0.7, 0.1) * (along - 0.5)
    points = np.column_stack([(0.1 + 0.8 * along + x) * shape[1], (0.5 + y + tilt) * shape[0]])
    pixels = np.full(shape, 255, np.uint8)
    pen = max(1, round(shape[0] * random.uniform(0.015, 0.04)))
    cv2.polylines(pixels, [points.astype(np.int32)], False, random.randrange(110), pen, cv2.LINE_AA)
    return pixels
