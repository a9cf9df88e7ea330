"""What belongs to a picture: the labels in it, and its caption. Lengths are in ems of the body."""

import re
from dataclasses import replace
from functools import cache

import numpy as np

from horof_scripts.installed import one_of, punctuation
from horof_structure.upright import Row, Upright
from ocr_core import Block, Page, Role

LEAST_LABELS, SYMBOL = 3, 2  # a line or two on a picture are a title, unless they are symbols
LABEL_GAP, LABEL_WORDS = 0.8, 4  # a label ends at such a gap, and has no more words
CAPTION_GAP, CAPTION_LINES = 3.0, 5


def labels_in(picture: Block, sheet: Upright) -> list[Row]:
    left, top, right, bottom = sheet.around(picture.box.corners)
    blocks = (block for block in sheet.page.blocks if not (_is_caption(block) or block.fixed))
    rows = (row for block in blocks for row in sheet.rows(block) if not row.turned and row.starts)
    slack = sheet.body_size / 2
    inside = [
        r for r in rows if left - slack < r.left and r.right < right + slack and top < r.y < bottom
    ]
    counts = [1 + sum(gap > LABEL_GAP * row.size for gap in row.gaps) for row in inside]
    are_short = all(len(r.starts) <= LABEL_WORDS * n for r, n in zip(inside, counts, strict=True))
    are_symbols = all(len(word.text) <= SYMBOL for row in inside for word in row.line.words)
    return inside if are_short and (are_symbols or sum(counts) >= LEAST_LABELS) else []


def _is_caption(block: Block) -> bool:
    return block.role == Role.CAPTION and max(map(len, block.text.split()), default=0) > SYMBOL


@cache
def _numbered() -> re.Pattern[str]:
    """As "Figure 2.1:" is, in any language."""
    return re.compile(rf"[^\s\d]{{2,12}}[ -]\d[\d.]* ?{one_of(punctuation().colons)}")


def with_captions(page: Page) -> Page:
    """A numbered title next to a picture is its caption, and stays with it."""
    pictures = [block for _, block in page.insets if block.role == Role.PICTURE]
    if not pictures:
        return page
    sheet, blocks = Upright(page), page.all_blocks
    boxes = np.array([sheet.around(picture.box.corners) for picture in pictures])
    figures: dict[int, list[Block]] = {}  # by the picture's place among them
    for block in filter(_may_be_caption, page.blocks):
        own = sheet.around(block.box.corners)
        apart = np.maximum(boxes[:, :2] - own[2:], own[:2] - boxes[:, 2:]).max(axis=1)
        apart[list(figures)] = np.inf
        if apart[near := int(apart.argmin())] < CAPTION_GAP * sheet.body_size:
            caption = replace(block, role=Role.CAPTION, level=0)
            blocks = [caption if each is block else each for each in blocks]
            figures[near] = [pictures[near], caption][:: -1 if own[3] < boxes[near, 1] else 1]
    while figures:
        _, top, _, bottom = boxes[min(figures)]
        abreast = [i for i in figures if boxes[i, 1] < bottom and top < boxes[i, 3]] or [
            min(figures)
        ]
        row = [each for i in sorted(abreast, key=lambda i: boxes[i, 0]) for each in figures.pop(i)]
        rest = [each for each in blocks if each not in row or each.lines]
        place = next(index for index, each in enumerate(rest) if each in row)
        blocks = [*rest[:place], *row, *(each for each in rest[place:] if each not in row)]
    return page.with_blocks(blocks)


def _may_be_caption(block: Block) -> bool:
    is_free = not (block.cell or block.fixed) and len(block.lines) <= CAPTION_LINES
    return is_free and bool(_numbered().match(block.text))
