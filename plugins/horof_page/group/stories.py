"""Reading order: story by story, and in each the headline, its columns, and then its asides."""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from horof_page.group.clusters import clustered, members
from horof_page.group.columns import Column
from horof_page.group.cuts import in_order, overlapping
from horof_page.group.graph import NEXT_RIGHT, OVERLAP, graph_of_columns
from horof_page.group.network import judge
from horof_page.group.plan import BOTTOM, LEFT, RIGHT, TOP, Plan, box_around, centres
from horof_page.imaging import chains
from horof_page.kinds import ASIDES, FURNITURE, Kind, Link
from horof_scripts.installed import ends_sentence
from ocr_core import Array

# Nats by which the first text makes the second likelier as what follows it
Continuity = Callable[[str, str], float]

DOUBT = 4.0  # nats; the language model can't overturn a link that the network is surer of
LANGUAGE_WEIGHT = 0.6
GUTTER, UNDER_HEADLINE = 10.0, 20.0  # spreads, at most
SCRAP_WORDS = 2  # more on a picture may be a headline
WITHIN = 0.4  # the share of its area by which a stray part lies in a story

Thread = list[Column]  # columns whose text goes on from one to the next


class _Part(Enum):
    """Those of a story, in reading order."""

    HEAD = auto()
    HEADLINE = auto()
    TEXT = auto()
    ASIDES = auto()
    FOOT = auto()


def in_reading_order(
    plan: Plan, columns: list[Column], weights: Mapping[str, Array], continuity: Continuity | None
) -> list[Column]:
    bands = _bands(columns, plan.spread)
    # In most books, nothing but running heads and page numbers stands side by side.
    if all(len(band) == 1 or all(c.is_only(*FURNITURE) for c in band) for band in bands):
        return [column for band in bands for column in band]
    # What is read in a picture is often chance, and must not sway the stories round it.
    lettering = _lettering(plan, columns)
    within = {column for each in lettering.values() for column in each}
    columns = _by_stories(plan, [c for c in columns if c not in within], weights, continuity)
    return [each for column in columns for each in (column, *lettering.get(column, ()))]


def _lettering(plan: Plan, columns: list[Column]) -> dict[Column, list[Column]]:
    """For each column with a picture, the scraps of text that lie on that."""
    texts = (c for c in columns if all(item < plan.pieces for item in c.items))
    lone = [c for c in texts if sum(len(plan.texts[i].split()) for i in c.items) <= SCRAP_WORDS]
    x, y = centres(np.reshape([column.box for column in lone], (-1, 4))).T
    found: dict[Column, list[Column]] = {}
    free = np.ones(len(lone), bool)
    for column in columns:
        for left, top, right, bottom in (p.box for p in column.passages if p.kind == Kind.PICTURE):
            inside = free & (left < x) & (x < right) & (top < y) & (y < bottom)
            found.setdefault(column, []).extend(lone[i] for i in np.flatnonzero(inside))
            free &= ~inside
    return found


def _by_stories(
    plan: Plan, columns: list[Column], weights: Mapping[str, Array], continuity: Continuity | None
) -> list[Column]:
    kinds = np.zeros(len(plan.boxes), int)
    for passage in (passage for column in columns for passage in column.passages):
        kinds[[item for row in passage.rows for item in row]] = passage.kind
    graph = graph_of_columns(plan, [column.items for column in columns], kinds)
    links = judge(weights, *graph)[1]
    sequels = _sequels(plan, columns, graph.neighbours, links[..., Link.SEQUEL], continuity)
    threads = chains(range(len(columns)), sequels + _loose_ends(plan, columns, graph.neighbours))
    labels = np.zeros(len(columns), int)
    for label, thread in enumerate(threads):
        labels[thread] = label
    of_columns = clustered(labels, graph.neighbours, links[..., Link.STORY])
    groups = [
        [[columns[index] for index in threads[label]] for label in story]
        for story in members(of_columns[[thread[0] for thread in threads]])
    ]
    stories = [_story(group, plan.spread) for group in _with_orphans(groups)]
    return [column for story in _ordered(stories, plan.spread) for column in story]


def _bands(columns: list[Column], spread: float) -> list[list[Column]]:
    """Those that stand side by side, from the top and from the left."""
    boxes, slack = np.reshape([column.box for column in columns], (-1, 4)), OVERLAP * spread / 2
    bands = overlapping(boxes[:, TOP] + slack, boxes[:, BOTTOM] - slack)
    return [[columns[i] for i in band[np.argsort(boxes[band, LEFT])]] for band in bands]


def _sequels(
    plan: Plan,
    columns: list[Column],
    neighbours: Array,
    logits: Array,
    continuity: Continuity | None,
) -> list[tuple[int, int]]:
    """Which column goes on in which, the surest first."""
    scored = []
    is_text = [not column.is_only(*ASIDES, *FURNITURE, Kind.CELL) for column in columns]
    boxes = np.array([column.box for column in columns])
    in_the_way = boxes[[not column.is_only(*ASIDES, Kind.HEADING) for column in columns]]
    for one, slot in np.argwhere((neighbours >= 0) & (logits > -DOUBT)).tolist():
        other, score = int(neighbours[one, slot]), float(logits[one, slot])
        if not (is_text[one] and is_text[other]) or _skips(boxes[one], boxes[other], in_the_way):
            continue
        is_sure = score >= DOUBT
        if continuity:  # of a sure link too, or a doubtful rival could pass it
            before, after = (
                " ".join(plan.texts[item] for item in items if item < plan.pieces)
                for items in (columns[one].items[-2:], columns[other].items[:2])
            )
            score += LANGUAGE_WEIGHT * continuity(before, after)
        if is_sure or score > 0:
            scored.append((score, one, other))
    return [(one, other) for _, one, other in sorted(scored, reverse=True)]


