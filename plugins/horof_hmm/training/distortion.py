"""More handwriting from little: the same sample as another hand might have made it."""

from dataclasses import replace

import cv2
import numpy as np

from ocr_core import Array, Ink, Picture, Sample


def distorted(sample: Sample, random: np.random.Generator, strength: float = 1.0) -> Sample:
    if isinstance(sample, Picture):
        return _distorted_picture(sample, random, strength)
    points = np.concatenate(sample.strokes)
    centre, size = points.mean(axis=0), max(np.ptp(points, axis=0).max(), 1e-9)
    warp = _Warp(random, strength)
    strokes = [
        warp((stroke - centre) / size) + random.normal(0, 0.015 * strength, 2)
        for stroke in sample.strokes
    ]
    return Ink(tuple(stroke * size + centre for stroke in strokes), sample.label)


class _Warp:
    """A slant, a turn, a stretch and a gentle wave, for points within about 0.5 of the origin."""

    def __init__(self, random: np.random.Generator, strength: float) -> None:
        turn, slant, stretch = random.normal(0, strength * np.array([0.07, 0.12, 0.08]))
        self._linear = np.array([[1 + stretch, turn], [slant - turn, 1 - stretch]])
        self._waves, self._phases = random.normal(0, 4, (2, 4)), random.uniform(0, 2 * np.pi, 4)
        self._pushes = random.normal(0, 0.018 * strength, (4, 2))

    def __call__(self, points: Array) -> Array:
        return points @ self._linear + np.sin(points @ self._waves + self._phases) @ self._pushes


def _distorted_picture(picture: Picture, random: np.random.Generator, strength: float) -> Picture:
    """For a glyph that is dark on white and cropped to its ink."""
    size = max(picture.size)
    width, height = (side + size // 2 for side in picture.size)
    knots = np.dstack(np.meshgrid(*((np.arange(12) - 5.5) / 12 * side for side in (width, height))))
    source = _Warp(random, strength)(knots / size) * size + np.array(picture.size) / 2
    places = cv2.resize(source.astype(np.float32), (width, height))
    return replace(
        picture, pixels=cv2.remap(picture.pixels, places, None, cv2.INTER_LINEAR, borderValue=255)
    )
