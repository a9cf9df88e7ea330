"""Results laid out by hand, as the layout would give them. A line is 20 px high, and 30 apart."""

import io

from horof_structure import Passage, Structure, plain
from ocr_core import Block, Box, Cell, Document, Line, Page, Role, Word, write
from support import SAMPLES, truth

LEFT, RIGHT, HEIGHT = 100, 900, 1400
WORDS = [word for word in truth("river.jpg").split() if word[-1] not in "।,?!’”"]


def line(text, top, left=LEFT, right=None, size=20, confidence=0.99):
    """Justified if it has a `right`. In a word, what follows ↑ is raised."""
    own = text.split(" ")
    space, letters = size * 0.4, sum(map(len, own))
    advance = (right - left - space * (len(own) - 1)) / letters if right else size / 2
    widths, words, x = [len(each) * advance for each in own], [], left
    for each, width in zip(own, widths, strict=True):
        base, _, raised = each.partition("↑")
        corners = Box(round(x), top, round(x + width), top + size).corners
        places = tuple(range(len(base), len(base + raised)))
        words.append(Word(base + raised, corners, confidence, raised=places))
        x += width + space
    return Line(tuple(words), Box(left, top, words[-1].box.right, top + size).corners)


def block(text, top, role=Role.PARAGRAPH, **looks):
    rows = text.split("\n")
    return Block(tuple(line(row, top + 30 * i, **looks) for i, row in enumerate(rows)), role)


def prose(text, top, *, indent=40, full=False, left=LEFT, right=RIGHT):
    """Justified, but for its last line unless that is `full`."""
    *rows, last = text.split("\n")
    own = [
        line(row, top + 30 * i, left + indent * (not i), right if full or i < len(rows) else None)
        for i, row in enumerate([*rows, last])
    ]
    return Block(tuple(own))


def lines(count, start=0):
    """Of nine words each, with no stops."""
    rows = (range(start + 9 * row, start + 9 * row + 9) for row in range(count))
    return "\n".join(" ".join(WORDS[i % len(WORDS)] for i in row) for row in rows)


def body(start):
    return prose(f"{lines(6, start)}\nএখানে শেষ।", 200)


def cell(text, *place, top=600):
    place = Cell(1, *place)
    left, top = LEFT + 260 * place.column, top + 40 * place.row
    outline = Box(left, top, left + 260 * place.columns, top + 40 * place.rows).corners
    return Block((line(text, top + 5, left + 5),) if text else (), Role.CELL, 0, place, outline)


def document(*pages):
    made = (Page((), 1000, HEIGHT, n).with_blocks(blocks) for n, blocks in enumerate(pages, 1))
    return Document(tuple(made), "book.pdf", "bangla-print")


def passages(*pages):
    return [part for part in Structure(document(*pages)) if isinstance(part, Passage)]


def texts(*pages):
    return [plain(passage.inlines) for passage in passages(*pages)]


def written(result, format, original=SAMPLES / "river.jpg"):
    write(result, stream := io.BytesIO(), format, original=original)
    return stream.getvalue()
