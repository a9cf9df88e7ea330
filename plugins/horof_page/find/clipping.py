"""A picture of one word or a few, which its own ink measures better than the line network does."""

from dataclasses import replace

import cv2
import numpy as np

from horof_page.findings import Findings
from ocr_core import Array

TALLEST, LONGEST = 16.0, 8.0  # the picture's height in spreads, and its width in heights
OUT_OF_LINE = 2.5  # spreads
OWN_SPREAD = 0.95  # of the ink's; a hand's strokes stray further than those of print
CERTAINTY = 0.9


def as_one_piece(found: Findings, pixels: Array) -> Findings:
    """Or as it was found, if the picture is more than a clipping."""
    height, width = pixels.shape
    if not found.pieces or width > LONGEST * height:
        return found
    main = max(found.pieces, key=lambda piece: piece.ink)
    others = (piece for piece in found.pieces if piece.ink > main.ink / 3)
    levels = [piece.course[:, 1].mean() for piece in others]
    if height > TALLEST * main.spread or np.ptp(levels) > OUT_OF_LINE * main.spread:
        return found
    ink = cv2.threshold(pixels if main.light else ~pixels, 0, 1, cv2.THRESH_OTSU)[1]
    rows, columns = np.nonzero(ink)
    if not len(rows) or height > TALLEST * rows.std():
        return found
    course = np.array([[columns.min(), rows.mean()], [columns.max(), rows.mean()]]) + 0.5
    whole = replace(main, course=course, spread=OWN_SPREAD * rows.std(), certainty=CERTAINTY)
    return Findings([whole])
