"""Limits on what is read. They are checked before anything is decoded."""

from ocr_core.errors import InputError

__all__ = ["MAX_MODEL_BYTES", "MAX_PIXELS", "MAX_SIDE", "check_pages", "check_pixels"]

MAX_PIXELS = 150_000_000  # A3 at 600 dpi is 70 million
MAX_SIDE = 32_000  # px
MAX_PAGES = 20_000
MAX_MODEL_BYTES = 256 << 20  # packed or unpacked


def check_pixels(width: float, height: float) -> None:
    if width < 1 or height < 1:
        raise InputError("the image has no pixels")
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise InputError(
            f"{width:.0f} × {height:.0f} pixels is past the limit of {MAX_PIXELS:,} pixels "
            f"and {MAX_SIDE:,} a side"
        )


def check_pages(count: int) -> None:
    if count > MAX_PAGES:
        raise InputError(f"more pages than the limit of {MAX_PAGES:,}; split the file")
