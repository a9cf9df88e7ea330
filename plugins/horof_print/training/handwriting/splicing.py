"""Cuts real words into their letters, from which any other word can be spliced."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from random import Random

import cv2
import numpy as np

from horof_hmm.search.forced import align
from horof_print.training.handwriting.scraps import HEIGHT, INK, SPREAD, Scrap, trimmed
from horof_print.training.real_lines import columns_by_unit
from ocr_core import Array, Pipeline, Script

Letter = tuple[str, ...]  # units that can't be parted by an upright cut

LEAST_SCORE = -2.5  # nats; a unit that is seen less clearly may not be where it was aligned
OFF_CENTRE = 2.0  # px of ink that a cut may cross, to be midway between two letters
WIDTHS = (0.5 * SPREAD, 9 * SPREAD)  # of a letter
PAIRS = 0.5  # how often two letters are taken in one piece, if any word had them so
PEN_PX = 2.8


class LetterCase:
    """Cuttings by their units. `apart` are the signs that stand beside their letter."""

    def __init__(self, script: Script, apart: Collection[str]) -> None:
        self._script, self._apart = script, apart
        self._cuttings: dict[Letter, list[Array]] = defaultdict(list)
        self.isolated: dict[Letter, list[Array]] = defaultdict(list)  # each cropped to its ink

    def __len__(self) -> int:
        return sum(map(len, self._cuttings.values()))

    def letters(self, units: Sequence[str]) -> list[Letter]:
        follows, apart = self._script.may_follow, self._apart
        cuts = [
            index
            for index, (before, unit) in enumerate(pairwise(units), 1)
            if (before in apart or follows(before, " ")) and (unit in apart or follows(" ", unit))
        ]
        return [tuple(units[start:end]) for start, end in pairwise([0, *cuts, len(units)])]

    def cut_up(self, scrap: Scrap, aligner: Pipeline) -> None:
        letters, column = self.letters(scrap.units), columns_by_unit(aligner.model.states)
        scores = aligner.score(aligner.front.features.extract(scrap.region))
        columns = [column[unit] for unit in scrap.units]
        if (path := align(scores, columns)) is None:
            return
        frames = [np.flatnonzero(path == index) for index in range(len(columns))]
        clear = [scores[own, c].max() > LEAST_SCORE for own, c in zip(frames, columns, strict=True)]
        x = [(own.mean() + 0.5) * scrap.ink.shape[1] / len(scores) for own in frames]
        starts = np.cumsum([0, *map(len, letters)]).tolist()
        strokes = (scrap.ink > INK).sum(axis=0)
        cuts = [0, *(_cut(strokes, x[i - 1], x[i]) for i in starts[1:-1]), len(strokes)]
        for count in 1, 2:
            for first in range(len(letters) - count + 1):
                start, end, left, right = (
                    starts[first],
                    starts[first + count],
                    *cuts[first::count][:2],
                )
                units = tuple(scrap.units[start:end])
                fits = WIDTHS[0] * count < right - left < WIDTHS[1] * count
                if fits and " " not in units and all(clear[max(0, start - 1) : end + 1]):
                    self._cuttings[units].append(trimmed(scrap.ink[:, left:right]))

    def spelled(
        self, units: Sequence[str], random: Random
    ) -> Iterator[tuple[Letter, Array | None]]:
        """A word's letters or pairs of them, each with a cutting if there is one."""
        letters = self.letters(units)
        while letters:
            letter = letters.pop(0)
            if letters and letter + letters[0] in self._cuttings and random.random() < PAIRS:
                letter += letters.pop(0)
            found = self._cuttings.get(letter)
            yield letter, random.choice(found) if found else None


def _cut(strokes: Array, left: float, right: float) -> int:
    """The column with the least ink, near the middle."""
    columns = np.arange(int(left), min(int(right) + 1, len(strokes)))
    offsets = (2 * columns - left - right) / max(right - left, 1)
    return int(columns[(strokes[columns] + 3 * OFF_CENTRE * offsets**2).argmin()])


def cropped_letter(pixels: Array) -> Array | None:
    """The ink of a lone letter, light or dark, at a size to keep and with a line's pen."""
    ink = cv2.threshold(pixels, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[1]
    ink = ~ink if ink.mean() > 127 else ink
    left, top, width, height = cv2.boundingRect(ink)
    if min(width, height) < 8:
        return None
    zoom, ink = 4 * SPREAD / height, np.pad(ink[top : top + height, left : left + width], 4)
    edge = np.count_nonzero(ink > cv2.erode(ink, np.ones((3, 3), np.uint8)))
    lacking = round(PEN_PX / zoom - 2.4 * np.count_nonzero(ink) / edge)
    if lacking > 0:
        ink = cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (lacking + 1,) * 2))
    return cv2.resize(ink, None, None, zoom, zoom, cv2.INTER_AREA)


def in_place_of(letter: Array, drawn: Array) -> Array:
    """A lone letter, as tall and as high as a font has drawn it."""
    _, top, _, height = cv2.boundingRect(drawn)
    width = max(2, round(letter.shape[1] * height / len(letter)))
    sized = cv2.resize(letter, (width, max(height, 1)))
    return np.pad(sized, ((top, HEIGHT - top - len(sized)), (0, 0)))
