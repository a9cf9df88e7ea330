"""Ink that is no text: rules, frames and pictures. `height` is the text's, in px."""

import cv2
import numpy as np

from horof_page.imaging import box
from horof_page.ink import Components
from ocr_core import Array


def rules_of(parts: Components, height: float) -> Array:
    """Long thin straight lines, so that text which touches them comes free."""
    suspects = (parts.width > 12 * height) | (parts.height > 5 * height)
    # The headline of a long word in a heading is no rule: its piece of ink is dense.
    dense = parts.area > 0.18 * parts.width * parts.height
    suspects &= ~(dense & (parts.height > 1.3 * height) & (parts.width > 2 * height))
    rules = np.zeros(parts.labels.shape, np.uint8)
    if suspects.any():
        ink = parts.mask(suspects)
        left, top, width, rows = cv2.boundingRect(ink)
        window = slice(top, top + rows), slice(left, left + width)
        rules[window] = _straight_and_thin(ink[window], height)
    return rules


def _straight_and_thin(ink: Array, height: float) -> Array:
    rules = np.zeros_like(ink)
    for length, slack, breadth in (
        (box(12 * height, 1), box(1, 3), box(1, 0.45 * height + 2)),
        (box(1, 4.5 * height), box(3, 1), box(0.45 * height + 2, 1)),
    ):
        straight = cv2.morphologyEx(
            cv2.dilate(ink, slack), cv2.MORPH_OPEN, length, borderValue=(0,)
        )
        rules |= straight & ~cv2.morphologyEx(straight, cv2.MORPH_OPEN, breadth, borderValue=0)
    return rules


def frames_of(parts: Components, height: float) -> Array:
    """The sides of boxes around text, which may be too short to count as rules."""
    hollow = (parts.area < 0.3 * parts.width * parts.height) & (parts.width > 3 * height)
    sides = np.zeros(parts.labels.shape, np.uint8)
    if not (hollow := hollow & (parts.height > height)).any():
        return sides
    ink = parts.mask(hollow)
    outlines, links = cv2.findContours(ink, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    for outline, (*_, parent) in zip(outlines, links[0], strict=True):
        if parent >= 0 and (area := cv2.contourArea(outline)) > 2 * height**2:
            short, long = sorted(cv2.minAreaRect(outline)[1])
            if area > 0.88 * short * long and long > 2 * short:
                cv2.drawContours(sides, [outline], -1, 1, 5 + int(0.15 * height))
    return sides & ink


def pictures_among(parts: Components, height: float) -> Array:
    """Pieces far too tall for text, and what lies within the dense ones."""
    rows, columns = parts.labels.shape
    tall = parts.height > max(12 * height, 0.22 * min(rows, columns))
    upright = (parts.height > 3 * height) & (parts.height > 7 * parts.width)
    found = tall | upright
    x, y = parts.left + parts.width / 2, parts.top + parts.height / 2
    dense = (parts.area > 0.3 * parts.width * parts.height) & (parts.width > 6 * height)
    for i in np.flatnonzero(tall & dense):
        found |= (abs(x - x[i]) < parts.width[i] / 2) & (abs(y - y[i]) < parts.height[i] / 2)
    return found
