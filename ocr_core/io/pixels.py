"""Any kind of pixels as the grey picture that a viewer would show on white paper."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ocr_core.errors import InputError
from ocr_core.limits import check_pixels
from ocr_core.samples import Array, Picture

if TYPE_CHECKING:
    from PIL.Image import Image

EXIF_ORIENTATION = 0x0112
# For each EXIF orientation: whether to mirror, and then the quarter turns anticlockwise.
_UPRIGHT = {2: (1, 0), 3: (0, 2), 4: (1, 2), 5: (1, 1), 6: (0, 3), 7: (1, 3), 8: (0, 1)}


def picture_of(image: Any) -> Picture:
    """From a PIL image, or an array: (height, width) or with 1 to 4 channels in RGBA order."""
    import PIL.Image

    if isinstance(image, PIL.Image.Image):
        return _from_pil(image)
    array = np.asarray(image)
    if array.dtype.kind not in "biuf" or array.ndim not in (2, 3) or array.shape[2:] > (4,):
        raise InputError(
            f"not an image: expected numbers as (height, width[, channels]), "
            f"got {array.dtype} as {array.shape}"
        )
    check_pixels(array.shape[1], array.shape[0] if array.size else 0)
    array = _eight_bit(array[..., 0] if array.shape[2:] == (1,) else array)
    return Picture(array) if array.ndim == 2 else _from_pil(PIL.Image.fromarray(array))


def _eight_bit(array: Array) -> Array:
    if array.dtype == np.uint8:
        return np.ascontiguousarray(array)
    array = np.nan_to_num(array.astype(np.float32), posinf=0, neginf=0)
    peak = float(array.max())
    white = next((white for white in (1, 255, 4095, 65535) if peak <= white), peak)
    return (array * (255 / white)).round().clip(0, 255).astype(np.uint8)


def _from_pil(image: Image) -> Picture:
    check_pixels(*image.size)
    across, down = resolution(image)
    picture = Picture(_grey(image), dpi=round(across, 2) if across >= 50 else None)
    if across > 0 and down > 0 and 1.1 < max(across / down, down / across) < 5:
        picture = _with_square_pixels(picture, across / down)
    mirrored, turns = way_up(image)
    if mirrored:
        to_self = np.array([[-1, 0, picture.size[0]], [0, 1, 0], [0, 0, 1]])
        picture = picture.redrawn(np.ascontiguousarray(picture.pixels[:, ::-1]), to_self)
    return picture.turned(turns)


def way_up(image: Image) -> tuple[int, int]:
    """Whether to mirror its pixels, and then the quarter turns anticlockwise, as EXIF has it."""
    if image.format == "TIFF":
        image.load()  # which turns it, and drops the tag
    return _UPRIGHT.get(image.getexif().get(EXIF_ORIENTATION, 1), (0, 0))


def resolution(image: Image) -> tuple[float, float]:
    """Dots to the inch across and down its decoded pixels; 0 if unknown. Ask before they load."""
    across, down = (float(dots or 0) for dots in image.info.get("dpi", (0, 0)))
    is_turned = image.format == "TIFF" and image.getexif().get(EXIF_ORIENTATION, 1) in (5, 6, 7, 8)
    return (down, across) if is_turned else (across, down)


def _grey(image: Image) -> Array:
    if image.mode.startswith(("I", "F")):
        return _eight_bit(np.asarray(image))
    if image.mode == "LAB":
        return np.asarray(image.getchannel("L"))
    if not image.has_transparency_data:
        return np.asarray(image if image.mode == "L" else image.convert("L"))
    import PIL.Image

    grey, alpha = image.convert("RGBA").convert("LA").split()
    ground = PIL.Image.new("L", image.size, ground_for(grey, alpha))
    return np.asarray(PIL.Image.composite(grey, ground, alpha))


def ground_for(grey: Image, alpha: Image) -> int:
    """The level behind what is transparent. Light text would vanish on white."""
    return 0 if sum(grey.histogram(alpha)[:200]) == 0 and alpha.getextrema()[0] == 0 else 255


def _with_square_pixels(picture: Picture, tallness: float) -> Picture:
    """A fax has fewer rows than columns to the inch."""
    import PIL.Image

    width, height = picture.size
    size = round(width * max(1, 1 / tallness)), round(height * max(1, tallness))
    check_pixels(*size)
    pixels = PIL.Image.fromarray(picture.pixels).resize(size, PIL.Image.Resampling.BILINEAR)
    return picture.redrawn(np.asarray(pixels), np.diag([width / size[0], height / size[1], 1]))
