"""Decoders and emission models that any recognizer can use."""

from ocr_core import Register, hookimpl


@hookimpl
def register_decoders(register: Register) -> None:
    register("beam", "horof_hmm.decoders:Beam")
    register("best-path", "horof_hmm.decoders:BestPath")
