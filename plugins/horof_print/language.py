"""A corpus as the arrays of a language model, and of the words that confidence goes by."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from horof_print.corpus import Corpus
from ocr_core import Array
from ocr_core.hmm.ngram import estimate
from ocr_core.models.model import in_part
from ocr_core.models.vocabulary import counted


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


def vocabulary_of(corpus: Corpus) -> dict[str, Array]:
    counts = Counter(corpus.running_words())
    return in_part("calibration", counted((corpus.units_of(w), n) for w, n in counts.items()))
