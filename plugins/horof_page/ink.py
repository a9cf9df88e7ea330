"""A page's ink, and its connected pieces."""

from functools import cached_property

import cv2
import numpy as np

from horof_page.imaging import weighted_median
from ocr_core import Array

__all__ = ["Components", "ink_mask"]

MIN_TEXT_PX = 5
FAINTEST_INK = 224  # grey level on paper of 255; show-through and stains are lighter
SPECK = 0.3  # of a text height


def ink_mask(pixels: Array) -> Array:
    """uint8: 255 where a page with even, white paper has ink."""
    sample = np.ascontiguousarray(pixels[::3, ::3])
    level = cv2.threshold(sample, 0, 255, cv2.THRESH_OTSU)[0]
    paper = float(np.median(sample[::3, ::3]))
    level = min(max(level, paper / 2), FAINTEST_INK * paper / 255)
    return cv2.threshold(pixels, level, 255, cv2.THRESH_BINARY_INV)[1]


class Components:
    """The connected pieces of a mask. Index 0 is the background."""

    def __init__(self, mask: Array) -> None:
        _, self.labels, stats, _ = cv2.connectedComponentsWithStats(mask)
        stats[0] = 0
        self.left, self.top, self.width, self.height, self.area = stats.T
        self._places = np.flatnonzero(mask != 0)  # few pixels are ink
        self._owners = self.labels.ravel()[self._places]

    def mask(self, chosen: Array) -> Array:
        """uint8: 1 in the chosen pieces."""
        mask = np.zeros(self.labels.shape, np.uint8)
        mask.ravel()[self._places] = (chosen & (self.area > 0))[self._owners]
        return mask

    @cached_property
    def stroke(self) -> Array:
        """About half the width of each piece's strokes."""
        mask = (self.labels > 0).view(np.uint8)
        depth = cv2.distanceTransform(mask, cv2.DIST_L2, 3).ravel()[self._places]
        return np.bincount(self._owners, depth, len(self.area)) / np.maximum(self.area, 1)

    def text_height(self, among: Array | bool = True, share: float = 0.5) -> float:
        """The median height of the pieces that look like letters, by their width; 0 if none do."""
        fill = self.area / np.maximum(self.width * self.height, 1)
        blot = (fill > 0.68) | (fill < 0.08) | (self.height > 4 * self.width)
        letters = among & ~blot & (self.height >= MIN_TEXT_PX) & (self.width < 25 * self.height)
        if not letters.any():
            return 0.0
        heights = self.height[letters]
        weights = np.minimum(self.width[letters], 6 * heights) * np.sqrt(heights)
        weights = np.minimum(weights, 3 * np.percentile(weights, 95))
        return weighted_median(heights, weights, share)
