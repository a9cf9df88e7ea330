"""How often a text had each word. The words are kept only as their checksums."""

import math
import zlib
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from ocr_core.samples import Array
from ocr_core.scripts import is_letter

STEP = 0.1  # nats; the log of a count is stored as one byte of these


class Vocabulary:
    def __init__(self, arrays: Mapping[str, Array]) -> None:
        """Without its arrays, it knows no word."""
        words, counts = (arrays.get(name, np.zeros(0, np.uint8)) for name in ("words", "counts"))
        if words.ndim != 1 or words.shape != counts.shape:
            raise ValueError("the vocabulary's arrays don't fit together")
        self._words, self._counts = words.data, counts.data

    def __len__(self) -> int:
        return len(self._words)

    def familiarity(self, units: Sequence[str]) -> float:
        """log(1 + count) of the rarest run of letters among the units; 0 if there is none."""
        return min(map(self._log_count, _checksums(units)), default=0.0)

    def _log_count(self, word: int) -> float:
        place = bisect_left(self._words, word)
        is_known = place < len(self) and self._words[place] == word
        return STEP * self._counts[place] if is_known else 0.0


def counted(words: Iterable[tuple[Sequence[str], int]]) -> dict[str, Array]:
    """The arrays of a Vocabulary, from the units of words with their counts."""
    counts: Counter[int] = Counter()
    for units, count in words:
        for word in _checksums(units):
            counts[word] += count
    ordered = sorted(counts)
    steps = [round(math.log1p(counts[word]) / STEP) for word in ordered]
    return {"words": np.array(ordered, np.uint32), "counts": np.array(steps, np.uint8)}


def _checksums(units: Sequence[str]) -> Iterator[int]:
    runs = (run for letters, run in groupby(units, is_letter) if letters)
    return (zlib.crc32(" ".join(run).encode()) for run in runs)
