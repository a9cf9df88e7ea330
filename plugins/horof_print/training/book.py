"""What learning one book needs besides its lines: other text to keep in mind, and its own words."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from random import Random

import numpy as np

from horof_print.corpus import Corpus
from horof_print.synthesis.fonts import Font, find_fonts
from horof_print.synthesis.press import Habits, Press
from horof_print.training.real_lines import LabelledLine
from horof_scripts.installed import fonts_of
from ocr_core import Array, InputError, Model, Script
from ocr_core.kit.models import estimate, in_part
from ocr_core.scripts import language_units, plain_text

INVENTED_UNITS = 150_000
BOOK_ORDER = 6


def rehearsal(
    model: Model, script: Script, fonts: Sequence[Path], habits: Habits, kind: type[Font] = Font
) -> Press | None:
    """Lines that keep the network from forgetting what the book's few pages lack.

    A model keeps no text, so its language model invents some. None if no font has the script.
    """
    if not model.has("language"):
        return None
    symbols = model.ngram.invented(INVENTED_UNITS, Random(0))
    text = plain_text(script, [model.states.units[symbol] for symbol in symbols])
    own = fonts or fonts_of([script.language])
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "invented.txt")).write_text(text, "utf-8")
        try:
            return Press(script, Corpus(script, [path]), find_fonts(own, kind), habits)
        except InputError:
            if fonts:
                raise
            return None


def book_language(lines: Sequence[LabelledLine], units: Sequence[str]) -> dict[str, Array]:
    """An n-gram of the transcription alone, which reading mixes with the general one."""
    index = {unit: place for place, unit in enumerate(language_units(units))}
    symbols = np.array([index[u] for line in lines for u in (" ", *line.units) if u in index])
    return in_part("book-language", estimate(symbols, len(index), BOOK_ORDER, min_count=1))
