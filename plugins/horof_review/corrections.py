"""A page with the text that a person gave its lines, and the differences between two pages."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import accumulate, count, pairwise

import numpy as np

from ocr_core import Line, Page, Word


def corrected(page: Page, corrections: Mapping[int, str]) -> Page:
    """Lines count from 0. One that was emptied is gone."""
    numbers, blocks = count(), []
    for block in page.all_blocks:
        lines = [corrected_line(line, corrections.get(next(numbers))) for line in block.lines]
        blocks.append(replace(block, lines=tuple(line for line in lines if line.words)))
    return page.with_blocks(blocks)


def corrected_line(line: Line, text: str | None) -> Line:
    """Words that stay keep their places; new ones share those of the words that they replace."""
    if text is None:
        return line
    old, new = line.words, unicodedata.normalize("NFC", text).split()
    words: list[Word] = []
    matcher = SequenceMatcher(None, [word.text for word in old], new, autojunk=False)
    for _, start, end, new_start, new_end in matcher.get_opcodes():
        texts = new[new_start:new_end]
        if end - start == len(texts):
            words += [
                Word(t, word.polygon, 1.0) for t, word in zip(texts, old[start:end], strict=True)
            ]
        elif start < end:
            words += _spread(texts, old[start].polygon, old[end - 1].polygon)
        elif words:  # an added word shares its neighbour's place
            last = words.pop()
            words += _spread([last.text, *texts], last.polygon, last.polygon)
        else:
            first = old[0].polygon
            words += _spread(texts, first, (first[0], first[0], first[3], first[3]))
    return replace(line, words=tuple(words))


def _spread(
    texts: Sequence[str], first: Sequence[tuple[int, int]], last: Sequence[tuple[int, int]]
) -> Iterator[Word]:
    start, end = np.array([first[0], first[3]]), np.array([last[1], last[2]])
    ends = np.array([0, *accumulate(map(len, texts))]) / max(1, sum(map(len, texts)))
    edges = [(start + share * (end - start)).round().astype(int).tolist() for share in ends]
    for text, (left, right) in zip(texts, pairwise(edges), strict=True):
        yield Word(text, tuple((x, y) for x, y in (left[0], right[0], right[1], left[1])), 1.0)


def differences(first: Page, second: Page) -> list[list[list[tuple[str, bool]]]]:
    """For each of the two pages, its lines as words, each with whether the other page lacks it."""
    words = [[word.text for word in page.words] for page in (first, second)]
    shared = SequenceMatcher(None, words[0], words[1], autojunk=False).get_matching_blocks()
    sides = []
    for side, page in enumerate((first, second)):
        same = {block[side] + offset for block in shared for offset in range(block.size)}
        numbers = count()
        sides.append(
            [[(w.text, next(numbers) not in same) for w in line.words] for line in page.lines]
        )
    return sides
