"""Deleting, splitting, joining and moving lines and blocks. Each function changes a page's list."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, groupby
from typing import NamedTuple, TypeAlias

from horof_review.corrections import CorrectedLine, is_confirmed, marks_of, settled, with_text
from ocr_core import Block, Line, Role, UsageError, Word
from ocr_core.kit.results import line_of

WordChange: TypeAlias = Callable[[Sequence[Word]], list[Word]]


class Spot(NamedTuple):
    block: int  # among all blocks
    line: int = 0  # in that block
    word: int = 0  # in that line's corrected text
    words: int = 1  # how many are selected


def _line(blocks: Sequence[Block], at: Spot) -> Line:
    if at.line >= len(blocks[at.block].lines):
        raise UsageError("select a line first")
    return blocks[at.block].lines[at.line]


def _splice(blocks: list[Block], at: Spot, gone: int, *new: Line) -> None:
    lines = blocks[at.block].lines
    blocks[at.block] = replace(
        blocks[at.block], lines=(*lines[: at.line], *new, *lines[at.line + gone :])
    )


def _rebuilt(words: Sequence[Word], *sources: Line) -> Line:
    line = line_of(words)
    if any(isinstance(source, CorrectedLine) for source in sources):
        return with_text(line, line.text, marks_of(line), confirmed=all(map(is_confirmed, sources)))
    return line


def delete_line(blocks: list[Block], at: Spot) -> None:
    _line(blocks, at)
    _splice(blocks, at, 1)


def split_line(blocks: list[Block], at: Spot) -> None:
    words = settled(line := _line(blocks, at)).words
    if not 0 < at.word < len(words):
        raise UsageError("put the cursor between two words first")
    _splice(blocks, at, 1, _rebuilt(words[: at.word], line), _rebuilt(words[at.word :], line))


def change_words(blocks: list[Block], at: Spot, change: WordChange) -> None:
    """Their line counts as corrected, so that it stays when the page is read again."""
    words, chosen = (
        list(settled(old := _line(blocks, at)).words),
        slice(at.word, at.word + at.words),
    )
    if not words[chosen]:
        raise UsageError("select some words first")
    words[chosen] = change(words[chosen])
    new = Line(tuple(words), old.polygon, old.baseline)
    _splice(blocks, at, 1, with_text(new, new.text, marks_of(new), confirmed=is_confirmed(old)))


def join_lines(blocks: list[Block], at: Spot) -> None:
    """With the next one."""
    spots = [Spot(b, i) for b, block in enumerate(blocks) for i in range(len(block.lines))]
    if not (following := next((spot for spot in spots if spot[:2] > at[:2]), None)):
        raise UsageError("there is no line after this one")
    both = _line(blocks, at), _line(blocks, following)
    _splice(blocks, following, 1)
    if words := [word for line in both for word in settled(line).words]:
        _splice(blocks, at, 1, _rebuilt(words, *both))


def move_line(blocks: list[Block], at: Spot, step: int) -> None:
    """From a block's edge, it passes into the next block or cell."""
    line, target = _line(blocks, at), at._replace(line=at.line + step)
    if not 0 <= target.line < len(blocks[at.block].lines):
        beyond = range(at.block + step, len(blocks) if step > 0 else -1, step)
        if (home := next((b for b in beyond if blocks[b].role != Role.PICTURE), None)) is None:
            raise UsageError("it can go no further")
        target = Spot(home, 0 if step > 0 else len(blocks[home].lines))
    _splice(blocks, at, 1)
    _splice(blocks, target, 0, line)


def runs(blocks: Sequence[Block]) -> list[list[int]]:
    """The places of the blocks, with those of a table together."""
    tables = [block.cell.table if block.cell else -1 - i for i, block in enumerate(blocks)]
    return [list(run) for _, run in groupby(range(len(blocks)), tables.__getitem__)]


def run_of(blocks: Sequence[Block], at: Spot) -> slice:
    run = next(run for run in runs(blocks) if at.block in run)
    return slice(run[0], run[-1] + 1)


def delete_block(blocks: list[Block], at: Spot) -> None:
    """Or the whole table."""
    del blocks[run_of(blocks, at)]


def move_block(blocks: list[Block], at: Spot, step: int) -> None:
    """A table moves, and is passed, as a whole."""
    order = runs(blocks)
    own = next(index for index, run in enumerate(order) if at.block in run)
    if not 0 <= own + step < len(order):
        raise UsageError("it can go no further")
    order.insert(own + step, order.pop(own))
    blocks[:] = [blocks[index] for index in chain(*order)]


def text_block(blocks: Sequence[Block], index: int) -> Block:
    if index < 0 or blocks[index].cell or not blocks[index].lines:
        raise UsageError("that is for blocks of text, outside tables")
    return blocks[index]


def split_block(blocks: list[Block], at: Spot) -> None:
    """A new one starts at the line."""
    block = text_block(blocks, at.block)
    _line(blocks, at)
    if not at.line:
        raise UsageError("the block starts at this line already")
    blocks[at.block : at.block + 1] = [
        replace(block, lines=block.lines[: at.line]),
        replace(block, lines=block.lines[at.line :], fixed=True),
    ]


def join_blocks(blocks: list[Block], at: Spot) -> None:
    """With the one before."""
    if not at.block:
        raise UsageError("there is no block before this one")
    before, own = text_block(blocks, at.block - 1), text_block(blocks, at.block)
    blocks[at.block - 1 : at.block + 1] = [replace(before, lines=before.lines + own.lines)]


def set_role(blocks: list[Block], at: Spot, role: Role, level: int = 0) -> None:
    """Text that becomes a picture is no longer text."""
    block = text_block(blocks, at.block)
    if role == Role.PICTURE:
        blocks[at.block] = Block((), role, outline=block.box.corners)
    else:
        blocks[at.block] = Block(block.lines, role, level, fixed=True)
