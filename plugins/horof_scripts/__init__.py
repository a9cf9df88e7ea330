"""Kinds of script, from which a script plugin declares its own in a few lines."""

from horof_scripts.alphabet import LATIN, PUNCTUATION, Alphabet
from horof_scripts.brahmic import Brahmic
from horof_scripts.labels import Labels
from ocr_core import Register, hookimpl

__all__ = ["LATIN", "PUNCTUATION", "Alphabet", "Brahmic", "Labels"]


@hookimpl
def register_scripts(register: Register) -> None:
    register("labels", Labels())
