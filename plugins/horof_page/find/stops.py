"""Gives spaced quotes and commas back to their lines. Lengths are in the line's spreads.

Found alone, such a stop is cut at a height of its own, where a quote looks like a comma or dirt.
"""

import numpy as np

from horof_page.find.courses import OUT_OF_LINE, UNLIKE
from horof_page.find.findings import Piece
from horof_page.find.seams import SURE, TOUCH

LONGEST = 4.0
WIDEST_GAP = 6.0  # a comma may follow a quote that wasn't found
FARTHEST_DROP = 2.9  # above or below the line's course


def with_stops(pieces: list[Piece]) -> list[Piece]:
    """The nearest line is drawn out over each. A dash or a digit is in line, and stays apart."""
    lines = [piece for piece in pieces if piece.certainty > SURE]
    if not 0 < len(lines) < len(pieces):
        return pieces
    doubtful = sorted((p for p in pieces if p.certainty <= SURE), key=lambda piece: piece.left)
    ends, stops = np.array([line.course[[0, -1]] for line in lines]), set()
    spreads, drawn_out = np.array([[line.spread] for line in lines]), {}
    for stop in doubtful:
        gaps = (ends[..., 0] - [stop.right, stop.left]) * [1, -1] / spreads
        drops = abs(ends[..., 1] - stop.course[0, 1]) / spreads
        fits = (gaps > -TOUCH) & (gaps < WIDEST_GAP) & (drops > OUT_OF_LINE)
        is_small = (stop.length < LONGEST * spreads) & (stop.spread < UNLIKE * spreads)
        fits &= is_small & (drops < FARTHEST_DROP)
        if fits.any():
            index = int(np.where(fits, gaps, np.inf).min(axis=1).argmin())
            left, right = min(ends[index, 0, 0], stop.left), max(ends[index, 1, 0], stop.right)
            ends[index, :, 0] = left, right
            drawn_out[lines[index]] = lines[index].between(left, right)
            stops.add(stop)
    return [drawn_out.get(piece, piece) for piece in pieces if piece not in stops]
