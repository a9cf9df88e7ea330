"""Cuts a page's lines into words, for recognizers of whole words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from horof_page.imaging import joined, runs
from horof_page.ink import Components, ink_mask
from horof_page.segmenters import Ridges
from ocr_core import Kind, Picture, Region


@dataclass(frozen=True)
class Words:
    takes: ClassVar[Kind] = "image"
    cuts: ClassVar[str] = "words"

    gap: float = 0.75  # spreads of white that part two words

    def segment(self, sample: Picture) -> list[Region]:
        return [word for line in Ridges().segment(sample) for word in self._words(line)]

    def _words(self, line: Region) -> Iterator[Region]:
        pixels = line.picture.pixels
        centre, spread = line.spread or (0, 0)
        parts = Components(ink_mask(pixels))
        middles = parts.top + parts.height / 2
        ink = parts.mask((abs(middles - centre) < 2.7 * spread) & (parts.area > 0.05 * spread**2))
        body = ink[max(0, round(centre - 1.6 * spread)) : round(centre + 1.6 * spread)]
        for start, end in joined(runs(body.sum(axis=0) > 0), self.gap * spread):
            rows = np.nonzero(ink[:, start:end])[0] + 0.5
            top, bottom = line.edges_at(np.array([start, end]) / pixels.shape[1])
            word = np.pad(
                pixels[:, start:end],
                ((0, 0), (4, 4)),
                constant_values=int(np.percentile(pixels, 80)),
            )
            own = float(rows.mean()), max(float(rows.std()), spread / 2)
            yield replace(
                line,
                sample=Picture(word),
                top=top,
                bottom=bottom,
                spread=own,
                gaps=None,
                origin=None,
            )
