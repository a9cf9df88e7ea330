"""Cuts a line of unjoined handwriting into its symbols."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from horof_pen.ink_files import checked
from ocr_core import Array, Ink, Kind, Region


@dataclass(frozen=True)
class Symbols:
    """Strokes that overlap from left to right are one symbol. Lengths are in heights of the ink."""

    takes: ClassVar[Kind] = "ink"
    cuts: ClassVar[str] = "glyphs"
    cuts_first: ClassVar[bool] = True  # each symbol is scaled by itself

    gap: float = 0.05  # between symbols
    space: float = 0.6  # between words

    def segment(self, sample: Ink) -> list[Region]:
        strokes = checked(sample).strokes
        height = np.ptp(np.concatenate(strokes)[:, 1])
        groups: list[tuple[list[int], float]] = []  # strokes, and the gap before them
        right = -np.inf
        for index in sorted(range(len(strokes)), key=lambda i: strokes[i][:, 0].min()):
            across: Array = strokes[index][:, 0]
            if across.min() - right > self.gap * height:
                groups.append(([], across.min() - right))
            groups[-1][0].append(index)
            right = max(right, across.max())
        return [
            replace(
                Region.whole(Ink(tuple(strokes[i] for i in sorted(members)))),
                continues=gap < self.space * height,
            )
            for members, gap in groups
        ]
