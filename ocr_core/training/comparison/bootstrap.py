"""The paired bootstrap: examples are drawn with replacement, the same ones for both sides."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocr_core.samples import Array
from ocr_core.training.evaluation import Errors

LEVEL = 0.95
RESAMPLES = 5000
# With fewer, one side wins them all by chance more often than the level allows.
LEAST_EXAMPLES = 6


class Difference(NamedTuple):
    """Of two error rates: the second's less the first's."""

    value: float
    interval: tuple[float, float] | None  # None for a single example
    examples: int

    @property
    def is_significant(self) -> bool:
        low, high = self.interval or (0, 0)
        return self.examples >= LEAST_EXAMPLES and (low > 0 or high < 0)


def differences(first: Sequence[Errors], second: Sequence[Errors]) -> dict[str, Difference]:
    """Of "cer" and "wer". The draws are seeded, so the same errors give the same intervals."""
    counts = np.array(  # (examples, sides, edits and total, characters and words)
        [
            [[(e.character_edits, e.word_edits), (e.characters, e.words)] for e in pair]
            for pair in zip(first, second, strict=True)
        ],
        float,
    )
    count, random = len(counts), np.random.default_rng(0)

    def gaps(weights: Array) -> Array:
        sums = np.tensordot(weights, counts, 1)
        rates = sums[:, 0] / sums[:, 1].clip(1)
        return rates[1] - rates[0]

    draws = (
        np.bincount(random.integers(count, size=count), minlength=count) for _ in range(RESAMPLES)
    )
    lows, highs = np.quantile(list(map(gaps, draws)), [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0)
    return {
        name: Difference(float(value), (float(low), float(high)) if count > 1 else None, count)
        for name, value, low, high in zip(
            ("cer", "wer"), gaps(np.ones(count)), lows, highs, strict=True
        )
    }
