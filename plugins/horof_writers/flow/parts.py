"""What running text is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

from ocr_core import Block, Cell, Page, Role


@dataclass(frozen=True)
class Run:
    """A word or a part of one; or a space, a tab or a line break."""

    text: str
    confidence: float = 1.0
    raised: bool = False


@dataclass(frozen=True)
class PageStart:
    """Where a page of the scan begins: between parts, or inside a paragraph."""

    number: int
    label: str  # its printed number, or else `number`
    origin: str  # its file, and its page there
    error: str | None = None  # why it couldn't be read


@dataclass(frozen=True)
class Note:
    """A footnote, at the place of its mark."""

    mark: str
    inlines: "list[Inline]"


Inline: TypeAlias = Run | Note | PageStart


@dataclass(frozen=True)
class Passage:
    """A heading, paragraph, list item or caption; or a footnote whose mark wasn't found."""

    role: Role
    inlines: list[Inline] = field(default_factory=list)
    level: int = 0  # of a heading, in the whole document
    centred: bool = False


@dataclass(frozen=True)
class Grid:
    rows: list[list[tuple[Cell, list[Inline]]]]  # for each row, the cells that begin in it
    widths: list[float]  # of the columns, as shares of the table's
    page: int
    landscape: bool = False  # whether it is wider than its page is high


@dataclass(frozen=True)
class Figure:
    page: Page
    block: Block
    turns: int  # quarter turns anticlockwise that set it upright
    width: float  # as a share of that of the page's text


Part: TypeAlias = Passage | Grid | Figure | PageStart


def plain(inlines: Iterable[Inline]) -> str:
    """The text, with a footnote's mark for the footnote."""
    return "".join(
        each.text if isinstance(each, Run) else each.mark if isinstance(each, Note) else ""
        for each in inlines
    )
