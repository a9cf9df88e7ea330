"""Two readings of a page, in rows that are level."""

from typing import Any

from horof_review.corrections import marked_rows
from horof_review.places import lies_in
from ocr_core import Box, Page


def level_rows(own: Page, other: Page) -> list[dict[str, Any]]:
    """A row for each line of `own`, with the other's words that lie there.

    The other's words that lie in no such line get rows of their own.
    """
    lines = list(own.lines)
    boxes = [line.box for line in lines]
    beside: list[list[str]] = [[] for _ in lines]
    extra = []
    last = -1
    for line in other.lines:
        loose: list[str] = []
        for word in line.words:
            box = word.box
            near = (index for index, around in enumerate(boxes) if _overlap(box, around))
            home = next((i for i in near if lies_in(word.polygon, lines[i].polygon)), None)
            (loose if home is None else beside[home]).append(word.linear)
            last = last if home is None else home
        if loose:
            extra.append((last + 0.5, line.polygon, list[str](), loose))
    rows = [(float(i), line.polygon, line.text.split(), beside[i]) for i, line in enumerate(lines)]
    rows = sorted(rows + extra, key=lambda row: row[0])
    sides = zip(*marked_rows([row[2] for row in rows], [row[3] for row in rows]), strict=True)
    return [{"polygon": row[1], "sides": pair} for row, pair in zip(rows, sides, strict=True)]


def _overlap(one: Box, other: Box) -> bool:
    across = one.left <= other.right and other.left <= one.right
    return across and one.top <= other.bottom and other.top <= one.bottom
