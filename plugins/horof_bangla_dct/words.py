"""Cuts a page's lines into words and marks, for recognizers of whole words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar

import numpy as np

from horof_page.imaging import joined, runs
from horof_page.ink import Components, ink_mask
from horof_page.segmenters import Layout
from ocr_core import Arrangement, Array, Box, Kind, Picture, Region, RegionReader
from ocr_core.kit.results import outline_of

# In spreads
BODY = 1.6  # above and below a line's centre
SMALL, THIN = 2.0, 0.85  # the height of a comma or a quote, and the width of a danda, at most
WIDEST_MARK, CLEAR = 2.1, 0.45  # a question mark is one only so far from its word
TALL, WIDEST_BRACKET = 3.6, 1.7

KERN = 0.7  # of its width, that a piece may reach under the next

Span = tuple[int, int]


@dataclass(frozen=True)
class Words:
    takes: ClassVar[Kind] = "image"
    cuts: ClassVar[str] = "words"

    gap: float = 0.75  # spreads of white that part two words
    marks: bool = False  # whether punctuation that clings to a word is a region of its own

    def segment(self, sample: Picture) -> list[Region]:
        return [word for line in Layout().segment(sample) for word in self.of_line(line)]

    def arrange(self, guesses: Iterator[Picture], reader: RegionReader) -> Arrangement:
        found = reader.in_order(map(self.segment, guesses))
        unknown = [outline_of([each.region]) for each in found.tried if not each.matches]
        return found._replace(unread=(), omitted={"{words} that the model doesn't know": unknown})

    def of_line(self, line: Region) -> Iterator[Region]:
        centre, spread = line.spread or (0, 0)
        parts = Components(ink_mask(line.picture.pixels))
        middles = parts.top + parts.height / 2
        ink = parts.mask((abs(middles - centre) < 2.7 * spread) & (parts.area > 0.05 * spread**2))
        body = ink[max(0, round(centre - BODY * spread)) : round(centre + BODY * spread)]
        for word in joined(runs(body.sum(axis=0) > 0), self.gap * spread):
            spans = _apart(ink, word, spread) if self.marks else [word]
            for index, span in enumerate(spans):
                yield replace(_cut(line, ink, span), continues=index > 0)


def _apart(ink: Array, word: Span, spread: float) -> list[Span]:
    """A Bangla word hangs together by its headline, so a slight piece at either end is a mark."""
    pieces = _pieces(ink[:, word[0] : word[1]])

    def is_small(piece: Box) -> bool:
        return piece.height < SMALL * spread and piece.width < WIDEST_MARK * spread

    def opens(piece: Box) -> bool:
        is_bracket = piece.height > TALL * spread and piece.width < WIDEST_BRACKET * spread
        return is_small(piece) or is_bracket

    def closes(before: Box, piece: Box) -> bool:
        is_clear = piece.left - before.right > CLEAR * spread
        return opens(piece) or piece.width < (WIDEST_MARK if is_clear else THIN) * spread

    first, last = 0, len(pieces) - 1
    while first < last and closes(pieces[last - 1], pieces[last]):
        last -= 1
    while first < last and opens(pieces[first]):
        first += 1
    apart = [*pieces[:first], _around(pieces[first : last + 1]), *pieces[last + 1 :]]
    # Where two overlap, the shared columns go to the later one.
    ends = [*(min(a.right, b.left) for a, b in pairwise(apart)), apart[-1].right]
    return [(word[0] + box.left, word[0] + end) for box, end in zip(apart, ends, strict=True)]


def _pieces(ink: Array) -> list[Box]:
    """Components, with those above and below them. A comma may reach under the headline."""
    parts = Components(ink)
    right, bottom = parts.left + parts.width, parts.top + parts.height
    corners = np.column_stack([parts.left, parts.top, right, bottom])[1:]
    pieces: list[Box] = []
    for box in (Box(*each) for each in sorted(corners.tolist())):
        shared = pieces[-1].right - box.left if pieces else 0
        if shared > 0 and shared > KERN * min(box.width, pieces[-1].width):
            box = _around([pieces.pop(), box])
        pieces.append(box)
    return pieces


def _around(boxes: list[Box]) -> Box:
    return Box.around(corner for box in boxes for corner in box.corners)


def _cut(line: Region, ink: Array, span: Span) -> Region:
    """A word is measured by itself, as in an image of its own; a mark is known by its place."""
    pixels, (start, end), spread = line.picture.pixels, span, (line.spread or (0, 0))[1]
    rows = np.nonzero(ink[:, start:end])[0] + 0.5
    top, bottom = line.edges_at(np.array(span) / pixels.shape[1])
    paper = int(np.percentile(pixels[:, ::4], 80))
    word = Picture(np.pad(pixels[:, start:end], ((0, 0), (4, 4)), constant_values=paper))
    own = (float(rows.mean()), float(rows.std())) if rows.std() > spread / 2 else line.spread
    return replace(line, sample=word, top=top, bottom=bottom, spread=own, gaps=None)
