"""Fills a column from the top, round whatever stands in it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from horof_page.kinds import Kind
from horof_page.training.synthesis.faces import Word
from horof_page.training.synthesis.sheet import Place, Rect, Sheet, Type

NARROWEST = 3.0  # ems of room that a line needs beside an obstacle


@dataclass
class Column:
    sheet: Sheet
    left: float
    y: float
    right: float
    bottom: float
    story: int
    obstacles: list[tuple[Rect, bool]] = field(default_factory=list)  # each with whether it is oval

    def __post_init__(self) -> None:
        self.number = self.sheet.number()

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def room(self) -> float:
        return self.bottom - self.y

    def place(self, kind: Kind) -> Place:
        return self.sheet.place(kind, self.story, self.number)

    def part(self, start: float, end: float) -> "Column":
        """A column of its own, between these shares of this one's width."""
        left, right = (self.left + share * self.width for share in (start, end))
        return replace(self, left=left, right=right)

    def next_line(self, type_: Type, place: Place) -> tuple[float, Place]:
        """Move down a line; give its baseline, and its place in the block."""
        self.y += type_.pitch
        baseline = self.y - type_.pitch / 2 + 0.3 * type_.size
        return baseline, place._replace(line=self.sheet.number())

    def paragraph(
        self,
        words: Sequence[Word],
        type_: Type,
        place: Place,
        *,
        indent: float = 0.0,
        hang: float = 0.0,
        mark: Sequence[Word] = (),
        mark_at: float = 0.0,
    ) -> Sequence[Word]:
        """Set as many lines as fit, with a list's `mark` before the first; give what is left."""
        while words and self.room >= type_.pitch:
            left, right = self._free(type_.pitch)
            baseline, line = self.next_line(type_, place)
            if right - left < min(NARROWEST, self.width - 1e-6):
                place = place._replace(block=self.sheet.number())
                continue
            start = left + indent
            if mark:
                end = self.sheet.set(mark, left + mark_at, baseline, type_, line)
                start = max(start, end + type_.space * type_.size)
            words = self._line(words, start, right, baseline, type_, line)
            indent, mark = hang, ()
        return words

    def _line(
        self,
        words: Sequence[Word],
        left: float,
        right: float,
        baseline: float,
        type_: Type,
        place: Place,
    ) -> Sequence[Word]:
        scale, space = type_.em * type_.stretch, type_.space * type_.size
        taken, length = 0, -space
        while taken < len(words) and length + space + words[taken].width * scale <= right - left:
            length += space + words[taken].width * scale
            taken += 1
        if not taken:  # too long a word gives way to the shortest one
            shortest = min(words, key=lambda word: word.width)
            if shortest.width * scale <= right - left:
                self.sheet.set([shortest], left, baseline, type_, place)
            return words[1:]
        slack = right - left - length
        justified = type_.align is None and 1 < taken < len(words)
        extra = slack / (taken - 1) if justified else 0.0
        left += slack * (type_.align or 0)
        self.sheet.set(words[:taken], left, baseline, type_, place, extra)
        return words[taken:]

    def _free(self, height: float) -> tuple[float, float]:
        """The widest stretch of the next line that no obstacle covers."""
        left, right = self.left, self.right
        for box, oval in self.obstacles:
            if box.top < self.y + height and self.y < box.bottom:
                middle, half = (box.left + box.right) / 2, box.width / 2
                if oval:
                    off = abs(self.y + height / 2 - (box.top + box.bottom) / 2) - height / 2
                    half *= max(0.0, 1 - (2 * max(off, 0) / box.height) ** 2) ** 0.5
                if middle - half < right and left < middle + half:
                    if middle - half - left > right - middle - half:
                        right = middle - half
                    else:
                        left = middle + half
        return left, right
