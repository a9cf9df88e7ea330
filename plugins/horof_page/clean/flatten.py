"""Dark text on evenly white paper, whatever the light, the tint and the surroundings."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from horof_page.imaging import box, shrunk
from ocr_core import Array, Kind, Picture

WORKING_SIDE = 500  # px; the paper's brightness is estimated at about this size
WIDEST_STROKE = 1 / 45  # of the longer side; anything broader and dark is background
MIN_STROKE_PX = 21
GRAIN = 8  # grey levels by which paper and noise vary
DARKEST_PAPER = 0.2  # of the page's brightness; noise in darker places is not amplified


@dataclass(frozen=True)
class Flatten:
    """Divides by the paper's brightness, after turning light-on-dark text dark on light."""

    takes: ClassVar[Kind] = "image"

    def apply(self, sample: Picture) -> Picture:
        pixels = sample.pixels
        factor = 2 ** max(0, round(np.log2(max(pixels.shape) / WORKING_SIDE)))
        factor = min(factor, max(1, min(pixels.shape) // 16))
        small = shrunk(pixels, factor)
        stroke = max(WIDEST_STROKE * max(small.shape), MIN_STROKE_PX / factor)
        if _is_light_on_dark(small, stroke):
            pixels, small = ~pixels, ~small
        if panels := _dark_panels(small, stroke):
            pixels = _with_panels_inverted(pixels, small, panels, factor)
            small = shrunk(pixels, factor)
        paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, box(stroke, stroke))
        paper = cv2.blur(cv2.erode(paper, box(5, 5)), (3, 3))
        floor = max(1, int(DARKEST_PAPER * np.percentile(paper[::4, ::4], 95)))
        size = pixels.shape[::-1]
        if paper.min() < floor:
            lift = cv2.subtract(np.full_like(paper, floor), paper)
            pixels, paper = cv2.add(pixels, cv2.resize(lift, size)), paper + lift
        elif paper.min() >= 250:
            return sample.redrawn(pixels)
        return sample.redrawn(cv2.divide(pixels, cv2.resize(paper, size), scale=255))


def _is_light_on_dark(small: Array, stroke: float) -> bool:
    """Text is narrow, unlike the edge of a page, and a minority among its surroundings."""
    coarse = cv2.medianBlur(np.ascontiguousarray(small[::3, ::3]), min(int(1.4 * stroke) | 1, 255))
    surroundings = cv2.resize(coarse, small.shape[::-1])
    opened, closed = (
        cv2.morphologyEx(small, operation, box(stroke, stroke))
        for operation in (cv2.MORPH_OPEN, cv2.MORPH_CLOSE)
    )
    lighter = cv2.subtract(small, np.maximum(surroundings, opened))
    darker = cv2.subtract(np.minimum(surroundings, closed), small)
    light, dark = (
        cv2.norm(cv2.subtract(side, GRAIN), cv2.NORM_L2SQR) for side in (lighter, darker)
    )
    return bool(light > 1.3 * dark and light > 0.3 * small.size)


def _dark_panels(small: Array, stroke: float) -> list[Array]:
    """The outlines of banners and boxes that hold light text."""
    bright = np.percentile(small[::3, ::3], 90)
    dark = (small < 0.6 * bright).astype(np.uint8)
    outlines, _ = cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    panels = []
    for outline in outlines:
        left, top, width, height = cv2.boundingRect(outline)
        if height < stroke or width < 3 * stroke:
            continue
        area = cv2.contourArea(outline)
        if area < 0.88 * np.prod(cv2.minAreaRect(outline)[1]):
            continue
        inside = np.zeros((height, width), np.uint8)
        cv2.drawContours(inside, [outline], -1, 1, -1, offset=(-left, -top))
        light = inside & (1 - dark[top : top + height, left : left + width])
        count, _, shapes, _ = cv2.connectedComponentsWithStats(light)
        sizes = shapes[1:, cv2.CC_STAT_AREA]
        if count > 2 and 0.01 < sizes.sum() / area < 0.4 and sizes.max() < 0.25 * area:
            panels.append(outline)
    return panels


def _with_panels_inverted(pixels: Array, small: Array, panels: list[Array], factor: int) -> Array:
    pixels = pixels.copy()
    for outline in panels:
        inside = np.zeros_like(small)
        cv2.drawContours(inside, [cv2.convexHull(outline)], -1, 1, -1)
        ground = max(1, 255 - int(np.median(small[inside > 0])))
        # The rim is painted over, or it would come out as a frame.
        core, whole = (
            cv2.resize(grow(inside, box(3, 3)), None, None, factor, factor, cv2.INTER_NEAREST) > 0
            for grow in (cv2.erode, cv2.dilate)
        )
        page = pixels[: core.shape[0], : core.shape[1]]
        paper = np.percentile(small[::3, ::3], 90)
        inverted = (np.minimum(255 - page[core], ground) * (paper / ground)).astype(np.uint8)
        page[whole] = paper
        page[core] = inverted
    return pixels
