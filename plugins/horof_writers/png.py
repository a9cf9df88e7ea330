"""The PNG files that Horof writes."""

import io

from PIL import Image
from PIL.PngImagePlugin import PngInfo


def png_of(image: Image.Image, compress_level: int = 6) -> bytes:
    """It names its maker, so that it isn't taken for an input."""
    notes = PngInfo()
    notes.add_text("Software", "Horof")
    image.save(stream := io.BytesIO(), "PNG", pnginfo=notes, compress_level=compress_level)
    return stream.getvalue()
