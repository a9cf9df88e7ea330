"""The classical line finder, for one level column."""

import numpy as np

from horof_page.find.findings import Piece
from horof_page.imaging import joined, runs, weighted_median
from horof_page.ink import ink_mask
from ocr_core import Picture


def inked_rows(sample: Picture, valley: float) -> list[Piece]:
    """Rows with less than `valley` of a typical row's ink part the lines."""
    ink = ink_mask(sample.pixels) > 0
    profile = ink.sum(axis=1)
    if not profile.any():
        return []
    bands = runs(profile >= max(1, valley * np.percentile(profile[profile > 0], 75)))
    if not len(bands):
        return []
    heights = bands[:, 1] - bands[:, 0]
    height = weighted_median(heights, heights)
    lines = []
    for top, bottom in joined(bands, 0.1 * height):
        if bottom - top >= max(4, 0.4 * height):
            top, bottom = max(0, int(top - 0.2 * height)), int(bottom + 0.2 * height)
            y, x = np.nonzero(ink[top:bottom])
            centre = top + y.mean() + 0.5
            course = np.array([[x.min(), centre], [x.max() + 1, centre]])
            lines.append(Piece(course, max(float(y.std()), 0.5), len(y)))
    return lines
