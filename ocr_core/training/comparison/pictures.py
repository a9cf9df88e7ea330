"""A part of a sample, as an image that a web page can hold."""

import base64
import io

import numpy as np
from PIL import Image, ImageDraw

from ocr_core.document.page import Box
from ocr_core.samples import Ink, Picture, Sample

LARGEST = (1400, 700)  # px
MARGIN = 0.15  # of a box's shorter side
INK_SIDE, PEN = 160, 3  # px


def clipping(sample: Sample, box: Box | None) -> str:
    """A data URL. `box` is in the input's coordinates; ink is shown whole."""
    image = _drawn(sample) if isinstance(sample, Ink) else _cropped(sample, box)
    image.thumbnail(LARGEST)
    image.save(stream := io.BytesIO(), "JPEG", quality=80)
    return f"data:image/jpeg;base64,{base64.b64encode(stream.getvalue()).decode()}"


def _cropped(picture: Picture, box: Box | None) -> Image.Image:
    if box is None:
        return Image.fromarray(picture.pixels)
    from_input = np.linalg.inv(picture.to_input)
    corners = np.array(box.corners) @ from_input[:2, :2].T + from_input[:2, 2]
    margin = 2 + MARGIN * min(box.width, box.height)
    left, top = (corners.min(axis=0) - margin).clip(0, np.array(picture.size) - 1).astype(int)
    right, bottom = (corners.max(axis=0) + margin).clip(1).astype(int)
    return Image.fromarray(picture.pixels[top:bottom, left:right])


def _drawn(ink: Ink) -> Image.Image:
    corner, far = ink.corners
    size = far - corner
    scale = INK_SIDE / max(size[1], size[0] * INK_SIDE / LARGEST[0])
    width, height = (size * scale + 4 * PEN).astype(int)
    image = Image.new("L", (width, height), 255)
    for stroke in ink.strokes:
        points = list(map(tuple, ((stroke - corner) * scale + 2 * PEN).tolist()))
        ImageDraw.Draw(image).line(points, 0, PEN, joint="curve")
        ImageDraw.Draw(image).circle(points[0], PEN / 2, 0)  # a dot is a stroke of one point
    return image
