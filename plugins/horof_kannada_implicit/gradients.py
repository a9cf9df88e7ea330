"""Section 2: histograms of gradient directions in a sliding window."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from ocr_core import Array, Kind, Region, UsageError


@dataclass(frozen=True)
class Gradients:
    takes: ClassVar[Kind] = "image"

    height: int = 64  # px, that the glyph is scaled to
    window: int = 8  # the paper's w
    cells: int = 8  # the paper's h
    bins: int = 5  # over 360°
    step: int = 1  # px between windows
    hog: bool = False  # each pixel votes with its gradient's magnitude, not with 1
    # Beyond the paper: blur first, share votes between neighbouring bins and cells, take roots.
    soft: bool = False
    context: int = 0  # px to the windows on each side that join the frame

    def __post_init__(self) -> None:
        if min(self.window, self.cells, self.bins, self.step) < 1 or self.height % self.cells:
            raise UsageError("'gradients' takes sizes above 0, and a height that its cells divide")

    def extract(self, region: Region) -> Array:
        pixels = region.picture.pixels
        width = int(
            np.clip(
                pixels.shape[1] * self.height / len(pixels), 0.6 * self.height, 20 * self.height
            )
        )
        ink = 1 - cv2.resize(
            pixels, (width, self.height), interpolation=cv2.INTER_AREA
        ) / np.float32(255)
        ink = cv2.GaussianBlur(ink, (0, 0), self.height / 48) if self.soft else ink
        across, down = (cv2.Sobel(ink, cv2.CV_32F, dx, 1 - dx, ksize=1) for dx in (1, 0))
        magnitude, angle = cv2.cartToPolar(across, down)
        weight = magnitude if self.hog else (magnitude > 0.25).astype(np.float32)
        # (height, width, bins), then (cells, width, bins)
        votes = self._shares(angle * (self.bins / (2 * np.pi))) * weight[..., None]
        columns = (self._cells() @ votes.reshape(self.height, -1)).reshape(self.cells, width, -1)
        columns = np.ascontiguousarray(columns.transpose(1, 0, 2).reshape(width, -1), np.float32)
        windows = cv2.boxFilter(columns, -1, (1, self.window), borderType=cv2.BORDER_CONSTANT)
        windows = np.sqrt(windows.clip(0)) if self.soft else windows
        if self.context:
            padded = np.pad(windows, ((self.context, self.context), (0, 0)))
            windows = np.hstack([padded[:width], windows, padded[-width:]])
        return windows[self.step // 2 :: self.step]

    def _shares(self, place: Array) -> Array:
        lower = place.astype(int)
        one_hot = np.eye(self.bins, dtype=np.float32)[np.arange(self.bins + 2) % self.bins]
        shares = one_hot.take(lower, axis=0)
        if self.soft:
            shares += (one_hot.take(lower + 1, axis=0) - shares) * (place - lower)[
                ..., None
            ].astype(np.float32)
        return shares

    def _cells(self) -> Array:
        """(cells, height): each row's part in each cell."""
        apart = abs(
            (np.arange(self.height) + 0.5) * self.cells / self.height
            - np.arange(self.cells)[:, None]
            - 0.5
        )
        return (np.exp(-0.5 * (apart / 0.55) ** 2) if self.soft else apart < 0.5).astype(np.float32)
