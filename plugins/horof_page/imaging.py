"""Small image operations that the page stages share."""

from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

import cv2
import numpy as np

from ocr_core import Array, Picture

__all__ = ["joined", "runs"]


def shrunk(image: Array, factor: int) -> Array:
    """Each pixel is the mean of factor × factor. A remainder at the edges is dropped."""
    height, width = (max(1, side // factor) for side in image.shape)
    if factor == 1:
        return image
    whole = image[: height * factor, : width * factor]
    if factor > 2 and factor % 2 == 0:  # halving has a much faster path
        return shrunk(shrunk(whole, 2), factor // 2)
    return cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)


class Pyramid:
    """An image, and by its factor each halving of it that is asked for."""

    def __init__(self, image: Array) -> None:
        self.shape, self._levels = image.shape, {1: image}

    def __getitem__(self, factor: int) -> Array:
        if factor not in self._levels:
            self._levels[factor] = shrunk(self[factor // 2], 2)
        return self._levels[factor]


_pyramids: WeakKeyDictionary[Picture, Pyramid] = WeakKeyDictionary()


def pyramid_of(picture: Picture) -> Pyramid:
    """The same one for every stage that looks at the picture."""
    return _pyramids.setdefault(picture, Pyramid(picture.pixels))


def rim_of(image: Array) -> int:
    """The grey level that is taken to lie beyond its edges."""
    return int(np.median(np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]])))


def box(width: float, height: float) -> Array:
    """A structuring element. Odd sides keep an opening or closing in place."""
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def runs(flags: Array) -> Array:
    """(runs, 2): where each stretch of true values starts, and where it has ended."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def joined(stretches: Array, gap: float) -> Array:
    """The runs, with those less than `gap` apart as one."""
    if not len(stretches):
        return stretches
    apart = stretches[1:, 0] - stretches[:-1, 1] >= gap
    return np.column_stack(
        [stretches[np.append(True, apart), 0], stretches[np.append(apart, True), 1]]
    )


def chains(items: Iterable[int], links: Iterable[Sequence[int]]) -> list[list[int]]:
    """Items strung together by (before, after) links. Earlier links win, and none may loop."""
    after: dict[int, int] = {}
    followers = set()
    other_end: dict[int, int] = {}  # of each chain, from its first item and from its last
    for first, second in links:
        start, end = other_end.get(first, first), other_end.get(second, second)
        if first not in after and second not in followers and start != second:
            after[first] = second
            followers.add(second)
            other_end[start], other_end[end] = end, start
    found = [[item] for item in items if item not in followers]
    for chain in found:
        while chain[-1] in after:
            chain.append(after[chain[-1]])
    return found


def weighted_median(values: Array, weights: Array, share: float = 0.5) -> float:
    """Or another quantile, with that `share` of the weight below it."""
    order = np.argsort(values)
    totals = weights[order].cumsum()
    return float(values[order][np.searchsorted(totals, totals[-1] * share)])


def centred(pixels: Array) -> Array:
    """As the line network takes them: float32, from 0 for white to 2 for black."""
    return np.multiply(~pixels, np.float32(2 / 255))
