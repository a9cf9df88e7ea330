"""A page's connected pieces of ink as boxes, and the thin level lines among them.

Lengths are in text heights.
"""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from horof_page.find.findings import Findings
from horof_page.imaging import box, pyramid_of, weighted_median
from horof_page.ink import ink_mask, labelled
from ocr_core import Array, Picture, Rule

HEIGHT_PX = 18  # of the text in the copy that is looked at; in a smaller one, dots would be lost
THIN, SLOPE = 0.2, 0.02  # a line's thickness, and by how much of its length it may rise
DASH, DOT_GAP = 0.8, 0.7  # the longest piece of a dotted line, and the widest gap in it
LEAST_RULE, LEAST_DOTS = 1.6, 5


@dataclass(frozen=True, eq=False)
class Strokes:
    picture: Picture
    height: float  # of the page's text, in its px
    factor: float  # the page's px for each of `labels`
    labels: Array  # 0 is the paper, and piece i has the label i + 1
    boxes: Array  # (pieces, 4): left, top, right, bottom
    areas: Array

    @classmethod
    def of(cls, picture: Picture, found: Findings) -> "Strokes":
        """There must be some text."""
        heights, lengths = np.array([(each.height, each.length) for each in found.pieces]).T
        height = weighted_median(heights, lengths / heights)
        halving = 2 ** max(0, int(np.log2(height / HEIGHT_PX)))
        factor, pixels = max(height / HEIGHT_PX, 1), pyramid_of(picture)[halving]
        mask = ink_mask(cv2.resize(pixels, None, None, halving / factor, halving / factor))
        (labels, boxes, areas), unit = labelled(mask), factor / height
        return cls(picture, height, factor, labels, boxes * unit, areas * unit**2)

    @cached_property
    def paper(self) -> float:
        """The page's grey level."""
        return float(np.percentile(self.picture.pixels[::16, ::16], 90))

    @cached_property
    def sizes(self) -> Array:
        """(2, pieces): widths and heights"""
        return (self.boxes[:, 2:] - self.boxes[:, :2]).T

    @cached_property
    def is_thin(self) -> Array:
        widths, heights = self.sizes
        limit = THIN + self.factor / self.height
        return (self.areas < limit * widths) & (heights < limit + SLOPE * widths)

    def rules(self) -> list[Rule]:
        """Blanks to fill in, leaders, underlines and lines between parts; not a table's grid."""
        long = self.is_thin & (self.sizes[0] > LEAST_RULE)
        found = [(each, False) for each in self.boxes[long]] + [(e, True) for e in self._dotted()]
        return [self._rule(*each) for each in found]

    def _dotted(self) -> Array:
        dots = self.boxes[(self.sizes[1] < 1.5 * THIN) & (self.sizes[0] < DASH)]
        if len(dots) < LEAST_DOTS:
            return dots[:0]
        cells = (dots / THIN).astype(int)
        mask = np.zeros(cells[:, :1:-1].max(axis=0) + 2, np.uint8)
        for left, top, right, bottom in cells.tolist():
            mask[top : bottom + 1, left : right + 1] = 1
        _, rows = cv2.connectedComponents(cv2.dilate(mask, box(DOT_GAP / THIN, 1)))
        owners = rows[cells[:, 1], cells[:, 0]]
        chains = (dots[owners == i] for i in np.flatnonzero(np.bincount(owners) >= LEAST_DOTS))
        boxes = np.reshape(
            [[*own.min(axis=0)[:2], *own.max(axis=0)[2:]] for own in chains], (-1, 4)
        )
        widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
        return boxes[(widths > LEAST_RULE) & (heights < 2 * THIN + SLOPE * widths)]

    def _rule(self, edges: Array, dotted: bool) -> Rule:
        ends = self.height * np.column_stack([edges[::2], np.repeat(edges[1::2].mean(), 2)])
        (x0, y0), (x1, y1) = self.picture.locate(ends).round().astype(int).tolist()
        return Rule((x0, y0), (x1, y1), dotted)

    def mask(self, piece: int) -> Array:
        """Where it is in its box, in the px of `labels`."""
        edges = self.boxes[piece] * self.height / self.factor
        left, top, right, bottom = edges.round().astype(int).tolist()
        return self.labels[top:bottom, left:right] == piece + 1

    def window(self, edges: Array) -> tuple[slice, slice]:
        """The page's px for a box."""
        left, top, right, bottom = (edges * self.height).round().astype(int).clip(0).tolist()
        return slice(top, bottom), slice(left, right)

    def alone(self, pieces: Array, edges: Array) -> Array:
        """The page's darkness within the box, from 0 to 255, with only these pieces."""
        rows, columns = self.window(edges)
        pixels = self.picture.pixels[rows, columns]
        ys, xs = (
            ((np.arange(size) + span.start + 0.5) / self.factor).astype(int)
            for size, span in zip(pixels.shape, (rows, columns), strict=True)
        )
        labels = self.labels.take(ys, 0, mode="clip").take(xs, 1, mode="clip")
        own = cv2.dilate(
            np.isin(labels, pieces + 1).view(np.uint8), box(*[2 * self.factor + 1] * 2)
        )
        paper = np.full_like(pixels, np.percentile(pixels, 80))
        return cv2.subtract(paper, pixels) * own
