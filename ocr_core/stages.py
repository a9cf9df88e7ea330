"""The contracts that plugins fulfil.

A stage is a class whose constructor takes its options as keywords, each with a default; a frozen
dataclass is the usual form. It needn't inherit from its protocol. It must have the abstract
members, and gets the others as they stand here if it lacks them.

A stage raises UsageError for a bad option or model, and InputError for a sample that it can't use.
Stages run in worker processes and keep nothing from page to page.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, Protocol, TypeAlias, TypeVar

from ocr_core.document.page import Look
from ocr_core.scripts import FOREIGN

if TYPE_CHECKING:
    from pathlib import Path

    from ocr_core.document import Document
    from ocr_core.document.page import Block, Polygon, Rule
    from ocr_core.hmm.states import WeightedFrames
    from ocr_core.io.sources import Source
    from ocr_core.models.model import Model
    from ocr_core.recognizer import Recognizer
    from ocr_core.samples import Array, Kind, Region, Sample
    from ocr_core.scripts import Script

Guess = TypeVar("Guess")


class Preprocessor(Protocol):
    """Cleans or converts a sample."""

    gives: Kind | None = None  # the kind of sample that comes out, if it differs
    for_glyphs: bool = False  # it changes shapes, so a model must have been trained with it

    @property
    @abstractmethod
    def takes(self) -> Kind | tuple[Kind, ...]: ...

    @abstractmethod
    def apply(self, sample: Sample) -> Sample: ...

    def guesses(self, sample: Sample) -> Iterator[Sample]:
        """What `apply` might have returned, likeliest first. The one that reads best is kept."""
        yield self.apply(sample)


class Segmenter(Protocol):
    """Cuts a sample into regions, and says what they make once they are read."""

    gives: Kind | None = None
    cuts: str = ""  # "lines", "words" or "glyphs", if a model must have been trained on such
    cuts_first: bool = False  # it gets the raw sample, and each region is then preprocessed

    @property
    @abstractmethod
    def takes(self) -> Kind | tuple[Kind, ...]: ...

    @abstractmethod
    def segment(self, sample: Sample) -> Sequence[Region]:
        """The regions in reading order, as far as that can be told without reading them."""

    def arrange(self, guesses: Iterator[Sample], reader: RegionReader) -> Arrangement:
        """The text and its structure. `guesses` are what the preprocessors made of the sample."""
        return reader.in_order(map(self.segment, guesses))


class RegionReader(Protocol):
    """The later stages, as the orchestrator lends them to a segmenter for one page."""

    def read(self, regions: Sequence[Region]) -> list[Reading]:
        """A sample is read only once, whatever place it is given."""

    def best(self, guesses: Iterable[tuple[Sequence[Region], Guess]]) -> Guess:
        """That whose regions read best. Later ones are looked at only while there is doubt."""

    def in_order(self, guesses: Iterable[Sequence[Region]]) -> Arrangement:
        """Those regions of the best guess that read with the recognizer's `min_confidence`."""

    def continuity(self, before: str, after: str) -> float:
        """Nats by which the first text makes the second likelier as what follows it."""


class Reading(NamedTuple):
    """A region, and its words as a recognizer found them."""

    region: Region
    matches: Sequence[Match]
    frames: int  # that the matches' spans count in
    recognizer: Recognizer
    script: Script


class Arrangement(NamedTuple):
    """What a segmenter makes of a page."""

    readings: Sequence[Reading]  # the text, in reading order
    tried: Sequence[Reading]  # of all regions, text or not
    # In reading order and without their lines; a region's `block` is a place among them.
    blocks: Sequence[Block] = ()
    unread: Sequence[Polygon] = ()  # lines that are surely text, and are not among the readings
    omitted: Mapping[str, Sequence[Polygon]] = {}  # words, by their kind, as in "illegible {words}"
    warnings: Sequence[str] = ()
    rules: Sequence[Rule] = ()


class FeatureExtractor(Protocol):
    from_model: Sequence[str] = ()  # options that take the model's values, unless they are chosen

    @property
    @abstractmethod
    def takes(self) -> Kind | tuple[Kind, ...]: ...

    @abstractmethod
    def extract(self, region: Region) -> Array:
        """frames: (frames, dims). For an image they are evenly spaced from left to right."""


# From frames: (frames, dims) to log scores: (frames, columns). It may merge frames evenly.
Scorer: TypeAlias = "Callable[[Array], Array]"


class ScorerTraits(Protocol):
    """What a scorer may say of itself."""

    thread_safe: bool = False  # it may score several regions at once
    thorough: Scorer | None = None  # takes its place on a poor copy, or among other recognizers


# From each column's frames, and the projection that the recipe found for Gaussians, to the arrays
# that `scorer` finds in the model. A projection is (dims + 1, kept dims); its last row is added.
Fit: TypeAlias = "Callable[[Sequence[WeightedFrames], Array], Mapping[str, Array]]"


class EmissionModel(Protocol):
    fit: Fit | None = None  # with it, the recipes of HMMs can train this model

    @abstractmethod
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
    # What a segmenter may add
    look: Look = Look()  # noqa: RUF009 (it is a tuple)
    fraction: tuple[int, int, int] | None = None  # as a Word's, but in spans
    # What its spans tell, and every later step asks
    units: tuple[str, ...] = field(init=False, repr=False, compare=False)
    is_foreign: bool = field(
        init=False, repr=False, compare=False
    )  # the model can't read its script

    def __post_init__(self) -> None:
        units = tuple([span.unit for span in self.spans])
        vars(self).update(units=units, is_foreign=FOREIGN in units)


# From log scores: (frames, columns) to words in drawn order.
Search: TypeAlias = "Callable[[Array], Sequence[Match]]"


class Decoder(Protocol):
    @abstractmethod
    def search(self, model: Model, script: Script) -> Search: ...


class LineWord(NamedTuple):
    """A word as a line reader gives it."""

    text: str  # in logical order
    confidence: float = 1.0
    extent: tuple[float, float] | None = None  # its start and end, as shares of the line's length


class LineReader(Protocol):
    """Another engine, in place of features, emissions and decoder. It needs no model."""

    takes: Kind | tuple[Kind, ...] = "image"

    @abstractmethod
    def read(self, region: Region) -> Sequence[LineWord]: ...

    def read_all(self, regions: Sequence[Region]) -> Sequence[Sequence[LineWord]]:
        """For an engine that is quicker on many at once."""
        return [self.read(region) for region in regions]


class Reader(Protocol):
    """Opens one family of input formats."""

    @abstractmethod
    def accepts(self, head: bytes) -> bool:
        """Whether a file that starts with these bytes is for this reader."""

    @abstractmethod
    def open(self, source: Source) -> Sequence[Sample]:
        """The pages, best decoded only when indexed. Raises InputError with the cause."""


class Original(Protocol):
    """The input that a document was read from. It is an `Input`."""

    source: Source

    def page(self, number: int) -> Sample: ...

    def locate(self, number: int) -> tuple[Original, int]: ...


class Writer(Protocol):
    """Writes one output format."""

    one_page: bool = False  # each page gets a file of its own
    separator: bytes | None = None  # between inputs that share standard output, if they can

    @property
    @abstractmethod
    def suffix(self) -> str: ...

    @abstractmethod
    def write(self, document: Document, stream: BinaryIO, original: Original) -> None:
        """Go through the pages in turn: those of a long book come from disk."""

    def write_at(
        self, document: Document, stream: BinaryIO, original: Original, path: Path
    ) -> None:
        """When the stream is to become the file at `path`, so that others can go beside it."""
        self.write(document, stream, original)
