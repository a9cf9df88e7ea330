"""The contracts that plugins fulfil.

A stage is a class whose constructor takes its options as keywords, each with a default; a frozen
dataclass is the usual form. It raises UsageError for a bad option or model, and InputError for a
sample that it can't use. Stages run in worker processes and keep nothing from page to page.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, Protocol, TypeAlias, runtime_checkable

if TYPE_CHECKING:
    from pathlib import Path

    from ocr_core.document import Block, Document, Polygon
    from ocr_core.inputs import Input, Source
    from ocr_core.model import Model
    from ocr_core.samples import Array, Kind, Region, Sample


@runtime_checkable
class Script(Protocol):
    """What a writing system knows about text. It never sees pixels."""

    @property
    def name(self) -> str: ...

    @property
    def units(self) -> Sequence[str]:
        """The pieces that text is drawn from. " " is the one that separates words."""

    def normalise(self, text: str) -> str:
        """The one spelling of text that looks the same however it was typed."""

    def encode(self, text: str) -> list[str]:
        """Units in drawn order. Raises UnwritableText."""

    def decode(self, units: Sequence[str]) -> str:
        """Well-formed NFC in logical order, from any sequence of units."""

    def may_follow(self, previous: str, unit: str) -> bool:
        """Whether the pair is well formed. A line starts and ends as if beside a " "."""


@runtime_checkable
class Preprocessor(Protocol):
    """Cleans or converts a sample. It may name the kind that it `gives`, if that differs."""

    @property
    def takes(self) -> Kind | tuple[Kind, ...]: ...

    def apply(self, sample: Sample) -> Sample: ...


@runtime_checkable
class Guesser(Protocol):
    """A preprocessor that can't be sure. The guess that reads best is kept."""

    def guesses(self, sample: Sample) -> Iterator[Sample]:
        """What `apply` might have returned, likeliest first."""


@runtime_checkable
class Segmenter(Protocol):
    """One that sets `cuts_first = True` gets the raw sample; its regions are then preprocessed."""

    @property
    def takes(self) -> Kind | tuple[Kind, ...]: ...

    def segment(self, sample: Sample) -> Sequence[Region]:
        """The regions in reading order."""


@runtime_checkable
class Reviser(Protocol):
    """A segmenter that orders its regions again, once reading has told text from dirt."""

    def revise(self, regions: Sequence[Region]) -> Sequence[Region]:
        """Those that hold text, in reading order. One that keeps its sample isn't read again."""


# Nats by which the first text makes the second likelier as what follows it.
Continuity: TypeAlias = Callable[[str, str], float]


class Arrangement(NamedTuple):
    """A page's structure."""

    regions: Sequence[Region]  # in reading order; each one's `block` is a place in `blocks`
    blocks: Sequence[Block]  # in reading order, and still without their lines
    unread: Sequence[Polygon] = ()  # text for which there is no region
    cut_off: Sequence[Polygon] = ()  # lines that are left out, as part of a facing page


class Survey(Protocol):
    """The regions of one page, before their order is known."""

    @property
    def regions(self) -> Sequence[Region]: ...

    def second_looks(self, doubts: Mapping[int, float], turn: int) -> Mapping[int, Region]:
        """Another cut of each region that reads badly, if it has one left at this turn, from 0.

        `doubts` has their confidences as shares of the page's, by their indices.
        """

    def arrange(self, texts: Mapping[int, str], continuity: Continuity | None) -> Arrangement:
        """Of the regions that aren't dirt, given by their index. One that is unread has no text."""


# For each region, the confidence with which it reads and the number of units that it reads as.
Judge: TypeAlias = "Callable[[Sequence[Region]], Sequence[tuple[float, int]]]"


@runtime_checkable
class PartialSurvey(Protocol):
    """A survey that must have some regions read to find the rest, such as sideways text."""

    def completed(self, judge: Judge) -> Survey: ...


@runtime_checkable
class Surveyor(Protocol):
    """A segmenter that works out a page's structure once its regions have been read."""

    def survey(self, sample: Sample) -> Survey: ...


@runtime_checkable
class FeatureExtractor(Protocol):
    @property
    def takes(self) -> Kind | tuple[Kind, ...]: ...

    def extract(self, region: Region) -> Array:
        """frames: (frames, dims). For an image they are evenly spaced from left to right."""


# From frames: (frames, dims) to log scores: (frames, columns). It may merge frames evenly.
Scorer: TypeAlias = "Callable[[Array], Array]"


@runtime_checkable
class EmissionModel(Protocol):
    def scorer(self, model: Model) -> Scorer: ...


class Span(NamedTuple):
    """A unit and the frames from `start` up to `end` that it matched."""

    unit: str
    start: int
    end: int


class Rival(NamedTuple):
    units: tuple[str, ...]
    confidence: float


@dataclass(frozen=True)
class Match:
    """One word as a decoder found it."""

    spans: tuple[Span, ...]
    confidence: float
    rivals: tuple[Rival, ...] = ()  # best first
    aligned: bool = False  # whether the spans are the units' true extents, worth reporting


# From log scores: (frames, columns) to words in drawn order.
Search: TypeAlias = "Callable[[Array], Sequence[Match]]"


@runtime_checkable
class Decoder(Protocol):
    def search(self, model: Model, script: Script) -> Search: ...


@runtime_checkable
class Reader(Protocol):
    """Opens one family of input formats."""

    def accepts(self, head: bytes) -> bool:
        """Whether a file that starts with these bytes is for this reader."""

    def open(self, source: Source) -> Sequence[Sample]:
        """The pages, best decoded only when indexed. Raises InputError with the cause."""


@runtime_checkable
class Writer(Protocol):
    """Writes one output format. One that sets `one_page = True` gets a file for each page."""

    @property
    def suffix(self) -> str: ...

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        """Go through the pages in turn: those of a long book come from disk."""


@runtime_checkable
class PlacedWriter(Protocol):
    """A writer that refers to other files, and so wants to know where its own will be."""

    def write_at(self, document: Document, stream: BinaryIO, original: Input, path: Path) -> None:
        """In place of `write`, when the stream is to become the file at `path`."""
