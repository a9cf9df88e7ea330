"""Pictures of pages and of straightened lines."""

import cv2
import numpy as np

from ocr_core import Array, Line, Page

LONGEST_SIDE = 6000  # px, of a page in the browser
ABOVE_AND_BELOW, BEFORE_AND_AFTER = 0.15, 0.6  # a line's margins, in its heights


def page_jpeg(pixels: Array) -> bytes:
    scale = LONGEST_SIDE / max(pixels.shape)
    if scale < 1:
        size = [max(1, round(side * scale)) for side in pixels.shape[::-1]]
        pixels = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
    return cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, 85])[1].tobytes()


def line_png(pixels: Array, line: Line) -> bytes:
    """Upright and level, whichever way it lies on the page."""
    corners = np.array(line.polygon, float) @ [1, 1j]
    top, bottom = corners[: len(corners) // 2], corners[: len(corners) // 2 - 1 : -1]
    middle, down = (top + bottom) / 2, np.median(abs(bottom - top)) * _unit((bottom - top).sum())
    ahead = -1j * down
    middle = np.r_[
        middle[0] - BEFORE_AND_AFTER * ahead, middle, middle[-1] + BEFORE_AND_AFTER * ahead
    ]
    along = np.append(0, abs(np.diff(middle)).cumsum())
    rows = np.linspace(-1, 1, max(2, round(abs(down) * (1 + 2 * ABOVE_AND_BELOW)))) * (
        0.5 + ABOVE_AND_BELOW
    )
    columns = np.linspace(0, along[-1], int(np.clip(along[-1], 2, 30_000)))
    places = np.interp(columns, along, middle) + down * rows[:, None]
    x, y = (part.astype(np.float32) - 0.5 for part in (places.real, places.imag))
    strip = cv2.remap(pixels, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return cv2.imencode(".png", strip)[1].tobytes()


def _unit(direction: complex) -> complex:
    return direction / abs(direction) if direction else 1j


def quarter_turns(page: Page) -> int:
    """How far clockwise the text is turned in the page."""
    along = sum(complex(*word.polygon[1]) - complex(*word.polygon[0]) for word in page.words)
    return round(float(np.angle(along)) / (np.pi / 2)) % 4
