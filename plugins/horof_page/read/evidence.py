"""What speaks for and against a piece being text: how it reads and looks, and what is round it.

Lengths are in spreads. A piece's trust, from 0 to 1, is how much it counts in judging others.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from horof_page.find.courses import Courses
from horof_page.find.findings import Findings
from horof_page.imaging import runs, weighted_median
from ocr_core import Array, Legibility, Reading, Region
from ocr_core.scripts import FOREIGN, SYMBOLS

KINDS = ("letters", "digits", "dashes", "signs", "brackets", "foreign", "marks")
OF_THE_READING = {
    *("confidence", "log confidence", "freedom from doubt", "confidence against the page's"),
    *("units that read well", *KINDS, "was read", "reads", "units", "units for its length"),
}
REACH = 30.0  # beyond it, nothing is near
BAND = 2.5  # on each side of a line's centre
BATCH = 128  # pieces whose neighbours are sought at once, so that work grows with the page


class Evidence(NamedTuple):
    """Each measure has a value for each piece."""

    signs: dict[str, Array]  # more of one never makes text less likely
    circumstances: dict[str, Array]
    units: Array
    lengths: Array
    row_confidence: Array  # the best of the others in its row

    @property
    def table(self) -> Array:
        """(pieces, measures), the signs first."""
        return np.column_stack([*self.signs.values(), *self.circumstances.values()])

    def unread(self) -> "Evidence":
        """Without how each piece itself reads, since text in another script reads as dirt does."""
        signs, circumstances = (
            {name: each * (name not in OF_THE_READING) for name, each in measures.items()}
            for measures in (self.signs, self.circumstances)
        )
        return self._replace(signs=signs, circumstances=circumstances)


def evidence_of(found: Findings, readings: Sequence[Reading], size: tuple[int, int]) -> Evidence:
    """There is a reading for each piece, and at least one. `size` is the page's."""
    courses = Courses(found.pieces)
    lengths, spreads, middles = courses.lengths, courses.spreads, courses.middles
    confidence, units = np.array([Legibility.of([reading]) for reading in readings]).T
    kinds = np.array([_kinds(reading) for reading in readings]) / units.clip(1)[:, None]
    contrast, sharpness, filling, spill, unbroken = np.array([_looks(r) for r in readings]).T
    certainty = np.array([piece.certainty for piece in found.pieces])
    trust = confidence * units / (units + 1)
    weights = lengths * (trust**4 + 1e-6)  # a little clear text outweighs much that shows through

    def against_usual(values: Array) -> Array:
        return np.log(values / weighted_median(values, weights))

    # Each recognizer's confidence has a scale of its own.
    _, readers = np.unique([reading.recognizer.name for reading in readings], return_inverse=True)
    usual = (np.bincount(readers, weights * confidence) / np.bincount(readers, weights))[readers]
    row, beside, column, overlap, row_confidence = _neighbours(courses, trust, confidence)
    to_edge = np.minimum(middles, size - middles).min(axis=1).clip(0) / spreads
    over, under = _nearest(found.across, middles, spreads)
    left, right = _nearest([rule[:, ::-1] for rule in found.down], middles[:, ::-1], spreads)
    in_picture, fills_picture = _in_pictures(found, courses)
    signs = {
        "confidence": confidence,
        "log confidence": np.log(confidence + 0.03),
        "freedom from doubt": -np.log(1.01 - confidence),
        "confidence against the page's": np.log((confidence + 0.03) / (usual + 0.03)).clip(max=0),
        "units that read well": np.log1p((units * confidence**3).clip(max=30)),
        "certainty": certainty,
        "contrast": np.log(contrast.clip(max=160)),
        "contrast against the page's": against_usual(contrast).clip(max=0),
        "sharpness": sharpness,
        "sharpness against the page's": against_usual(sharpness).clip(-1, 0),
        "text in its row": row,
        "text beside it": beside,
        "text in its column": column,
        "text on the page": np.full_like(units, np.log1p(min(units @ confidence**3, 100))),
    }
    circumstances = {
        **dict(zip(KINDS, kinds.T, strict=True)),
        "was read": np.ones_like(units),
        "reads": units > 0,
        "units": np.log1p(units.clip(max=30)),
        "length": np.log1p(lengths.clip(max=100)),
        "units for its length": np.log((units + 1) / (lengths + 2)),
        "handwriting": np.array([reading.recognizer.handwriting for reading in readings]),
        "no certainty": certainty == 0,
        "light": np.array([piece.light for piece in found.pieces]),
        "the page's confidence": usual,
        "smaller": against_usual(spreads).clip(-1.5, 0),
        "larger": against_usual(spreads).clip(0, 2),
        "px": np.log(spreads.clip(1, 6)),
        "unbroken": np.log((lengths * unbroken).clip(20, 100)),
        "filling": filling,
        "spill": spill,
        "on other text": overlap,
        "at the edge": np.exp(-to_edge / BAND),
        "on a rule": np.exp(-np.minimum(over, under)),
        "between rules across": np.maximum(over, under) < REACH,
        "between rules down": np.isfinite(np.maximum(left, right)),
        "in a picture": in_picture,
        "fills a picture": fills_picture,
    }
    return Evidence(signs, circumstances, units, lengths, row_confidence)


