"""What a document is made of. Lengths are in ems of its body's type, unless they say points."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from ocr_core import Block, Cell, Look, Page, Role
from ocr_core.kit.results import spelt_in_line
from ocr_core.scripts import Direction

UNREAD, UNSURE = "[unread]", "[?]"

Align: TypeAlias = Literal["left", "centre", "right", "justified"]


class Paper(NamedTuple):
    """In points."""

    width: float
    height: float
    margins: tuple[float, float, float, float]  # left, top, right and bottom
    size: float  # of the body's type
    pitch: float  # of its lines
    printed_size: float  # a narrow face is replaced by a smaller size, so that its lines still fit

    @property
    def measure(self) -> float:
        """The length of a full line, in ems."""
        return (self.width - self.margins[0] - self.margins[2]) / self.size


class Placing(NamedTuple):
    """Where a paragraph stands in its column. Left is where its lines start, as in Word."""

    align: Align = "left"
    left: float = 0.0
    first: float = 0.0  # by which its first line is indented further; under 0 if that hangs
    right: float = 0.0
    before: float = 0.0  # the space over it


class Style(NamedTuple):
    """How most paragraphs of one kind are set."""

    size: float = 1.0
    placing: Placing = Placing()


@dataclass(frozen=True)
class Run:
    """A word or a part of one, or a space."""

    text: str
    confidence: float = 1.0
    shift: int = 0  # 1 if it is raised, and -1 if it is lowered
    language: str = ""
    recognizer: str = ""
    look: Look = Look()  # noqa: RUF009 (it is a tuple)


class Tab(NamedTuple):
    """A wide gap, a leader or a blank to fill in."""

    stop: float  # from the left of its column or cell
    align: Align = "left"  # of the text after it, at the stop
    leader: Literal["", "dots", "line"] = ""


class Break(NamedTuple):
    """The end of a line that was broken on purpose, as in verse or an address."""

    placing: Placing = Placing()  # of the next line


@dataclass(frozen=True)
class Fraction:
    """One that is stacked."""

    numerator: list[Run]
    denominator: list[Run]
    under_root: bool
    linear: str  # as plain text has it


class RunningLine(NamedTuple):
    """A running head or foot, or the page's number."""

    at_top: bool
    third: int  # of the page's width, from 0 on the left
    pieces: tuple[str, ...]  # its text, or what comes before and after the page's number


@dataclass(frozen=True)
class Section:
    """The lines that run over and under a stretch of pages."""

    odd: tuple[RunningLine, ...] = ()
    even: tuple[RunningLine, ...] = ()
    first_number: int | None = None  # if the pages' numbers start anew


@dataclass(frozen=True)
class PageStart:
    """Where a page of the scan begins: between parts, or inside a paragraph or a table."""

    number: int
    label: str  # its printed number, or else `number`
    origin: str  # its file, and its page there
    error: str | None = None  # why it couldn't be read
    section: Section | None = None  # if one begins with it
    running: tuple[str, ...] = ()  # the running heads and feet that it is the first to have
    languages: tuple[str, ...] = ()  # of those
    landscape: bool = False  # whether it is wider than high, and has a table that needs that
    fresh: bool = False  # whether its text began a new page on purpose, as a chapter does


@dataclass(frozen=True)
class Note:
    """A footnote, at the place of its mark."""

    mark: str
    inlines: "list[Inline]"


@dataclass(frozen=True)
class Figure:
    page: Page
    block: Block
    turns: int  # quarter turns anticlockwise that set it upright
    width: float  # as a share of that of the page's text
    labels: str = ""  # the words that were read in it
    columns: int = 1  # as a passage's


@dataclass(frozen=True)
class Gap:
    """Text that couldn't be read, or not surely, at its place."""

    picture: Figure
    height: float  # as a multiple of that of the page's text
    guess: str = ""  # what it may say
    language: str = ""  # of that


Inline: TypeAlias = Run | Tab | Break | Fraction | Note | Gap | PageStart


class Item(NamedTuple):
    """A passage's place in a list. Its mark is the first of its inlines, before a space or tab."""

    depth: int  # from 0
    series: str  # its first mark's counter, such as "1", "a", "i" or "ক"; empty for a bullet
    number: int  # in that series
    pattern: str  # the mark, with {} for the counter


@dataclass(frozen=True)
class Passage:
    """A heading, paragraph, list item, caption or margin note; or a footnote without its mark."""

    role: Role
    inlines: list[Inline] = field(default_factory=list)
    level: int = 0  # of a heading, in the whole document
    placing: Placing = Placing()  # noqa: RUF009 (it is a tuple)
    size: float = 1.0
    item: Item | None = None
    columns: int = 1  # of its page, where it stands
    direction: Direction = "ltr"


class Slot(NamedTuple):
    """A table's cell."""

    cell: Cell
    inlines: list[Inline]
    align: Align = "left"
    borders: tuple[bool, ...] = (True,) * 4  # left, top, right and bottom
    turns: int = 0  # 3 if its text runs up the page, and 1 if down


@dataclass(frozen=True)
class Grid:
    rows: list[list[Slot]]  # for each row, the cells that begin in it
    widths: list[float]  # of the columns, as shares of the table's
    page: int
    landscape: bool = False  # whether it is wider than its page's shorter side
    placing: Placing = Placing()  # noqa: RUF009 (it is a tuple)
    size: float = 1.0
    header: int = 0  # how many of its rows head the columns
    heights: list[float] = field(default_factory=list)  # of the rows
    columns: int = 1  # as a passage's
    direction: Direction = "ltr"  # that in which its columns are counted


Part: TypeAlias = Passage | Grid | Figure | PageStart


def plain(inlines: Iterable[Inline]) -> str:
    """The text, with a footnote's mark for the footnote, and exponents as in 10²⁴."""
    pieces = [piece for piece in map(_piece, inlines) if piece[0]]
    texts = ["", *(text for text, _ in pieces), ""]
    return "".join(
        spelt_in_line(texts[place], text, shift, texts[place + 2]) if shift else text
        for place, (text, shift) in enumerate(pieces)
    )


def _piece(inline: Inline) -> tuple[str, int]:
    match inline:
        case Run():
            return inline.text, inline.shift
        case Note():
            return inline.mark, 1
        case Fraction():
            return inline.linear, 0
        case Gap():
            return f"{inline.guess} {UNSURE}" if inline.guess else UNREAD, 0
    return {Tab: "\t", Break: "\n"}.get(type(inline), ""), 0
