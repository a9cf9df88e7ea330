"""Where the words of regions lie in the input."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, pairwise
from typing import NamedTuple

import numpy as np

from ocr_core.document.page import Polygon
from ocr_core.samples import Array, Picture, Region
from ocr_core.stages import Reading

LETTER_FRAMES = 6  # a unit is matched within about this many frames of its ink


class Placed(NamedTuple):
    reading: Reading
    polygons: list[Polygon]  # of its words
    baseline: Polygon


def placed(readings: Sequence[Reading], size: tuple[int, int]) -> Iterator[Placed]:
    """Those of one page, all at once: it has too many for numpy calls on each."""
    if not readings:
        return
    regions, edges = [r.region for r in readings], list(map(_word_edges, readings))
    knots = list(map(_knots, regions, edges))
    top, bottom = _edges_at(regions, knots)
    depths = np.repeat([region.baseline for region in regions], list(map(len, knots)))
    points = _points(top + depths[:, None] * (bottom - top), regions[0], size)
    outlines = _outlines(regions, edges, size)
    for reading, own in zip(readings, knots, strict=True):
        words = list(islice(outlines, len(reading.matches)))
        yield Placed(reading, words, tuple(islice(points, len(own))))


def polygons(region: Region, extents: Array, size: tuple[int, int]) -> list[Polygon]:
    """`extents`: (stretches, 2) as shares of the region's length"""
    return list(_outlines([region], [extents.ravel().tolist()], size))


def word_extents(reading: Reading) -> Array:
    """(words, 2) as shares of the region's length. Words end at the gaps in the ink."""
    return np.reshape(_word_edges(reading), (-1, 2))


def _word_edges(reading: Reading) -> list[float]:
    region, matches, frames, *_ = reading
    gaps = [] if region.gaps is None else sorted(region.gaps.tolist())
    # A faint word lies within a gap, which must not swallow it.
    first, last = (matches[0].spans[0].start + 1) / frames, matches[-1].spans[-1].start / frames
    edges = [next((min(end, first) for start, end in gaps if start <= 0), 0.0)]
    starts, ends = [start for start, _ in gaps], [end for _, end in gaps]
    for before, after in pairwise(matches):
        low, high = before.spans[-1].start / frames, (after.spans[0].start + 1) / frames
        between = gaps[bisect_right(ends, low) : bisect_left(starts, high)]
        edges += _space_between(low, (before.spans[-1].end + 0.5) / frames, high, between, frames)
    edges.append(next((max(start, last) for start, end in gaps if end >= 1), 1.0))
    return list(accumulate(edges, max))


def _space_between(
    low: float, space: float, high: float, gaps: list[list[float]], frames: int
) -> list[float]:
    """The wide gap nearest to where the space was matched; with it, any others in a long blank."""
    if len(gaps) < 2:
        return [max(gaps[0][0], low), min(gaps[0][1], high)] if gaps else [space, space]
    between = [(max(start, low), min(end, high)) for start, end in gaps]
    start, end = max(
        between, key=lambda gap: gap[1] - gap[0] - 2 * max(gap[0] - space, space - gap[1], 0)
    )
    clear = LETTER_FRAMES / frames
    wide = [
        (s, e)
        for s, e in between
        if e - s > 0.6 * (end - start) and e > low + clear and s < high - clear
    ]
    return [min([start, *(s for s, _ in wide)]), max([end, *(e for _, e in wide)])]


def _knots(region: Region, edges: Sequence[float]) -> list[float]:
    """Of its baseline, from the first word's start to the last one's end."""
    steps = max(1, min(len(edges), len(region.top)) // 2)
    return [edges[0] + (edges[-1] - edges[0]) * step / steps for step in range(steps + 1)]


def _outlines(
    regions: Sequence[Region], edges: Sequence[Sequence[float]], size: tuple[int, int]
) -> Iterator[Polygon]:
    """Of the stretches of each region, which start and end in turn at its `edges`."""
    top, bottom = (edge.reshape(-1, 2, 2) for edge in _edges_at(regions, edges))
    corners = _points(np.concatenate([top, bottom[:, ::-1]], axis=1), regions[0], size)
    return zip(corners, corners, corners, corners, strict=True)


def _edges_at(regions: Sequence[Region], shares: Sequence[Sequence[float]]) -> Array:
    """As Region.edges_at gives them for each, end to end: (2, points, 2)."""
    sizes, counts = np.array([len(region.top) for region in regions]), list(map(len, shares))
    along = np.clip(list(chain.from_iterable(shares)), 0, 1)
    places = (sizes.cumsum() - sizes).repeat(counts) + along * (sizes - 1).repeat(counts)
    edges = np.concatenate([r.top for r in regions]), np.concatenate([r.bottom for r in regions])
    known = np.arange(sizes.sum())
    found = [[np.interp(places, known, axis) for axis in edge.T] for edge in edges]
    return np.swapaxes(found, 1, 2)


def _points(points: Array, region: Region, size: tuple[int, int]) -> Iterator[tuple[int, int]]:
    """In whole px. A pen may leave the page."""
    inside = points.clip(0, size) if isinstance(region.sample, Picture) else points
    return zip(*inside.round().astype(int).reshape(-1, 2).T.tolist(), strict=True)
