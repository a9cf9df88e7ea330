"""Beyond the paper: every writer gets the same pen."""

from dataclasses import dataclass
from typing import ClassVar

import cv2

from horof_glyphs.normalise import ink_of
from horof_glyphs.skeleton import thinned
from ocr_core import Kind, Picture


@dataclass(frozen=True)
class EvenPen:
    """Draws the skeleton again with one pen, so that the writer's pen makes no difference."""

    takes: ClassVar[Kind] = "image"
    for_glyphs: ClassVar[bool] = True

    width: int = 3  # px

    def apply(self, sample: Picture) -> Picture:
        pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (max(self.width, 1),) * 2)
        return sample.redrawn(255 - 255 * cv2.dilate(thinned(ink_of(sample)), pen))
