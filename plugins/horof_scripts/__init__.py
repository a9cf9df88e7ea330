"""Kinds of script, from which a script plugin declares its own in a few lines."""

from horof_scripts.alphabet import LATIN, PUNCTUATION, Alphabet
from horof_scripts.brahmic import Brahmic

__all__ = ["LATIN", "PUNCTUATION", "Alphabet", "Brahmic"]
