"""Pen input: its file formats, drawing it, and cutting it into symbols."""

from ocr_core import Register, hookimpl


@hookimpl
def register_readers(register: Register) -> None:
    register("unipen", "horof_pen.unipen:UnipenReader")
    register("inkml", "horof_pen.inkml:InkmlReader")
    register("uci-ink", "horof_pen.plain_formats:UciReader")
    register("json-ink", "horof_pen.plain_formats:JsonReader")


@hookimpl
def register_preprocessors(register: Register) -> None:
    register("draw", "horof_pen.drawing:Draw")


@hookimpl
def register_segmenters(register: Register) -> None:
    register("pen-symbols", "horof_pen.symbols:Symbols")
