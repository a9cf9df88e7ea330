"""A picture of the page with its lines, their order, and the doubtful words."""

from dataclasses import dataclass
from typing import BinaryIO, ClassVar

import cv2
import numpy as np

from horof_writers.originals import stored_pixels
from ocr_core import Document, Input

LINE_COLOURS = ((150, 110, 20), (90, 140, 20))  # BGR; paragraphs take them in turn
DOUBT_COLOUR, ORDER_COLOUR = (30, 130, 255), (140, 60, 150)


@dataclass(frozen=True)
class Overlay:
    suffix: ClassVar[str] = ".overlay.png"
    one_page: ClassVar[bool] = True

    doubt: float = 0.6  # words with less confidence are marked

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        page = document.pages[0]
        picture = cv2.cvtColor(stored_pixels(original.page(page.number)), cv2.COLOR_GRAY2BGR)
        tinted = picture.copy()
        for word in page.words:
            if word.confidence < self.doubt:
                cv2.fillPoly(tinted, [np.array(word.polygon)], DOUBT_COLOUR)
        picture = cv2.addWeighted(picture, 0.65, tinted, 0.35, 0)
        pen = max(1, round(max(page.width, page.height) / 1000))
        for index, block in enumerate(page.blocks):
            outlines = [np.array(line.polygon) for line in block.lines]
            cv2.polylines(picture, outlines, True, LINE_COLOURS[index % 2], pen, cv2.LINE_AA)
        for number, line in enumerate(page.lines, 1):
            style = cv2.FONT_HERSHEY_SIMPLEX, 0.5 * pen
            (width, height), _ = cv2.getTextSize(str(number), *style, pen)
            x, y = np.add(line.polygon[0], line.polygon[-1]) // 2
            place = max(0, int(x) - width - 4 * pen), int(y) + height // 2
            cv2.putText(picture, str(number), place, *style, ORDER_COLOUR, pen, cv2.LINE_AA)
        stream.write(cv2.imencode(".png", picture)[1].tobytes())
