"""The parts of a model file: networks, n-grams and vocabularies."""

from ocr_core.hmm.ngram import History, Mixture, NGram, estimate
from ocr_core.hmm.states import BLANK
from ocr_core.models.model import checksums, in_part
from ocr_core.models.networks import open_network, runtime
from ocr_core.models.vocabulary import Vocabulary, counted

__all__ = [
    "BLANK", "History", "Mixture", "NGram", "Vocabulary", "checksums", "counted", "estimate",
    "in_part", "open_network", "runtime",
]  # fmt: skip
