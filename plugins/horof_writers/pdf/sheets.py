"""How a result's page lies on a PDF's sheet."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pikepdf

from ocr_core import Array, Line, Page
from ocr_core.kit.results import from_left

LETTER_BOX = np.array([[0.0, 0], [612, 792]])  # what viewers take where a sheet has no size


class Placing(NamedTuple):
    sheet: pikepdf.Page
    to_sheet: Array  # (3, 2): from a result's (x, y, 1) to the sheet's space, where y grows upwards

    @classmethod
    def of(cls, sheet: pikepdf.Page, page: Page, *, mirrored: bool = False) -> "Placing":
        """A result covers what a viewer shows of the sheet."""
        (left, bottom), (right, top) = _shown_box(sheet)
        if mirrored:
            left, right = right, left
        corners = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
        origin, across, _, down = np.roll(corners, _quarters(sheet), axis=0)
        steps = (across - origin) / page.width, (down - origin) / page.height
        return cls(sheet, np.array([*steps, origin]))

    @property
    def to_page(self) -> Array:
        return np.linalg.inv(np.column_stack([self.to_sheet, [0, 0, 1]]))[:, :2]

    def corners(self, line: Line) -> Array:
        """(words, 4, 2) on the sheet."""
        return (
            np.array([word.polygon for word in line.words]) @ self.to_sheet[:2] + self.to_sheet[2]
        )

    def axis(self, lines: Sequence[Line]) -> Array:
        """That which the text runs along."""
        printed = (from_left(line.words) for line in lines)
        ends = (np.subtract(words[-1].polygon[1], words[0].polygon[0]) for words in printed)
        x, y = sum(ends) @ self.to_sheet[:2]
        return np.array([np.sign(x) or 1, 0] if abs(x) >= abs(y) else [0, np.sign(y)])

    def turn_upright(self, lines: Sequence[Line]) -> None:
        self.sheet.Rotate = 90 * _turns(self.axis(lines))

    def shows_upside_down(self, axis: Array) -> bool:
        return (_turns(axis) - _quarters(self.sheet)) % 4 == 2


def _turns(axis: Array) -> int:
    return round(np.arctan2(axis[1], axis[0]) / (np.pi / 2)) % 4


def _quarters(sheet: pikepdf.Page) -> int:
    try:
        return int(float(sheet.obj.get("/Rotate", 0)) / 90)
    except (TypeError, ValueError):
        return 0


def _shown_box(sheet: pikepdf.Page) -> Array:
    media = _box(sheet.obj.get("/MediaBox"), LETTER_BOX)
    crop = _box(sheet.obj.get("/CropBox"), media)
    return _box([*np.maximum(media[0], crop[0]), *np.minimum(media[1], crop[1])], media)


def _box(given: Any, otherwise: Array) -> Array:
    try:
        box = np.sort(np.reshape([float(value) for value in given], (2, 2)), axis=0)
    except (TypeError, ValueError):
        return otherwise
    return box if (box[0] < box[1]).all() else otherwise
