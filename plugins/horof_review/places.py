"""Where words and lines lie on a page, whichever way it is turned."""

from collections.abc import Sequence

import cv2
import numpy as np

from ocr_core import Line, Polygon, Word
from ocr_core.kit.results import line_of


def centre(polygon: Polygon) -> complex:
    return sum(complex(*point) for point in polygon) / len(polygon)


def lies_in(inner: Polygon, outer: Polygon) -> bool:
    """By its centre."""
    point = centre(inner)
    return cv2.pointPolygonTest(np.array(outer, np.float32), (point.real, point.imag), False) >= 0


def lines_of(words: Sequence[Word]) -> list[Line]:
    """One, or none for no words."""
    return [line_of(words)] if words else []
