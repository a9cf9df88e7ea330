"""The classical line finder, for one level column."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from horof_page.findings import Findings, Piece
from horof_page.imaging import joined, runs, weighted_median
from horof_page.ink import ink_mask
from horof_page.model import layout_model
from horof_page.survey import PageSurvey
from ocr_core import Kind, Picture, Region


@dataclass(frozen=True)
class Projection:
    """Lines are the runs of rows that hold ink."""

    takes: ClassVar[Kind] = "image"

    valley: float = 0.08  # of a typical inked row; rows with less part the lines

    def survey(self, sample: Picture) -> PageSurvey:
        return PageSurvey(sample, Findings(self._lines(sample)), layout_model())

    def segment(self, sample: Picture) -> Sequence[Region]:
        return self.survey(sample).in_order()

    def _lines(self, sample: Picture) -> list[Piece]:
        ink = ink_mask(sample.pixels) > 0
        profile = ink.sum(axis=1)
        if not profile.any():
            return []
        bands = runs(profile >= max(1, self.valley * np.percentile(profile[profile > 0], 75)))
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
