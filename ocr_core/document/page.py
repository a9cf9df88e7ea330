"""What is read on a page. Every place is in the pixels of the input, as its file stores them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias, TypeVar

from ocr_core.document.direction import Direction, direction_of, is_right_to_left
from ocr_core.document.notation import linear

# Clockwise from the text's top left corner, whichever way the text lies in the input.
Polygon: TypeAlias = tuple[tuple[int, int], ...]
Record = TypeVar("Record")


def revised(record: Record, **changes: Any) -> Record:
    """As `dataclasses.replace`, five times as fast, for fields that no other is derived from."""
    new = object.__new__(type(record))
    vars(new).update(vars(record), **changes)
    return new


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def around(cls, points: Iterable[tuple[int, int]]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def corners(self) -> Polygon:
        left, top, right, bottom = self
        return (left, top), (right, top), (right, bottom), (left, bottom)


class Alternative(NamedTuple):
    """Another reading of a word, and its probability."""

    text: str
    confidence: float


class Part(NamedTuple):
    """One of the models that a word was matched with, and where it matched."""

    unit: str
    box: Box


class Look(NamedTuple):
    bold: bool = False  # against the body of its page
    italic: bool = False
    underlined: bool = False
    struck: bool = False


@dataclass(frozen=True)
class Word:
    text: str
    polygon: Polygon
    confidence: float  # 0 to 1
    alternatives: tuple[Alternative, ...] = ()  # best first
    parts: tuple[Part, ...] = ()
    raised: tuple[int, ...] = ()  # the places in `text` of small raised characters
    recognizer: str = ""  # the name of the one that read it
    language: str = ""  # a BCP 47 tag, if it is known
    lowered: tuple[int, ...] = ()  # as `raised`
    # In a stacked fraction, the places of its start, of the / that is its bar, and of its end
    fraction: tuple[int, int, int] | None = None
    bold: bool = False
    italic: bool = False
    underlined: bool = False
    struck: bool = False
    size: float = 0.0  # of its type, in px to the em; 0 if it wasn't measured

    @property
    def look(self) -> Look:
        return Look(self.bold, self.italic, self.underlined, self.struck)

    @property
    def linear(self) -> str:
        """Its text, with what is raised or lowered told apart: x², H₂O, ১০^৮."""
        if self.raised or self.lowered:
            return linear(self.text, self.raised, self.lowered)
        return self.text

    @property
    def box(self) -> Box:
        return Box.around(self.polygon)


def mean_confidence(words: Iterable[Word]) -> float:
    """Long words count for more; no words give 0."""
    pairs = [(len(word.text), word.confidence) for word in words]
    return sum(size * value for size, value in pairs) / max(1, sum(size for size, _ in pairs))


@dataclass(frozen=True)
class Line:
    words: tuple[Word, ...]  # as they are read
    polygon: Polygon
    baseline: Polygon = ()  # from the text's left to its right

    @property
    def text(self) -> str:
        return " ".join(word.linear for word in self.words)

    @property
    def box(self) -> Box:
        return Box.around(self.polygon)

    @property
    def confidence(self) -> float:
        return mean_confidence(self.words)


def from_left(words: Sequence[Word]) -> Sequence[Word]:
    """A line's words as they are printed, which is not as they are read if some run leftwards."""
    if not is_right_to_left("".join([word.text for word in words])):
        return words
    (x, y), (end_x, end_y) = max(words, key=lambda word: len(word.text)).polygon[:2]
    return sorted(
        words, key=lambda w: (end_x - x) * w.polygon[0][0] + (end_y - y) * w.polygon[0][1]
    )


def line_of(words: Sequence[Word], baseline: Polygon = ()) -> Line:
    """Its outline runs round the words."""
    printed = from_left(words)
    tops = [corner for word in printed for corner in word.polygon[:2]]
    bottoms = [corner for word in printed[::-1] for corner in word.polygon[2:]]
    return Line(tuple(words), (*tops, *bottoms), baseline)


class Role(StrEnum):
    PARAGRAPH = "paragraph"
    HEADING = "heading"
    LIST_ITEM = "list-item"
    CELL = "cell"
    CAPTION = "caption"
    FOOTNOTE = "footnote"
    MARGIN_NOTE = "margin-note"
    RUNNING_HEAD = "running-head"
    RUNNING_FOOT = "running-foot"
    PAGE_NUMBER = "page-number"
    PICTURE = "picture"


class Cell(NamedTuple):
    """A block's place in a table. Tables count from 1 on each page, and rows and columns from 0."""

    table: int
    row: int
    column: int
    rows: int = 1
    columns: int = 1


