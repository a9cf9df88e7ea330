"""The classical thresholds. The line network reads grey better, so the default uses neither."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from ocr_core import Kind, Picture, UsageError


@dataclass(frozen=True)
class Otsu:
    """One threshold for the page, which best separates its grey levels (Otsu 1979)."""

    takes: ClassVar[Kind] = "image"

    def apply(self, sample: Picture) -> Picture:
        return sample.redrawn(cv2.threshold(sample.pixels, 0, 255, cv2.THRESH_OTSU)[1])


@dataclass(frozen=True)
class Sauvola:
    """A threshold from each window's mean and deviation (Sauvola and Pietikäinen 2000)."""

    takes: ClassVar[Kind] = "image"

    window: int = 51  # px
    k: float = 0.2

    def __post_init__(self) -> None:
        if not 3 <= self.window <= 1001:
            raise UsageError("the window of 'sauvola' is from 3 to 1001 px")

    def apply(self, sample: Picture) -> Picture:
        window = (self.window, self.window)
        mean = cv2.boxFilter(sample.pixels, cv2.CV_32F, window)
        variance = cv2.sqrBoxFilter(sample.pixels, cv2.CV_32F, window) - mean**2
        threshold = mean * (1 + self.k * (np.sqrt(variance.clip(0)) / 128 - 1))
        return sample.redrawn((sample.pixels > threshold) * np.uint8(255))
