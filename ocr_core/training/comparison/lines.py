"""The lines on which recognizers differ. Lines are matched by their place on the page."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ocr_core.document.page import Box
from ocr_core.training.comparison.trials import Output
from ocr_core.training.evaluation import comparable

SAME_LINE = 0.5  # the share of the smaller box that the other covers, at least


class Passage(NamedTuple):
    """A line, or several where the recognizers cut the page differently."""

    page: int
    box: Box | None  # None for the whole page
    truth: str
    texts: list[str]  # one for each recognizer


class _Line(NamedTuple):
    reader: int
    order: int
    page: int
    box: Box
    text: str
    truth: str  # the stretch of the transcription that it aligns with


def differing(outputs: Sequence[Output]) -> Iterator[Passage]:
    """Of one example. A single recognizer is compared with the truth."""
    lines = [line for reader, output in enumerate(outputs) for line in _aligned(reader, output)]
    if not lines and len(outputs) == 1:
        yield Passage(outputs[0].example.page or 1, None, outputs[0].compared[0], [""])
    for group in _by_place(lines):
        own = [[line for line in group if line.reader == n] for n in range(len(outputs))]
        texts = [" ".join(line.text for line in each) for each in own]
        truths = [" ".join(filter(None, (line.truth for line in each))) for each in own]
        # A reading that is far from its stretch has lost a neighbour, or is out of order.
        read = (pair for pair in zip(truths, texts, strict=True) if pair[1])
        truth, _ = min(read, key=lambda pair: Levenshtein.normalized_distance(*pair))
        if len({*texts} if len(texts) > 1 else {truth, *texts}) > 1:
            box = Box.around(corner for line in group for corner in line.box.corners)
            yield Passage(group[0].page, box, truth, texts)


def _aligned(reader: int, output: Output) -> Iterator[_Line]:
    """A transcription needn't keep line breaks, so it is cut where the lines read end."""
    truth = output.compared[0]
    lines = [
        (line, text) for line in output.lines if (text := comparable(line.text, output.script))
    ]
    whole = " ".join(text for _, text in lines)
    places = [len(truth)] * (len(whole) + 1)  # in the truth, for each character that was read
    for edit in Levenshtein.opcodes(whole, truth):
        for step in range(edit.src_end - edit.src_start):
            places[edit.src_start + step] = min(edit.dest_start + step, edit.dest_end)
    start = 0
    for order, after in enumerate(accumulate(len(text) + 1 for _, text in lines)):
        (line, text), end = lines[order], places[after - 1]
        yield _Line(reader, order, line.page, line.box, text, truth[start:end].strip())
        start = end


def _by_place(lines: Sequence[_Line]) -> list[list[_Line]]:
    pages: dict[int, list[list[_Line]]] = {}
    for line in lines:
        joined, apart = [line], []
        for group in pages.get(line.page, ()):
            if any(
                other.reader != line.reader and _overlap(line.box, other.box) for other in group
            ):
                joined += group
            else:
                apart.append(group)
        pages[line.page] = [*apart, sorted(joined)]
    return [group for page in sorted(pages) for group in sorted(pages[page])]


def _overlap(one: Box, other: Box) -> bool:
    width = min(one.right, other.right) - max(one.left, other.left)
    height = min(one.bottom, other.bottom) - max(one.top, other.top)
    smaller = min(box.width * box.height for box in (one, other))
    return min(width, height) >= 0 and width * height >= SAME_LINE * smaller
