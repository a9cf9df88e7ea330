"""Lays several readings of one line side by side, and cuts them where all have a space."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ocr_core.reading.placing import word_extents
from ocr_core.samples import Picture, Region
from ocr_core.stages import Reading, Span

SLACK = 0.3  # heights of a line, by which two readings may differ on where a word ends


class Stretch(NamedTuple):
    start: float  # as a share of the line's length
    end: float
    readings: list[Reading]  # of the whole line, each with only the words that lie here


def stretches(readings: Sequence[Reading]) -> list[Stretch]:
    """The first reading's spaces are the places that may be cut."""
    region = readings[0].region
    extents = [word_extents(each) if each.matches else np.empty((0, 2)) for each in readings]
    words, slack = np.concatenate(extents), SLACK / max(region.slenderness, 1)
    spaces = (extents[0][:-1, 1] + extents[0][1:, 0]) / 2
    crossed = (words[:, :1] + slack < spaces) & (spaces < words[:, 1:] - slack)
    cuts = np.unique(spaces[~crossed.any(axis=0)]).tolist() if _can_cut(region) else []
    places = [np.searchsorted(cuts, own.mean(axis=1)).tolist() for own in extents]

    def words_at(index: int, reading: Reading, own: list[int]) -> Reading:
        here = [match for match, at in zip(reading.matches, own, strict=True) if at == index]
        return reading._replace(matches=here)

    return [
        Stretch(start, end, [words_at(index, *each) for each in zip(readings, places, strict=True)])
        for index, (start, end) in enumerate(pairwise([0.0, *cuts, 1.0]))
    ]


def _can_cut(region: Region) -> bool:
    return isinstance(region.sample, Picture)


def cut_out(reading: Reading, start: float, end: float) -> Reading:
    """A reading whose words lie between those shares of its line, with only that part."""
    region, frames = reading.region, reading.frames
    first = min(int(start * frames), frames - 1)
    last = max(round(end * frames), first + 1)
    start, end = first / frames, last / frames

    def moved(span: Span) -> Span:
        begin = min(max(span.start, first), last - 1)
        return Span(span.unit, begin - first, min(max(span.end, begin + 1), last) - first)

    left, right = (round(share * region.picture.size[0]) for share in (start, end))
    shift = np.array([[1, 0, left], [0, 1, 0], [0, 0, 1]], float)
    sample = region.picture.redrawn(region.picture.pixels[:, left : max(right, left + 1)], shift)
    top, bottom = region.edges_at(np.linspace(start, end, len(region.top)))
    if (gaps := region.gaps) is not None:
        gaps = ((gaps[(gaps[:, 1] > start) & (gaps[:, 0] < end)] - start) / (end - start)).clip(
            0, 1
        )
    return reading._replace(
        region=replace(region, sample=sample, top=top, bottom=bottom, gaps=gaps),
        matches=[replace(m, spans=tuple(map(moved, m.spans))) for m in reading.matches],
        frames=last - first,
    )
