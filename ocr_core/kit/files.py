"""Reading people's text files, and writing files so that none is left half done."""

from ocr_core.io.files import COMPANIONS, cause, decode_text, read_text, replacing
from ocr_core.io.lazy import LazyPages
from ocr_core.io.sources import naming
from ocr_core.io.typed import checked_text, text_files

__all__ = [
    "COMPANIONS", "LazyPages", "cause", "checked_text", "decode_text", "naming", "read_text",
    "replacing", "text_files",
]  # fmt: skip
