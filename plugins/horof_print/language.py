"""A corpus as the arrays of a language model, and of the words that confidence goes by."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from random import Random

import numpy as np

from horof_print.corpus import Corpus
from horof_print.sundries import with_sundries
from ocr_core import Array
from ocr_core.kit.models import counted, estimate, in_part


def language_model(
    corpus: Corpus, units: Sequence[str], order: int, most: int = 0
) -> dict[str, Array]:
    index = {unit: chr(i) for i, unit in enumerate(units)}
    wider = corpus.with_some_of([])  # a copy, since it keeps the words that it is asked about

    @cache
    def spelled(word: str) -> str:
        drawn = wider.units_of(word)
        is_writable = drawn and index.keys() >= set(drawn)
        return "".join(index[unit] for unit in [*drawn, " "]) if is_writable else ""

    words = list(map(spelled, with_sundries(corpus, Random(0))))
    text = "".join(words[:: -1 if corpus.script.direction == "rtl" else 1])  # as lines are read
    symbols = np.frombuffer(text.encode("utf-16-le"), np.uint16)
    return in_part("language", estimate(symbols, len(units), order, most=most))


def vocabulary_of(corpus: Corpus) -> dict[str, Array]:
    counts = Counter(corpus.running_words())
    return in_part("calibration", counted((corpus.units_of(w), n) for w, n in counts.items()))