def _kinds(reading: Reading) -> list[int]:
    counts = Counter(_kind(span.unit) for match in reading.matches for span in match.spans)
    return [counts[kind] for kind in KINDS]


@cache
def _kind(unit: str) -> str:
    if unit == FOREIGN:
        return "foreign"
    if unit in SYMBOLS:  # a tick or a box says as much as a digit
        return "digits"
    if (category := unicodedata.category(unit[0])[0]) in "LMN":
        return "digits" if category == "N" else "letters"
    if unit in "()[]{}":  # alone, they are the loops and tails of letters
        return "brackets"
    return "dashes" if unit in "-–—" else "signs" if unit in "*#/†" else "marks"


def contrast_of(region: Region) -> float:
    """In grey levels. A speck doesn't make a faint line dark."""
    darkest = np.sort(region.picture.pixels.min(axis=0), kind="stable")  # by counting
    return 256.0 - int(darkest[len(darkest) // 12])


def _looks(reading: Reading) -> tuple[float, ...]:
    """Its contrast and sharpness; the ink in its middle rows, and at its top and bottom; and the
    share of its length that its longest stretch of ink has."""
    ink, contrast = ~reading.region.picture.pixels, contrast_of(reading.region)
    steps = cv2.absdiff(ink[1:], ink[:-1])
    sharpness = (cv2.norm(steps, cv2.NORM_L2SQR) + 1) / (cv2.norm(steps, cv2.NORM_L1) + 1)
    rows = cv2.reduce(ink, 1, cv2.REDUCE_AVG, dtype=cv2.CV_32F).ravel() / contrast
    quarter = len(rows) // 4
    middle, rim = rows[quarter:-quarter].sum(), rows[:quarter].sum() + rows[-quarter:].sum()
    inked = ink[quarter:-quarter].max(axis=0) > contrast / 3
    unbroken = np.diff(runs(inked)).max(initial=0) / len(inked)
    shares = np.minimum([middle, rim], quarter) / quarter
    return contrast, min(sharpness / contrast, 1), *shares, unbroken


def _neighbours(courses: Courses, trust: Array, confidence: Array) -> Array:
    """(5, pieces): the most trust in its row, close beside it, in its column and in its place;
    and the best confidence in its row."""
    found, spreads = np.zeros((5, len(trust))), courses.spreads
    for own, others in _batches(courses):
        lefts = np.maximum(courses.lefts[own, None], courses.lefts[others])
        rights = np.minimum(courses.rights[own, None], courses.rights[others])
        x, larger = (lefts + rights) / 2, np.maximum(spreads[own, None], spreads[others])
        drop = abs(courses.heights(own[:, None], x) - courses.heights(others, x)) / larger
        gap, is_other = (lefts - rights) / larger, own[:, None] != others
        likeness = np.minimum(spreads[own, None], spreads[others]) / larger
        in_row = is_other & (gap > -1) & (drop < BAND)
        in_column = (gap < 0) & (drop > BAND)
        is_covered = is_other & (gap < -courses.lengths[own, None] / 2 * likeness)
        shares = (
            in_row * likeness,
            in_row * likeness * np.exp(-gap.clip(0) / (REACH / 3)),
            in_column * likeness * (1 - drop / REACH).clip(0),
            is_covered * np.exp(-((drop / BAND) ** 2)),
        )
        found[:4, own] = [(share * trust[others]).max(axis=1) for share in shares]
        found[4, own] = (in_row * confidence[others]).max(axis=1)
    return found


def _batches(courses: Courses) -> Iterator[tuple[Array, Array]]:
    """Pieces from the top down, each time with all that are within reach of their heights."""
    y, reach = courses.middles[:, 1], REACH * courses.spreads
    for own in np.array_split(y.argsort(), len(y) // BATCH + 1):
        top, bottom = (y - reach)[own].min(), (y + reach)[own].max()
        yield own, np.flatnonzero((top < y + reach) & (y - reach < bottom))


def _nearest(rules: Sequence[Array], points: Array, spreads: Array) -> Array:
    """(2, pieces): how far it is to the next rule over each point, and to the next under it."""
    nearest = np.full((2, len(points)), np.inf)
    for rule in rules:
        drop = (
            np.interp(points[:, 0], rule[:, 0], rule[:, 1], np.nan, np.nan) - points[:, 1]
        ) / spreads
        nearest = np.minimum(nearest, np.where([drop < 0, drop >= 0], abs(drop), np.inf))
    return nearest


def _in_pictures(found: Findings, courses: Courses) -> Array:
    """(2, pieces): the share of each that is in pictures, and how much of their height it has."""
    shares = np.zeros((2, len(found.pieces)))
    y = courses.middles[:, 1]
    for outline in (each.astype(np.float32) for each in found.pictures):
        (left, top), (right, bottom) = outline.min(axis=0), outline.max(axis=0)
        near = (top < y) & (y < bottom) & (left < courses.rights) & (courses.lefts < right)
        for index in np.flatnonzero(near).tolist():
            piece = found.pieces[index]
            points = np.linspace(piece.course[0], piece.course[-1], 9).tolist()
            inside = np.mean([cv2.pointPolygonTest(outline, at, False) > 0 for at in points])
            shares[:, index] += inside, inside * min(1, piece.height / (bottom - top))
    return shares.clip(max=1)
