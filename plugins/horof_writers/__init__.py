"""Writers for the output formats."""

from ocr_core import Register, hookimpl


@hookimpl
def register_writers(register: Register) -> None:
    register("txt", "horof_writers.plain:Text")
    register("json", "horof_writers.plain:Json")
