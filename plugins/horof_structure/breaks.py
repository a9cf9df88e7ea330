"""Whether a line runs on from the one over it, or begins a line or a paragraph of its own.

A small network decides. Lengths are in ems of the line.
"""

from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from horof_structure.frames import FLUSH, Frame
from horof_structure.inlines import UNEVEN, WIDE_GAP
from horof_structure.model import logits
from horof_structure.upright import Row
from horof_structure.wording import Wording, wording_of
from ocr_core import Array, Block, Role

AROUND = 3  # lines on each side that tell what kind of text a line is in
FURTHEST = 6.0  # a line further down than this is elsewhere


class Start(IntEnum):
    FLOW = 0
    LINE = 1
    PARAGRAPH = 2


class SetLine(NamedTuple):
    """A line, with the block and the column that it is in."""

    row: Row
    block: Block
    frame: Frame
    margin: float  # where it had to end


def follows(before: SetLine, line: SetLine) -> bool:
    """Whether it is the next line down in the same column."""
    drop = (line.row.y - before.row.y) / max(line.row.size, before.row.size)
    return line.frame == before.frame and 0.4 < drop < FURTHEST


def starts_of(lines: Sequence[SetLine], pitch: float) -> list[Start]:
    """`pitch` is that of the page's lines, in ems. A person's blocks stay as they are."""
    starts = [Start.PARAGRAPH]
    guesses = logits("breaks", measures_of(lines, pitch)) if len(lines) > 1 else ()
    for before, line, odds in zip(lines, lines[1:], guesses, strict=False):
        is_apart = line.block is not before.block and (line.block.fixed or before.block.fixed)
        if line.block.fixed and not is_apart:
            odds[Start.PARAGRAPH] = -np.inf
        if before.row.blanks or line.row.blanks or _is_entry(before.row):  # a tab is for one line
            odds[Start.FLOW] = -np.inf
        flows = odds[Start.FLOW] > np.logaddexp(*odds[1:])
        start = Start.FLOW if flows else Start(1 + odds[1:].argmax())
        starts.append(start if follows(before, line) and not is_apart else Start.PARAGRAPH)
    return starts[: len(lines)]


def _is_entry(row: Row) -> bool:
    """As in a table of contents, it ends in a number that stands far apart."""
    if not (row.gaps and row.line.words[-1].text.isdecimal()):
        return False
    return row.gaps[-1] > max(WIDE_GAP * row.size, UNEVEN * max(row.gaps[:-1], default=0))


def squashed(lengths: Array) -> Array:
    """So that small differences tell, and large ones don't swamp them."""
    return np.arcsinh(2 * lengths)


def measures_of(lines: Sequence[SetLine], pitch: float) -> dict[str, Array]:
    """For each pair of neighbours: those of the upper line, of the lower one, and of both."""
    rows = [line.row for line in lines]
    size, y, left, right, first, second, widest, space = np.array(list(map(_lengths, rows))).T
    edge, margin = np.array([(line.frame.left, line.margin) for line in lines]).T
    said = Wording(*np.array(list(map(wording_of, rows)), float).T)
    looks = np.array([row.looks for row in rows]).T
    linked = np.array([*map(follows, lines, lines[1:])])
    runs = np.append(0, np.cumsum(~linked))
    near = np.arange(len(rows))[:, None] + np.arange(-AROUND, AROUND + 1)
    is_near = (near == (near := near.clip(0, len(rows) - 1))) & (runs[near] == runs[:, None])
    is_other = is_near & (np.arange(2 * AROUND + 1) != AROUND)

    def nearby(values: Array) -> Array:
        return (values[near] * is_near).sum(axis=1) / is_near.sum(axis=1)

    def shared(values: Array, slack: Array) -> Array:
        """The share of the lines round it that have its value."""
        alike = (abs(values[near] - values[:, None]) < slack[:, None]) & is_other
        return alike.sum(axis=1) / is_other.sum(axis=1).clip(1)

    def step(values: Array) -> Array:
        """From the line before, and 0 for one that is elsewhere."""
        return np.append(0, np.diff(values) * linked) / size

    furthest, flush = (
        np.where(is_near, right[near], -np.inf).max(axis=1),
        shared(right, FLUSH * size),
    )
    furthest = np.minimum(furthest, np.maximum(margin, right))
    rhymes = shared(np.asarray(said.rhyme), np.full(len(rows), 0.5)) > 0
    drops = np.where(np.append(False, linked), step(y), FURTHEST)
    each = {
        "room": squashed((margin - right) / size),
        "room nearby": squashed((furthest - right) / size),
        "inset": squashed((left - edge) / size),
        "off centre": squashed(abs(left + right - edge - margin) / 2 / size),
        "flush": flush,
        "flush left": shared(left, FLUSH * size),
        "step": squashed(step(left)),
        "next step": squashed(np.append(step(left)[1:], 0)),
        "right step": squashed(abs(step(right))),
        "centre step": squashed(abs(step(left + right)) / 2),
        "drop": np.log(drops / pitch).clip(-0.7, 1.2),
        "next drop": np.log(np.append(drops[1:], FURTHEST) / pitch).clip(-0.7, 1.2),
        "widest gap": squashed(widest / size),
        "spaces": np.log((space / size + 0.1) / (np.median(space / size) + 0.1)).clip(-1, 1.5),
        "length": np.log1p((right - left) / size),
        "bold": looks[0],
        "rhymes": rhymes,
        "heading": np.array([line.block.role == Role.HEADING for line in lines]),
        "item": np.array([line.block.role == Role.LIST_ITEM for line in lines]),
        **{name: np.log1p(value) for name, value in said._asdict().items() if name != "rhyme"},
    }
    upper, lower = slice(-1), slice(1, None)
    needed = (first - left)[lower] / size[upper]
    both = {
        "same block": np.array([a.block is b.block for a, b in pairwise(lines)]),
        "would fit": squashed((margin - right)[upper] / size[upper] - needed),
        "would fit nearby": squashed((furthest - right)[upper] / size[upper] - needed),
        "hangs": squashed(abs(left[lower] - second[upper]) / size[upper]),
        "size step": abs(np.diff(np.log(size))).clip(0, 0.5),
        "look step": abs(np.diff(looks)).max(axis=0),
        "measure": np.log((margin - edge) / size + 1)[upper],
        "flush nearby": nearby(flush)[upper],
        "stops nearby": nearby(np.add(said.stops, said.pauses))[upper],
        "inner stops nearby": nearby(np.minimum(said.inner_stops, 1))[upper],
        "rhymes nearby": nearby(rhymes)[upper],
        "room all round": nearby(each["room"])[upper],
        "flush on the page": np.full(len(needed), flush.mean()),
    }
    sides = {"upper": upper, "lower": lower}
    return both | {
        f"{side} {name}": v[own] for side, own in sides.items() for name, v in each.items()
    }


def _lengths(row: Row) -> tuple[float, ...]:
    """Its size, height and ends; where its first word ends and its second starts; its gaps."""
    gaps, (left, right) = sorted(row.gaps) or [0.0], row.reach
    first, second = (row.ends or [right])[0], (row.starts[1:] or [left])[0]
    return row.size, row.y, left, right, first, second, gaps[-1], max(gaps[len(gaps) // 2], 0)
