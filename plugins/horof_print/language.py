"""A corpus as the arrays of a language model."""

from collections.abc import Sequence

import numpy as np

from horof_print.corpus import Corpus
from ocr_core import Array
from ocr_core.hmm.ngram import estimate
from ocr_core.model import in_part


def language_model(corpus: Corpus, units: Sequence[str], order: int) -> dict[str, Array]:
    index = {unit: chr(i) for i, unit in enumerate(units)}
    spelled = {
        word: "".join(index[unit] for unit in [*drawn, " "])
        for word in corpus.words
        if index.keys() >= set(drawn := corpus.units_of(word))
    }
    text = "".join(spelled.get(word, "") for word in corpus.running_words())
    symbols = np.frombuffer(text.encode("utf-16-le"), np.uint16)
    return in_part("language", estimate(symbols, len(units), order))
