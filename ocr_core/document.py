"""The result of reading. Every place is in the pixels of the input, as its file stores them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias

# Clockwise from the start of the text's top edge, whichever way the text lies in the input.
Polygon: TypeAlias = tuple[tuple[int, int], ...]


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


class Alternative(NamedTuple):
    """Another reading of a word, and its probability."""

    text: str
    confidence: float


class Part(NamedTuple):
    """One of the models that a word was matched with, and where it matched."""

    unit: str
    box: Box


@dataclass(frozen=True)
class Word:
    text: str
    polygon: Polygon
    confidence: float  # 0 to 1
    alternatives: tuple[Alternative, ...] = ()  # best first
    parts: tuple[Part, ...] = ()

    @property
    def box(self) -> Box:
        return Box.around(self.polygon)


def mean_confidence(words: Iterable[Word]) -> float:
    """Long words count for more; no words give 0."""
    pairs = [(len(word.text), word.confidence) for word in words]
    return sum(size * value for size, value in pairs) / max(1, sum(size for size, _ in pairs))


@dataclass(frozen=True)
class Line:
    words: tuple[Word, ...]
    polygon: Polygon

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def box(self) -> Box:
        return Box.around(self.polygon)

    @property
    def confidence(self) -> float:
        return mean_confidence(self.words)


@dataclass(frozen=True)
class Block:
    """A paragraph, a heading or a run of table rows."""

    lines: tuple[Line, ...]

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def box(self) -> Box:
        return Box.around(point for line in self.lines for point in line.polygon)

    @property
    def confidence(self) -> float:
        return mean_confidence(word for line in self.lines for word in line.words)


@dataclass(frozen=True)
class Page:
    blocks: tuple[Block, ...]
    width: int
    height: int
    number: int = 1  # in its input
    dpi: float | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None  # why the page couldn't be read; it then has no blocks

    @property
    def lines(self) -> Iterator[Line]:
        return (line for block in self.blocks for line in block.lines)

    @property
    def words(self) -> Iterator[Word]:
        return (word for line in self.lines for word in line.words)

    @property
    def text(self) -> str:
        return "\n\n".join(block.text for block in self.blocks)

    @property
    def box(self) -> Box:
        return Box(0, 0, self.width, self.height)

    @property
    def confidence(self) -> float:
        return mean_confidence(self.words)


@dataclass(frozen=True)
class Document:
    pages: Sequence[Page]
    source: str = ""  # the input's name
    recognizer: str = ""

    @property
    def text(self) -> str:
        """The pages' text, with a form feed between them."""
        return "\n\f".join(page.text for page in self.pages)

    @staticmethod
    def load(path: Path | str) -> "Document":
        """Open a result that was written as JSON."""
        from ocr_core.results import load_json

        return load_json(path)
