"""A page as it is composed: what lies where, and what belongs together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count, groupby
from random import Random
from typing import Literal, NamedTuple

import numpy as np

from horof_page.kinds import Kind
from horof_page.training.synthesis.faces import Face, Word
from ocr_core import Array

# Ems. A line is found in pieces where its words are further apart: any such gap may be a gutter,
# and only the graph network sees enough to tell.
WIDEST_SPACE = 0.72
DARK = 140  # text is light on a panel darker than this
LEAST_SPREAD = 0.8  # of a face's usual spread; a dash alone says nothing of its line's size
USUAL_SPREAD = 0.21  # ems; faces are scaled to it, so that sizes compare between them


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def grown(self, by: float) -> "Rect":
        return Rect(self.left - by, self.top - by, self.right + by, self.bottom + by)


@dataclass(frozen=True)
class Type:
    face: Face
    size: float = 1.0
    leading: float = 1.4  # times the size
    space: float = 0.3  # times the size
    stretch: float = 1.0  # under 1 is condensed
    align: float | None = None  # 0 is left, 0.5 centred, 1 right; None is justified

    @property
    def em(self) -> float:
        return self.size * USUAL_SPREAD / self.face.usual[0]

    @property
    def pitch(self) -> float:
        return self.size * self.leading

    def length(self, words: Sequence[Word]) -> float:
        inked = sum(word.width for word in words) * self.em * self.stretch
        return inked + (len(words) - 1) * self.space * self.size


class Place(NamedTuple):
    """Each number is shared by all that belongs to that story, column, block or line."""

    story: int
    column: int
    block: int
    line: int
    kind: Kind


@dataclass
class Run:
    """Words that the line network should find as one piece."""

    type: Type
    place: Place
    baseline: float
    words: list[tuple[Word, float]]  # each with its left edge
    right: float

    @property
    def left(self) -> float:
        return self.words[0][1]

    @property
    def box(self) -> Rect:
        size = self.type.size
        return Rect(self.left, self.baseline - 0.9 * size, self.right, self.baseline + 0.3 * size)


def measures(runs: Sequence[Run]) -> Array:
    """(runs, 6): left, right, centre, spread, baseline, and weight (ink over length and spread).

    The runs of one line share its centre and spread, as a recognizer would see them in one strip.
    """
    rows = []
    for (_, type_, baseline), group in groupby(
        runs, lambda run: (run.place.line, run.type, run.baseline)
    ):
        line = list(group)
        words = [word for run in line for word, _ in run.words]
        mass = sum(word.mass for word in words)
        centre = sum(word.mass * word.centre for word in words) / mass
        variance = sum(w.mass * (w.spread**2 + (w.centre - centre) ** 2) for w in words) / mass
        usual_spread, usual_ink = type_.face.usual
        spread = max(variance**0.5, LEAST_SPREAD * usual_spread) * type_.em
        shared = baseline + centre * type_.em, spread, baseline, usual_ink / usual_spread
        rows += [(run.left, run.right, *shared) for run in line]
    return np.array(rows)


class Rule(NamedTuple):
    box: Rect  # of no height, or of no width
    thickness: float
    dashes: float = 0.0  # their pitch
    leads: bool = False  # dots that lead the eye or mark a blank, and part nothing


class Figure(NamedTuple):
    box: Rect
    kind: Literal["photo", "cut-out", "drawing", "logo", "stamp", "signature", "sideways"]
    place: Place | None = None  # if it counts as a picture


class Panel(NamedTuple):
    box: Rect
    grey: int
    round: bool = False


@dataclass
class Sheet:
    width: float
    height: float
    random: Random
    body: Type
    bold: Face
    display: Face
    dots: float = 0.0  # the pitch of those in blanks to fill in; 0 for a line
    handwritten: bool = False
    gutter: float | None = None  # the x of a book's fold
    view: Rect | None = None  # what the picture shows of it, if not all
    runs: list[Run] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    _numbers: "count[int]" = field(default_factory=count)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def between(self, low: float, high: float) -> float:
        """Log-uniform."""
        return low * (high / low) ** self.random.random()

    def number(self) -> int:
        return next(self._numbers)

    def place(self, kind: Kind, story: int | None = None, column: int | None = None) -> Place:
        """The first line of a new block, and of a new story or column unless one is given."""
        own = self.number()
        return Place(
            own if story is None else story, own if column is None else column, own, own, kind
        )

    def heavy(self, size: float = 1.0, align: float | None = 0.0) -> Type:
        face = self.display if size > 1.3 else self.bold
        leading = self.random.uniform(0.9, 1.4) if size > 1.3 else self.body.leading
        return replace(self.body, face=face, size=size, align=align, leading=leading)

    def set(
        self,
        words: Sequence[Word],
        left: float,
        baseline: float,
        type_: Type,
        place: Place,
        extra: float = 0.0,
    ) -> float:
        """Set words on a line, `extra` further apart than usual; give where they end."""
        scale, space = type_.em * type_.stretch, type_.space * type_.size + extra
        run = self.runs[-1] if self.runs else None
        if run and (run.place, run.type, run.baseline) != (place, type_, baseline):
            run = None
        for word in words:
            if not word.text:
                self.blank(left, left + word.width * scale, baseline, self.dots)
                left += word.width * scale + space
                continue
            if run is None or not 0 <= left - run.right < WIDEST_SPACE * type_.size:
                self.runs.append(run := Run(type_, place, baseline, [], left))
            run.words.append((word, left))
            run.right = left + word.width * scale
            left = run.right + space
        return left - space

    def rule(self, left: float, top: float, right: float, bottom: float, pen: float = 0.0) -> None:
        self.rules.append(Rule(Rect(left, top, right, bottom), pen or self.between(0.03, 0.16)))

    def frame(self, box: Rect) -> None:
        pen = self.between(0.04, 0.25)
        dashes = self.between(0.3, 0.8) * self.chance(0.2)
        for y in box.top, box.bottom:
            self.rules.append(Rule(box._replace(top=y, bottom=y), pen, dashes))
        for x in box.left, box.right:
            self.rules.append(Rule(box._replace(left=x, right=x), pen, dashes))

    def blank(self, left: float, right: float, baseline: float, dashes: float) -> None:
        """A line to write on, or dots that lead the eye."""
        if right - left > max(5 * dashes, 1.4):
            box = Rect(left, baseline, right, baseline)
            self.rules.append(
                Rule(
                    box,
                    self.between(0.07, 0.2) if dashes else self.between(0.03, 0.1),
                    dashes,
                    leads=bool(dashes),
                )
            )
