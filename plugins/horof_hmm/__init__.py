"""Decoders and emission models that any recognizer can use."""

from ocr_core import Register, hookimpl


@hookimpl
def register_decoders(register: Register) -> None:
    register("beam", "horof_hmm.decoders:Beam")
    register("best-path", "horof_hmm.decoders:BestPath")
    register("lexicon", "horof_hmm.lexicon:Lexicon")


@hookimpl
def register_emissions(register: Register) -> None:
    register("gmm", "horof_hmm.emissions:Gaussians")
