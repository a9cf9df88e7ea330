"""Images of single glyphs: their standard size and their skeleton."""

from ocr_core import Register, hookimpl


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("glyph", "horof_glyphs.normalise:Glyph")