@dataclass(frozen=True)
class Block:
    """A paragraph, a heading, a table's cell, a picture: see `Role`."""

    lines: tuple[Line, ...]
    role: Role = Role.PARAGRAPH
    level: int = 0  # of a heading; 1 is the largest on its page
    cell: Cell | None = None
    outline: Polygon = ()  # of a cell or a picture
    fixed: bool = False  # a person chose its role or its start, so no writer guesses at them
    borders: tuple[bool, ...] = ()  # of a cell: whether it is ruled before, over, after and under

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def box(self) -> Box:
        return Box.around([*self.outline, *(p for line in self.lines for p in line.polygon)])

    @property
    def confidence(self) -> float:
        return mean_confidence(word for line in self.lines for word in line.words)


def tabbed(texts: Mapping[int, str]) -> str:
    """A table's row, from its texts by their column."""
    return "\t".join(texts.get(c, "") for c in range(max(texts, default=0) + 1)).rstrip("\t")


@dataclass(frozen=True)
class Table:
    cells: tuple[Block, ...]  # row by row, the empty ones too

    @property
    def rows(self) -> list[list[tuple[Cell, Block]]]:
        """For each row, the cells that begin in it."""
        placed = [(block.cell, block) for block in self.cells if block.cell]
        rows: list[list[tuple[Cell, Block]]] = [[] for _ in range(self.shape[0])]
        for cell, block in placed:
            rows[cell.row].append((cell, block))
        return rows

    @property
    def shape(self) -> tuple[int, int]:
        """How many rows and columns it has."""
        cells = [block.cell for block in self.cells if block.cell]
        return max(c.row + c.rows for c in cells), max(c.column + c.columns for c in cells)

    @property
    def text(self) -> str:
        """A line for each row that has text, with a tab before each further column."""
        rows = ({c.column: block.text.replace("\n", " ") for c, block in row} for row in self.rows)
        return "\n".join(filter(None, map(tabbed, rows)))

    @property
    def box(self) -> Box:
        return Box.around(corner for block in self.cells for corner in block.box.corners)


@dataclass(frozen=True)
class Rule:
    """A thin line that runs as the text does: a blank to fill in, a leader or a divider."""

    start: tuple[int, int]
    end: tuple[int, int]
    dotted: bool = False


class Origin(NamedTuple):
    """The input that a page of a joined document is from, and its number there."""

    source: str
    number: int


@dataclass(frozen=True)
class Hyphenation:
    """The language model of a recognizer that was not used as it is installed."""

    recognizer: str
    script: str
    checksum: int  # of the language model; 0 if there was none
    model: str  # its file as it was named, unless it is installed
    joined: tuple[tuple[str, str], ...]  # the words round a line's end that it takes for one


@dataclass(frozen=True)
class Page:
    blocks: tuple[Block, ...]  # those with text, in reading order
    width: int
    height: int
    number: int = 1  # in its input
    dpi: float | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None  # why the page couldn't be read; it then has no blocks
    # Pictures and empty cells, each with the number of `blocks` that come before it
    insets: tuple[tuple[int, Block], ...] = ()
    unread: tuple[Polygon, ...] = ()  # text that was found and is not in the result
    origin: Origin | None = None
    hyphenation: tuple[Hyphenation, ...] = ()
    rules: tuple[Rule, ...] = ()

    @property
    def all_blocks(self) -> list[Block]:
        """With pictures and empty cells, in reading order."""
        placed = sorted([*self.insets, *enumerate(self.blocks)], key=lambda pair: pair[0])
        return [block for _, block in placed]

    def with_blocks(self, all_blocks: Iterable[Block]) -> "Page":
        """Blocks without text are dropped, unless they are pictures or cells."""
        blocks: list[Block] = []
        insets = []
        for block in all_blocks:
            if block.lines:
                blocks.append(block)
            elif block.outline:
                insets.append((len(blocks), block))
        return replace(self, blocks=tuple(blocks), insets=tuple(insets))

    @property
    def contents(self) -> Iterator[Block | Table]:
        """All blocks in reading order, with each table's cells as one."""
        for table, blocks in groupby(self.all_blocks, lambda b: b.cell and b.cell.table):
            run = tuple(blocks)
            yield from run if table is None else [Table(run)]

    @property
    def tables(self) -> list[Table]:
        return [part for part in self.contents if isinstance(part, Table)]

    @property
    def lines(self) -> Iterator[Line]:
        return (line for block in self.blocks for line in block.lines)

    @property
    def words(self) -> Iterator[Word]:
        return (word for line in self.lines for word in line.words)

    @property
    def text(self) -> str:
        return "\n\n".join(filter(None, (part.text for part in self.contents)))

    @property
    def direction(self) -> Direction:
        """That of its columns, and of its tables' cells."""
        return direction_of("".join([word.text for word in self.words]))

    @property
    def box(self) -> Box:
        return Box(0, 0, self.width, self.height)

    @property
    def confidence(self) -> float:
        return mean_confidence(self.words)
