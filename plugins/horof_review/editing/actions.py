"""The changes to a page's structure, by the names that requests give them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from horof_review.drafts import Draft
from horof_review.editing import blocks, looks, tables
from horof_review.editing.blocks import Spot
from horof_review.places import centre
from ocr_core import Block, Look, Page, Role, UsageError

ACTIONS: dict[str, Callable[[list[Block], Spot], None]] = {
    "delete-line": blocks.delete_line,
    "split-line": blocks.split_line,
    "join-lines": blocks.join_lines,
    "line-up": partial(blocks.move_line, step=-1),
    "line-down": partial(blocks.move_line, step=1),
    "delete-block": blocks.delete_block,
    "split-block": blocks.split_block,
    "join-blocks": blocks.join_blocks,
    "block-up": partial(blocks.move_block, step=-1),
    "block-down": partial(blocks.move_block, step=1),
    "row-before": partial(tables.insert, axis=0, after=False),
    "row-after": partial(tables.insert, axis=0, after=True),
    "column-before": partial(tables.insert, axis=1, after=False),
    "column-after": partial(tables.insert, axis=1, after=True),
    "delete-row": partial(tables.delete, axis=0),
    "delete-column": partial(tables.delete, axis=1),
    "merge-down": partial(tables.merge, axis=0),
    "merge-right": partial(tables.merge, axis=1),
    "unmerge": tables.unmerge,
    "type-in-cell": tables.start_typing,
    "to-table": tables.from_text,
    "to-text": tables.to_text,
    "formula": partial(blocks.change_words, change=looks.toggled_formulas),
    **{
        look: partial(blocks.change_words, change=partial(looks.toggled, look))
        for look in Look._fields
    },
    **{f"heading-{n}": partial(blocks.set_role, role=Role.HEADING, level=n) for n in (1, 2, 3, 4)},
    **{
        role.value: partial(blocks.set_role, role=role)
        for role in Role
        if role not in (Role.CELL, Role.HEADING)
    },
}


def rearranged(draft: Draft, action: str, at: Spot) -> Draft:
    every = draft.page.all_blocks
    if action not in ACTIONS or at.block >= len(every) or min(at) < 0:
        raise UsageError("there is no such action or block")
    ACTIONS[action](every, at)
    page = draft.page.with_blocks(tables.renumbered(every))
    return draft if page == draft.page else replace(draft, page=page, rearranged=True)


def spots(page: Page) -> dict[Spot, complex]:
    """Where each line starts, and each block without one."""
    found: dict[Spot, complex] = {}
    for index, block in enumerate(page.all_blocks):
        starts = [complex(*line.polygon[0]) for line in block.lines] or [centre(block.outline)]
        found |= {Spot(index, line): start for line, start in enumerate(starts)}
    return found


def spot_after(before: Page, at: Spot, after: Page) -> Spot | None:
    """Where the selection is after a change: on the same line, or else on the one in its place."""
    start, places = spots(before).get(Spot(at.block, at.line)), spots(after)
    same = (spot for spot, place in places.items() if place == start)
    following = (spot for spot in places if spot[:2] >= at[:2])
    return next(same, None) or next(following, None) or max(places, default=None)
