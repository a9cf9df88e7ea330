"""A page's ink, and its connected pieces."""

from functools import cached_property

import cv2
import numpy as np

from ocr_core import Array

__all__ = ["Components", "ink_mask"]

FAINTEST_INK = 224  # grey level on paper of 255; show-through and stains are lighter


def ink_mask(pixels: Array) -> Array:
    """uint8: 255 where a page with even, white paper has ink."""
    sample = np.ascontiguousarray(pixels[::3, ::3])
    level = cv2.threshold(sample, 0, 255, cv2.THRESH_OTSU)[0]
    paper = float(np.median(sample[::3, ::3]))
    level = min(max(level, paper / 2), FAINTEST_INK * paper / 255)
    return cv2.threshold(pixels, level, 255, cv2.THRESH_BINARY_INV)[1]


def labelled(mask: Array) -> tuple[Array, Array, Array]:
    """Its connected pieces' labels, from 1; their boxes: (pieces, 4); and their areas.

    OpenCV's own statistics visit each pixel, and take three times as long as these on runs do.
    """
    count, labels = cv2.connectedComponents(mask)
    width, flat = mask.shape[1] + 2, cv2.copyMakeBorder(mask, 0, 0, 1, 1, 0).ravel()
    starts, ends = np.flatnonzero(flat[1:] != flat[:-1]).reshape(-1, 2).T
    rows, lefts = np.divmod(starts, width)
    owners, lengths = labels[rows, lefts] - 1, ends - starts
    edges = np.zeros((4, count - 1), np.int64)
    edges[:2] = mask.size
    for own, values in zip(edges[:2], (lefts, rows), strict=True):
        np.minimum.at(own, owners, values)
    for own, values in zip(edges[2:], (lefts + lengths, rows + 1), strict=True):
        np.maximum.at(own, owners, values)
    return labels, edges.T, np.bincount(owners, lengths, count - 1)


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
