"""A coarse map of where a page's lines lie."""

import cv2
import numpy as np

from horof_page.findings import Piece
from ocr_core import Array


class Ground:
    """The page, coarsely, with the spread of the line that covers each place."""

    def __init__(self, shape: tuple[int, ...], scale: float) -> None:
        self._scale = scale
        self.spreads = np.zeros([int(side * scale) + 1 for side in shape], np.float32)

    def cover(self, line: Piece, reach: float) -> None:
        down = (0.0, reach * line.spread)
        band = self._scale * np.concatenate([line.course - down, line.course[::-1] + down])
        cv2.fillPoly(self.spreads, [band.astype(np.int32)], line.spread)

    def places(self, x: Array, y: Array) -> Array:
        """In the flattened `spreads`."""
        rows, columns = ((axis * self._scale).astype(int) for axis in (y, x))
        return np.ravel_multi_index((rows, columns), self.spreads.shape, mode="clip")
