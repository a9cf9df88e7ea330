"""What is commonly read in place of what."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

LONGEST = 6  # characters; a longer stretch is text that was lost or moved


class Confusion(NamedTuple):
    truth: str
    read: str
    times: int


def commonest(pairs: Iterable[tuple[str, str]], count: int) -> list[Confusion]:
    """From pairs of a truth and its reading."""
    seen = Counter(found for truth, read in pairs for found in _misread(truth, read))
    return [Confusion(*pair, times) for pair, times in seen.most_common(count)]


def _misread(truth: str, read: str) -> Iterator[tuple[str, str]]:
    """Neighbouring edits are one confusion, as when a conjunct is read as one letter."""
    for is_right, run in groupby(Levenshtein.opcodes(truth, read), lambda op: op.tag == "equal"):
        edits = list(run)
        meant = truth[edits[0].src_start : edits[-1].src_end]
        got = read[edits[0].dest_start : edits[-1].dest_end]
        if not is_right and max(len(meant), len(got)) <= LONGEST:
            yield meant, got
