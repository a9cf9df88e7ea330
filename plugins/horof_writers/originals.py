"""An input's page as its file stores it, which is what results' coordinates refer to."""

import cv2
import numpy as np

from ocr_core import Array, Ink, InputError, Page, Sample
from ocr_core.limits import MAX_PIXELS, MAX_SIDE

__all__ = ["at_size_of", "stored_pixels"]


def at_size_of(page: Page, pixels: Array) -> Array:
    """An earlier release may have rendered a PDF at another resolution."""
    if page.error or pixels.shape == (page.height, page.width):
        return pixels
    return cv2.resize(pixels, (page.width, page.height), interpolation=cv2.INTER_AREA)


def stored_pixels(sample: Sample) -> Array:
    """Grey, with EXIF's turn and a fax's stretch undone."""
    width, height = sample.input_size
    if isinstance(sample, Ink):
        if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
            raise InputError("the ink's coordinates are too large to draw it at their scale")
        pixels = np.full((height, width), 255, np.uint8)
        strokes = [
            np.vstack([stroke, stroke[-1]]).round().astype(np.int32) for stroke in sample.strokes
        ]
        return cv2.polylines(pixels, strokes, False, 0, 1 + height // 100, cv2.LINE_AA)
    if np.array_equal(sample.to_input, np.eye(3)):
        return sample.pixels
    between_centres = sample.to_input[:2].copy()
    between_centres[:, 2] += between_centres[:, :2] @ [0.5, 0.5] - 0.5
    return cv2.warpAffine(
        sample.pixels, between_centres, (width, height), borderMode=cv2.BORDER_REPLICATE
    )
