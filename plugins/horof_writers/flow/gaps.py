"""Puts the text that couldn't be read where it belongs, as words that stand for their pictures."""

from dataclasses import replace

from horof_writers.flow.upright import Row, Upright
from ocr_core import Array, Block, Line, Page, Role, Word
from ocr_core.document import Polygon

OBJECT = "\ufffc"  # Unicode's stand-in for what isn't text
REACH = 2.0  # text heights from a line's end, within which a gap is part of the line


def is_gap(word: Word) -> bool:
    return word.text == OBJECT


def with_gaps(page: Page) -> Page:
    if not page.unread:
        return page
    sheet, blocks = Upright(page), page.all_blocks
    for polygon in sorted(page.unread, key=lambda each: tuple(sheet.around(each)[[1, 0]])):
        _insert(sheet, blocks, polygon)
    return page.with_blocks(blocks)


def _insert(sheet: Upright, blocks: list[Block], polygon: Polygon) -> None:
    """Into its line, or else its block or cell, or else after the block above it."""
    gap, edges = Word(OBJECT, sheet.corners(polygon), 1.0), sheet.around(polygon)
    left, top, right, bottom = edges
    own = Line((gap,), gap.polygon)
    extents = [sheet.around(block.outline or _points(block)) for block in blocks]
    for index, block in enumerate(blocks):
        rows, lines = sheet.rows(block), list(block.lines)
        is_inside = _holds(extents[index], edges)
        if block.role == Role.PICTURE and is_inside:
            return  # the picture shows it
        beside = [i for i, row in enumerate(rows) if _continues(row, edges)]
        if beside and (is_inside or not block.cell):
            lines[beside[0]] = _with_gap(sheet, rows[beside[0]], gap)
        elif is_inside:
            lines.insert(sum(row.y < top for row in rows), own)
        else:
            continue
        blocks[index] = replace(block, lines=tuple(lines))
        return
    above = [i for i, extent in enumerate(extents) if extent[1] < (top + bottom) / 2]
    in_column = [i for i in above if extents[i][0] < right and left < extents[i][2]]
    place = max(in_column or above, key=lambda i: extents[i][1], default=-1) + 1
    while 0 < place < len(blocks) and blocks[place - 1].cell and blocks[place].cell:
        place += 1
    blocks.insert(place, Block((own,), Role.CAPTION))


def _points(block: Block) -> Polygon:
    return tuple(point for line in block.lines for point in line.polygon)


def _holds(extent: Array, edges: Array) -> bool:
    middle = (edges[:2] + edges[2:]) / 2
    return bool(((extent[:2] < middle) & (middle < extent[2:])).all())


def _continues(row: Row, edges: Array) -> bool:
    left, top, right, bottom = edges
    reach = REACH * row.height
    is_level = abs((top + bottom) / 2 - row.y) < row.height / 2 and bottom - top < 2 * reach
    return not row.turned and is_level and row.left - reach < right and left < row.right + reach


def _with_gap(sheet: Upright, row: Row, gap: Word) -> Line:
    """Neighbouring gaps become one, so that a phrase stays one picture."""
    left, _, right, _ = sheet.around(gap.polygon)
    words = list(row.line.words)
    start = end = sum((a + b) < left + right for a, b in zip(row.starts, row.ends, strict=True))
    start -= start > 0 and is_gap(words[start - 1])
    end += end < len(words) and is_gap(words[end])
    whole = sheet.corners(tuple(p for word in (gap, *words[start:end]) for p in word.polygon))
    words[start:end] = [replace(gap, polygon=whole)]
    return replace(row.line, words=tuple(words))
