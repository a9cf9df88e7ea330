"""Section 2.1: narrow frames of a word or line, each as its 2-D DCT."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from horof_print.features import standard_line
from ocr_core import Array, Kind, Region, UsageError

REACH = 3.0  # spreads on each side of the centre


def dct_basis(size: int, kept: int) -> Array:
    """(kept, size): α_p cos(π (2n + 1) p / 2M).

    OpenCV's DCT has no odd sizes, and scipy's would have to be loaded for reading.
    """
    p, n = np.ogrid[:kept, :size]
    alpha = np.sqrt(np.where(p, 2, 1) / size)
    return (alpha * np.cos(np.pi * (2 * n + 1) * p / (2 * size))).astype(np.float32)


@dataclass(frozen=True)
class Dct:
    takes: ClassVar[Kind] = "image"

    width: int = 8  # px, of a frame
    height: int = 90
    step: int = 8
    across: int = 3  # the lowest frequencies that are kept; the rest is noise
    down: int = 24
    context: int = 0  # so many frames on each side join each frame
    trim: bool = True  # the margins

    def __post_init__(self) -> None:
        if not (0 < self.across <= self.width and 0 < self.down <= self.height and self.step > 0):
            raise UsageError(
                "'dct' keeps from 1 coefficient up to the frame's size, in steps above 0"
            )

    def extract(self, region: Region) -> Array:
        line = standard_line(region, self.height, REACH)
        inked = np.flatnonzero(line[self.height // 4 : -self.height // 5].max(axis=0) > 0.55)
        if self.trim and len(inked):
            line = line[:, inked[0] : inked[-1] + 1]
        side = self.context * self.width
        columns = np.pad(
            dct_basis(self.height, self.down) @ line, ((0, 0), (side + self.width // 2,) * 2)
        )
        windows = sliding_window_view(columns, self.width, axis=1)
        blocks = (windows @ dct_basis(self.width, self.across).T).transpose(1, 0, 2)
        starts = np.arange(min(self.step // 2, line.shape[1] - 1), line.shape[1], self.step)
        around = starts[:, None] + np.arange(2 * self.context + 1) * self.width
        return blocks[around].reshape(len(starts), -1)
