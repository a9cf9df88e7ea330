"""A picture of the page with its structure, its order, and what is doubtful or unread."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import BinaryIO, ClassVar

import cv2
import numpy as np
from PIL import Image

from horof_writers.originals import at_size_of, stored_pixels
from horof_writers.png import png_of
from ocr_core import Array, Block, Document, Input, Page, Polygon, Role

Colour = tuple[int, int, int]  # BGR

LINE_COLOURS = ((150, 110, 20), (90, 140, 20))  # blocks take them in turn
DOUBT_COLOUR, UNREAD_COLOUR = (30, 130, 255), (0, 0, 230)
ORDER_COLOUR, ROLE_COLOUR, BASELINE_COLOUR = (140, 60, 150), (200, 60, 0), (190, 160, 240)
WHITE = (255, 255, 255)


@dataclass(frozen=True)
class Overlay:
    suffix: ClassVar[str] = ".overlay.png"
    one_page: ClassVar[bool] = True

    doubt: float = 0.6  # words with less confidence are marked

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        page = document.pages[0]
        grey = at_size_of(page, stored_pixels(original.page(page.number)))
        picture = cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR)
        tinted = picture.copy()
        doubtful = [word.polygon for word in page.words if word.confidence < self.doubt]
        for polygons, colour in (doubtful, DOUBT_COLOUR), (page.unread, UNREAD_COLOUR):
            for polygon in polygons:
                cv2.fillPoly(tinted, [np.array(polygon)], colour)
        pen = _Pen(cv2.addWeighted(picture, 0.65, tinted, 0.35, 0), page)
        pen.draw((line.baseline for line in page.lines), BASELINE_COLOUR, closed=False)
        for index, block in enumerate(page.blocks):
            pen.draw((line.polygon for line in block.lines), LINE_COLOURS[index % 2])
        pen.draw((block.outline for block in page.all_blocks), ROLE_COLOUR)
        pen.draw(page.unread, UNREAD_COLOUR)
        for number, block in enumerate(page.all_blocks, 1):
            pen.label(f"{number} {_caption(block)}".strip(), block.box[:2])
        stream.write(png_of(Image.fromarray(pen.picture[..., ::-1]), compress_level=1))


def _caption(block: Block) -> str:
    if block.cell:
        return f"r{block.cell.row + 1}c{block.cell.column + 1}"
    return "" if block.role == Role.PARAGRAPH else f"{block.role} {block.level or ''}".strip()


class _Pen:
    def __init__(self, picture: Array, page: Page) -> None:
        self.picture, self._width = picture, max(1, round(max(page.width, page.height) / 1400))

    def draw(self, polygons: Iterable[Polygon], colour: Colour, *, closed: bool = True) -> None:
        outlines = [np.array(polygon) for polygon in polygons if polygon]
        cv2.polylines(self.picture, outlines, closed, colour, self._width, cv2.LINE_AA)

    def label(self, text: str, corner: tuple[int, int]) -> None:
        style = cv2.FONT_HERSHEY_SIMPLEX, 0.45 * self._width
        (width, height), _ = cv2.getTextSize(text, *style, self._width)
        x, y = corner[0], max(corner[1] + height // 3, height)
        cv2.rectangle(self.picture, (x, y - height - 1), (x + width, y + 1), ORDER_COLOUR, -1)
        cv2.putText(self.picture, text, (x, y), *style, WHITE, self._width, cv2.LINE_AA)