def _loose_ends(plan: Plan, columns: list[Column], neighbours: Array) -> list[tuple[int, int]]:
    """A sentence that breaks off goes on across the gutter, unless a headline starts that column.

    These count only where neither column has been linked otherwise.
    """
    links, boxes = [], np.array([column.box for column in columns])
    headings = boxes[[column.passages[-1].kind == Kind.HEADING for column in columns]]
    for one, other in enumerate(neighbours[:, NEXT_RIGHT].tolist()):
        last, first = columns[one].passages[-1], columns[other].passages[0]
        if other < 0 or {last.kind, first.kind} != {Kind.PARAGRAPH} or len(last.rows) < 2:
            continue
        left, top, right, _ = boxes[other]
        over = (headings[:, LEFT] < right) & (left < headings[:, RIGHT])
        headed = (over & (abs(top - headings[:, BOTTOM]) < UNDER_HEADLINE * plan.spread)).any()
        close = left - boxes[one, RIGHT] < GUTTER * plan.spread
        if close and not headed and not ends_sentence(plan.texts[last.rows[-1][-1]]):
            links.append((one, other))
    return links


def _skips(one: Array, other: Array, boxes: Array) -> bool:
    """Whether `other` is below `one`, with one of the boxes between them or to its left."""
    if other[LEFT] > one[RIGHT] or other[RIGHT] < one[LEFT]:
        return False
    x, y = centres(boxes).T
    under = (one[LEFT] < x) & (x < min(one[RIGHT], other[RIGHT])) & (one[BOTTOM] < y)
    beside = (x < other[LEFT]) & (boxes[:, TOP] < other[1::2].mean())
    return bool((under & ((y < other[TOP]) | beside)).any())


def _box(columns: list[Column]) -> Array:
    return box_around(np.array([column.box for column in columns]))


def _ordered(groups: list[list[Column]], spread: float) -> list[list[Column]]:
    boxes = np.array([_box(group) for group in groups]).reshape(-1, 4)
    return [groups[index] for index in in_order(boxes, OVERLAP * spread)]


def _body(threads: list[Thread]) -> list[Thread]:
    return [thread for thread in threads if not thread[0].is_only(*ASIDES, *FURNITURE)]


def _with_orphans(stories: list[list[Thread]]) -> list[list[Thread]]:
    """What has no headline, and lies largely within a larger story, is a part of that."""
    stories = [
        part
        for story in stories
        for part in ([story] if _body(story) else [[thread] for thread in story])
    ]
    columns = [[column for thread in story for column in thread] for story in stories]
    boxes = np.array([_box(each) for each in columns])
    areas = np.prod(boxes[:, 2:] - boxes[:, :2], axis=1)
    for index in np.argsort(areas):
        box = boxes[index]
        if any(column.passages[0].kind == Kind.HEADING for column in columns[index]):
            continue
        sides = (np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2])).clip(0)
        common = np.prod(sides, axis=1) * (areas > areas[index])
        if common.max() > WITHIN * areas[index]:
            stories[common.argmax()] += stories[index]
            stories[index] = []
    return [story for story in stories if story]


def _story(threads: list[Thread], spread: float) -> list[Column]:
    parts: dict[_Part, list[Thread]] = {part: [] for part in _Part}
    body = _body(threads)
    middle = _box([column for thread in body or threads for column in thread])[1::2].mean()
    in_columns = any(
        one.box[RIGHT] < other.box[LEFT] + OVERLAP * spread
        for thread in body
        for one, other in pairwise(thread)
    )
    headlines = _headlines(body) if in_columns else []
    for thread in threads:
        if thread[0].is_only(*FURNITURE):
            part = _Part.HEAD if _box(thread)[1::2].mean() <= middle else _Part.FOOT
        elif in_columns and thread[0].is_only(*ASIDES):
            part = _Part.ASIDES
        else:
            part = _Part.HEADLINE if thread in headlines else _Part.TEXT
        parts[part].append(thread)
    return [c for part in parts.values() for thread in _ordered(part, spread) for c in thread]


def _headlines(body: list[Thread]) -> list[Thread]:
    """Headings beside or among a story's columns, if these don't begin with one of their own."""
    headings = [t for t in body if len(t) == 1 and t[0].is_only(Kind.HEADING, *ASIDES)]
    text = [thread for thread in body if thread not in headings]
    if any(thread[0].passages[0].kind == Kind.HEADING for thread in text):
        return []
    first_end = min(_box(thread)[BOTTOM] for thread in text)
    return [heading for heading in headings if _box(heading)[TOP] < first_end]
