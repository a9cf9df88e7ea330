"""Pen input: its file formats, its clean-up and its features."""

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
    register("even-strokes", "horof_pen.preprocess:EvenStrokes")
    register("resample", "horof_pen.preprocess:Resample")


@hookimpl
def register_segmenters(register: Register) -> None:
    register("pen-symbols", "horof_pen.symbols:Symbols")


@hookimpl
def register_features(register: Register) -> None:
    register("trajectory", "horof_pen.trajectory:Trajectory")
    register("stroke-shape", "horof_pen.stroke_shape:StrokeShape")


@hookimpl
def register_emissions(register: Register) -> None:
    register("dirichlet-normal", "horof_pen.stroke_density:StrokeDensities")
