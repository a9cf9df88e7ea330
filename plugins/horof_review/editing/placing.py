"""Puts a line among those of a page, by where it lies."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from horof_review.corrections import CorrectedLine, with_each_line
from horof_review.editing.blocks import Spot, run_of
from horof_review.places import lies_in, lines_of
from ocr_core import Block, Box, Line, Page

CLOSE = 1.0  # of its height; a line this near to another is in the same block
BESIDE = 3.0  # of its height; further off, a line is in another column


def with_line(page: Page, new: Line) -> Page:
    """In place of the words that it covers, unless a person has corrected their line."""
    waiting = [new]

    def around(_: int, old: Line) -> list[Line]:
        covered = [lies_in(word.polygon, new.polygon) for word in old.words]
        if isinstance(old, CorrectedLine) or not any(covered):
            return [old]
        first = covered.index(True)
        rest = [word for word, gone in zip(old.words, covered, strict=True) if not gone]
        own = [waiting.pop()] if waiting else []
        if own and rest and not isinstance(new, CorrectedLine):
            return lines_of([*rest[:first], *new.words, *rest[first:]])
        return [*lines_of(rest[:first]), *own, *lines_of(rest[first:])]

    page = with_each_line(page, around)
    return page.with_blocks(_inserted(page.all_blocks, new)) if waiting else page


def _inserted(blocks: list[Block], new: Line) -> list[Block]:
    own = _upright(new, new)
    cells = (i for i, b in enumerate(blocks) if b.cell and lies_in(new.polygon, b.outline))
    cell = next(cells, None)
    near = [(spot, box) for spot, box in _column(blocks, new) if cell in (None, spot.block)]
    above = [(spot, box) for spot, box in near if _precedes(box, own)]
    if above:
        spot, box = max(above, key=lambda pair: pair[1].top + pair[1].bottom)
        spot, gap = spot._replace(line=spot.line + 1), own.top - box.bottom
    elif near:
        spot, box = min(near, key=lambda pair: pair[1].top)
        gap = box.top - own.bottom
    elif cell is None:
        return [*blocks, Block((new,))]
    else:
        spot, gap = Spot(cell), 0
    block = blocks[spot.block]
    belongs = gap < CLOSE * own.height or 0 < spot.line < len(block.lines)
    if cell is not None or (belongs and not block.cell):
        lines = (*block.lines[: spot.line], new, *block.lines[spot.line :])
        blocks[spot.block] = replace(block, lines=lines)
    else:
        run = run_of(blocks, spot)
        blocks.insert(run.stop if above else run.start, Block((new,)))
    return blocks


def _column(blocks: list[Block], new: Line) -> Iterator[tuple[Spot, Box]]:
    """The lines above it, below it and close beside it."""
    own = _upright(new, new)
    for index, block in enumerate(blocks):
        for number, line in enumerate(block.lines):
            box = _upright(line, new)
            slack = BESIDE * own.height * _are_level(box, own)
            if box.left - slack < own.right and own.left < box.right + slack:
                yield Spot(index, number), box


def _are_level(one: Box, other: Box) -> bool:
    return abs(one.top + one.bottom - other.top - other.bottom) < other.height


def _precedes(one: Box, other: Box) -> bool:
    return one.left < other.left if _are_level(one, other) else one.top < other.top


def _upright(line: Line, level: Line) -> Box:
    """Its box, on the page turned so that `level` runs from left to right."""
    ahead = complex(*level.polygon[len(level.polygon) // 2 - 1]) - complex(*level.polygon[0])
    points = np.array(line.polygon) @ [1, 1j] * np.exp(-1j * np.angle(ahead))
    return Box.around((round(point.real), round(point.imag)) for point in points)
