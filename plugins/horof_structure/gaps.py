"""Puts the text that couldn't be read where it belongs, as words that stand for their pictures."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from horof_scripts.installed import doubt_in
from horof_structure.upright import Row, Upright
from ocr_core import Array, Block, Line, Page, Polygon, Role, Word

OBJECT = "\ufffc"  # Unicode's stand-in for what isn't text
REACH = 2.0  # text heights from a line's end, within which a gap is part of the line
TALLEST = 7.0  # text heights, of a matrix that stands in a line


def is_gap(word: Word) -> bool:
    return word.text == OBJECT


def stretches(
    words: Sequence[Word], cuts: Collection[int]
) -> Iterator[tuple[int, Sequence[Word], bool]]:
    """Each sure word alone, and each stretch that needs its picture, after its first place.

    In a script that must never be quietly wrong, one doubtful word makes a whole quotation so.
    """
    changes = (i for i in range(1, len(words)) if words[i].language != words[i - 1].language)
    for start, end in pairwise(sorted({0, *changes, *cuts, len(words)})):
        own = words[start:end]
        if any(w.confidence < doubt_in(w.language) and not w.text.isascii() for w in own):
            yield start, own, False
        else:
            yield from ((place, [word], not is_gap(word)) for place, word in enumerate(own, start))


def with_gaps(page: Page) -> Page:
    if not page.unread:
        return page
    sheet, blocks = Upright(page), page.all_blocks
    for polygon in sorted(
        _unread_phrases(sheet), key=lambda each: tuple(sheet.around(each)[[1, 0]])
    ):
        _insert(sheet, blocks, polygon)
    return page.with_blocks(blocks)


def _unread_phrases(sheet: Upright) -> list[Polygon]:
    """Neighbours on a line become one, so that a phrase stays one picture whichever way it runs."""
    phrases: list[Polygon] = []
    for polygon in sorted(sheet.page.unread, key=lambda each: sheet.around(each)[0]):
        edges = sheet.around(polygon)
        for index, other in enumerate(phrases):
            if _are_neighbours(sheet, sheet.around(other), edges):
                phrases[index] = sheet.corners(other + polygon)
                break
        else:
            phrases.append(polygon)
    return phrases


def _are_neighbours(sheet: Upright, first: Array, second: Array) -> bool:
    """They are level and close, and no word was read between them."""
    top, bottom = max(first[1], second[1]), min(first[3], second[3])
    height = min(first[3] - first[1], second[3] - second[1])
    if bottom - top < height / 2 or second[0] - first[2] > REACH * height:
        return False
    level = (row for row in sheet.all_rows if top < row.y < bottom)
    middles = ((a + b) / 2 for row in level for a, b in zip(row.starts, row.ends, strict=True))
    return not any(first[2] < middle < second[0] for middle in middles)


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
    is_level = (
        abs((top + bottom) / 2 - row.y) < row.height / 2 and bottom - top < TALLEST * row.height
    )
    return not row.turned and is_level and row.left - reach < right and left < row.right + reach


def _with_gap(sheet: Upright, row: Row, gap: Word) -> Line:
    left, _, right, _ = sheet.around(gap.polygon)
    place = sum(start + end < left + right for start, end in zip(row.starts, row.ends, strict=True))
    return replace(row.line, words=(*row.line.words[:place], gap, *row.line.words[place:]))
