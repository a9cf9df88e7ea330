"""Tesseract's page segmentation modes: what the caller knows of the image."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from horof_structure.upright import Row, Upright
from ocr_core import Block, Box, Line, Page, Pipeline, Sample, UsageError, Word

PAGE, BLOCK, LINE, WORD = (0, 1, 3, 4, 11, 12), (6,), (7, 13), (8, 10)
_REFUSED = {2: "layout without text", 5: "vertical text", 9: "a word in a circle"}


def check_mode(mode: int) -> None:
    if mode not in PAGE + BLOCK + LINE + WORD:
        raise UsageError(f"--psm {mode} ({_REFUSED.get(mode, 'no such mode')}) isn't supported")


def reader(pipeline: Pipeline, mode: int) -> Callable[[Sample, int], Page]:
    if mode in PAGE:
        return pipeline.read

    def read(sample: Sample, number: int) -> Page:
        page = pipeline.read(sample, number)
        if mode not in BLOCK and not page.blocks:
            page = _as_one_region(pipeline).read(sample, number)
        lines = _right_across(page)
        if mode in WORD:
            lines = [replace(line, words=(_one_word(line),)) for line in lines]
        if mode not in BLOCK and len(lines) > 1:  # the caller takes one line, so it gets them all
            lines = [replace(_joined(lines), baseline=())]
        return page.with_blocks([Block(tuple(lines))])

    return read


def _as_one_region(pipeline: Pipeline) -> Pipeline:
    return pipeline.changed(lambda each: replace(each, preprocess=(), segment="whole"))


def _right_across(page: Page) -> list[Line]:
    """Lines from edge to edge, whatever columns they are in."""
    levels: list[list[Row]] = []
    for row in sorted(Upright(page).all_rows, key=lambda row: row.y):
        if levels and row.y - levels[-1][0].y < min(row.height, levels[-1][0].height) / 2:
            levels[-1].append(row)
        else:
            levels.append([row])
    return [_joined([row.line for row in sorted(rows, key=lambda r: r.left)]) for rows in levels]


def _joined(lines: Sequence[Line]) -> Line:
    if len(lines) == 1:
        return lines[0]
    words = tuple(word for line in lines for word in line.words)
    return Line(words, _around(lines), tuple(point for line in lines for point in line.baseline))


def _one_word(line: Line) -> Word:
    if len(line.words) == 1:
        return line.words[0]
    return Word(line.text.replace(" ", ""), _around([line]), line.confidence)


def _around(lines: Iterable[Line]) -> tuple[tuple[int, int], ...]:
    return Box.around(point for line in lines for point in line.polygon).corners
