"""The back of the leaf. Its lines look like pale text, but read better in a mirror."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from horof_page.read.evidence import contrast_of
from ocr_core import Legibility, Picture, Reading, Region

PALE = 128  # grey levels between paper and ink
DOUBTFUL = 0.75
LEAST_GAIN = 2.0  # units that read well; a mirror must also double them


def from_behind(
    readings: Sequence[Reading], read: Callable[[Sequence[Region]], list[Reading]]
) -> set[int]:
    """The indices of those that show through."""
    suspects = {
        index: contrast
        for index, reading in enumerate(readings)
        if _is_weak(reading) and (contrast := contrast_of(reading.region)) < PALE
    }
    found: set[int] = set()
    for mirror in _across, _upside_down:  # a page with nothing else may lie either way up
        left = sorted(suspects.keys() - found)
        for index, back in zip(left, read([mirror(readings[i].region) for i in left]), strict=True):
            if _well_read(back) > 2 * _well_read(readings[index]) + LEAST_GAIN:
                found.add(index)
    # A scrap reads alike either way, but it is as pale as the lines that it belongs to.
    darkest = max((suspects[index] for index in found), default=0)
    return {index for index, contrast in suspects.items() if contrast <= darkest}


def _is_weak(reading: Reading) -> bool:
    confidence, units = Legibility.of_own([reading])
    return confidence < DOUBTFUL or units < LEAST_GAIN


def _well_read(reading: Reading) -> float:
    confidence, units = Legibility.of_own([reading])
    return units * confidence**2


def _across(region: Region) -> Region:
    return replace(region, sample=Picture(region.picture.pixels[:, ::-1].copy()))


def _upside_down(region: Region) -> Region:
    return replace(region, sample=Picture(region.picture.pixels[::-1].copy()), spread=None)
