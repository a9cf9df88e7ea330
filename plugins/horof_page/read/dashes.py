"""The dashes that a table has for no value. Anywhere else, such marks are mostly dirt or rules."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import cv2
import numpy as np

from ocr_core.document.page import Block
from ocr_core.samples import Array
from ocr_core.stages import Reading

DASHES, MOST_DASHES = frozenset("-–—"), 4


def with_dashes(
    text: list[Reading], blocks: Sequence[Block], dropped: Iterable[Reading]
) -> list[Reading]:
    """Dashes that were dropped fill the empty cells that they lie in."""
    filled = {reading.region.block for reading in text}
    empty = {
        index: np.array(block.outline, np.float32)
        for index, block in enumerate(blocks)
        if block.cell and block.outline and index not in filled
    }
    dashes = {
        index: reading._replace(region=replace(reading.region, block=index))
        for reading in filter(_is_dashes, dropped if empty else ())
        for index, outline in empty.items()
        if _lies_in(outline, reading)
    }
    return sorted([*text, *dashes.values()], key=lambda r: r.region.block) if dashes else text


def _is_dashes(reading: Reading) -> bool:
    units = [span.unit for match in reading.matches for span in match.spans]
    return 0 < len(units) <= MOST_DASHES and DASHES.issuperset(units)


def _lies_in(outline: Array, reading: Reading) -> bool:
    """A piece of the cell's own rule reaches over its edge."""
    points = np.concatenate([reading.region.top, reading.region.bottom]).tolist()
    return all(cv2.pointPolygonTest(outline, point, False) > 0 for point in points)
