"""A coarse map of where a page's lines lie."""

import cv2
import numpy as np

from horof_page.find.findings import Piece
from ocr_core import Array


class Ground:
    """The page, coarsely, with the places that lines have taken."""

    def __init__(self, shape: tuple[int, ...], scale: float) -> None:
        self._scale = scale
        self._taken = np.zeros([int(side * scale) + 1 for side in shape], bool)

    def cover(self, line: Piece, reach: float) -> None:
        down = (0.0, reach * line.spread)
        band = self._scale * np.concatenate([line.course - down, line.course[::-1] + down])
        cv2.fillPoly(self._taken.view(np.uint8), [band.astype(np.int32)], 1)

    def places(self, x: Array, y: Array) -> Array:
        """For `taken`. They are found for many lines at once, before any is covered."""
        rows, columns = ((axis * self._scale).astype(int) for axis in (y, x))
        return np.ravel_multi_index((rows, columns), self._taken.shape, mode="clip")

    def taken(self, places: Array) -> Array:
        return self._taken.take(places)
