"""What running text is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ocr_core import Block, Cell, Page, Role

UNREAD = "[unread]"


@dataclass(frozen=True)
class Run:
    """A word or a part of one; or a space, a tab or a line break."""

    text: str
    confidence: float = 1.0
    raised: bool = False
    language: str = ""
    recognizer: str = ""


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
    """Where a page of the scan begins: between parts, or inside a paragraph."""

    number: int
    label: str  # its printed number, or else `number`
    origin: str  # its file, and its page there
    error: str | None = None  # why it couldn't be read
    section: Section | None = None  # if one begins with it
    running: tuple[str, ...] = ()  # the running heads and feet that it is the first to have
    languages: tuple[str, ...] = ()  # of those
    landscape: bool = False  # whether it is wider than high, and has a table that needs that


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


@dataclass(frozen=True)
class Gap:
    """Text that couldn't be read, at its place."""

    picture: Figure
    height: float  # as a multiple of that of the page's text


Inline: TypeAlias = Run | Note | Gap | PageStart


@dataclass(frozen=True)
class Passage:
    """A heading, paragraph, list item, caption or margin note; or a footnote without its mark."""

    role: Role
    inlines: list[Inline] = field(default_factory=list)
    level: int = 0  # of a heading, in the whole document
    centred: bool = False


@dataclass(frozen=True)
class Grid:
    rows: list[list[tuple[Cell, list[Inline]]]]  # for each row, the cells that begin in it
    widths: list[float]  # of the columns, as shares of the table's
    page: int
    landscape: bool = False  # whether it is wider than its page's shorter side


Part: TypeAlias = Passage | Grid | Figure | PageStart


def plain(inlines: Iterable[Inline]) -> str:
    """The text, with a footnote's mark for the footnote. Raised digits are kept off a number."""
    text, was_raised = "", False
    for inline in inlines:
        match inline:
            case Run(own, raised=True) | Note(own):
                text += "^" * (text[-1:] + own[:1]).isdecimal() * bool(text) + own
            case Run(own):
                text += " " * (was_raised and (text[-1:] + own[:1]).isdecimal()) + own
            case Gap():
                text += UNREAD
        was_raised = isinstance(inline, Run) and inline.raised
    return text
