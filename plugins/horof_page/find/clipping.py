"""A picture that one word or one line fills, which is read in one piece."""

from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from horof_page.find.findings import Findings, Piece
from ocr_core import Array

TALLEST, LONGEST = 16.0, 8.0  # a clipping's height in spreads; a word's width in those heights
OUT_OF_LINE = 2.5  # spreads
LEAST_WORD = 6.0  # spreads; a shorter piece may be a flourish
OWN_SPREAD = 0.88  # of the ink's; a hand's strokes stray further than those of print
CERTAINTY = 0.9


def as_one_piece(found: Findings, pixels: Array) -> Findings:
    """Or as it was found, if the picture is more than a clipping."""
    height, width = pixels.shape
    main = max(found.pieces, key=lambda piece: piece.ink, default=None)
    if not main or height > TALLEST * main.spread:
        return found
    ink = cv2.threshold(pixels if main.light else ~pixels, 0, 1, cv2.THRESH_OTSU)[1]
    rows, columns = np.nonzero(ink)
    if not len(rows) or height > TALLEST * rows.std():
        return found
    ends = np.array([columns.min(), columns.max()]) + 0.5
    levels = [piece.course[:, 1].mean() for piece in found.pieces if piece.ink > main.ink / 3]
    if width <= LONGEST * height and np.ptp(levels) <= OUT_OF_LINE * main.spread:
        # Its own ink measures a word better than the line network does.
        course = np.column_stack([ends, np.full(2, rows.mean() + 0.5)])
        whole = replace(main, course=course, spread=OWN_SPREAD * rows.std(), certainty=CERTAINTY)
        return Findings([whole])
    words = [p for p in found.pieces if p is main or p.length > LEAST_WORD * main.spread]
    words.sort(key=lambda piece: piece.left)
    if any(
        before.right - after.left > LEAST_WORD * main.spread for before, after in pairwise(words)
    ):
        return found
    return Findings([_through(words, ends, main)])


def _through(words: list[Piece], ends: Array, main: Piece) -> Piece:
    points = np.concatenate([word.course for word in words])
    x = np.linspace(ends[0], ends[1], 2 * len(points))
    course = np.column_stack([x, np.interp(x, *points[points[:, 0].argsort()].T)])
    spread = np.average([word.spread for word in words], weights=[word.length for word in words])
    return replace(main, course=course, spread=float(spread), certainty=CERTAINTY)
