"""Results laid out by hand, as the layout would give them. A line is 20 px high, and 30 apart."""

import io

from ocr_core import Block, Box, Cell, Document, Line, Page, Role, Word, write
from support import SAMPLES

LEFT, RIGHT, HEIGHT = 100, 900, 1400


def line(text, top, left=LEFT, right=None, size=20, confidence=0.99):
    """Justified if it has a `right`. In a word, what follows ↑ is raised."""
    texts = text.split(" ")
    widths = [len(each) * size // 2 for each in texts]
    space = (right - left - sum(widths)) / (len(texts) - 1) if right else size / 2
    words, x = [], left
    for each, width in zip(texts, widths, strict=True):
        plain, _, raised = each.partition("↑")
        corners = Box(round(x), top, round(x + width), top + size).corners
        places = tuple(range(len(plain), len(plain + raised)))
        words.append(Word(plain + raised, corners, confidence, raised=places))
        x += width + space
    return Line(tuple(words), Box(left, top, words[-1].box.right, top + size).corners)


def block(text, top, role=Role.PARAGRAPH, **looks):
    rows = text.split("\n")
    return Block(tuple(line(row, top + 30 * i, **looks) for i, row in enumerate(rows)), role)


def prose(text, top, *, indent=40, full=False, left=LEFT, right=RIGHT):
    """Justified, but for its last line unless that is `full`."""
    *rows, last = text.split("\n")
    lines = [
        line(row, top + 30 * i, left + indent * (not i), right if full or i < len(rows) else None)
        for i, row in enumerate([*rows, last])
    ]
    return Block(tuple(lines))


def cell(text, *place, top=600):
    place = Cell(1, *place)
    left, top = LEFT + 260 * place.column, top + 40 * place.row
    outline = Box(left, top, left + 260 * place.columns, top + 40 * place.rows).corners
    return Block((line(text, top + 5, left + 5),) if text else (), Role.CELL, 0, place, outline)


def document(*pages):
    made = (Page((), 1000, HEIGHT, n).with_blocks(blocks) for n, blocks in enumerate(pages, 1))
    return Document(tuple(made), "book.pdf", "bangla-print")


def written(result, format, original=SAMPLES / "river.jpg"):
    write(result, stream := io.BytesIO(), format, original=original)
    return stream.getvalue()
