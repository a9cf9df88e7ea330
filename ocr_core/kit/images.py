"""From PIL's images to pictures."""

from ocr_core.io.pixels import ground_for, picture_of, resolution, way_up

__all__ = [
    "ground_for", "picture_of", "resolution", "way_up",
]  # fmt: skip
