"""Text that runs up or down a page. It is found and read on a turned copy of the page.

The line network only hints at such text, and takes much of it for level scraps. So reading
decides: each place goes to the direction in which it reads best. Lengths are in spreads.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from horof_page.group.plan import box_around, centres
from horof_page.read.survey import PageSurvey
from ocr_core import Array, Picture, Region

# For each region, the confidence with which it reads and the number of units that it reads as
Judge = Callable[[Sequence[Region]], Sequence[tuple[float, int]]]

TURNS = (3, 1)  # quarters anticlockwise, that level what runs up and what runs down
MOST_TRIALS = 6  # the largest hints
LARGEST_TRIAL = np.array([0.05, 0.1])  # of the page's longer side, each way from a hint's middle
WORD_UNITS, WORD_CONFIDENCE = 4, 0.8  # what reads so well is no chance
WORD = 7.0  # the least length of so many units
SURE, LINE = 0.85, 30.0  # the certainty and the length of what is surely a line
CHANCE = 0.5  # a unit that reads no better is no evidence
CLEAR_LEAD = 0.7  # in evidence; about two units that read well
UNRIVALLED = 0.8  # the share of its evidence by which a short piece leads, if it needs no help
NEARBY = 60.0  # clear pieces within this reach settle a doubtful one, the nearest most
CORE = 0.3  # of a line's height, about its centre


class _Lines(NamedTuple):
    """How some regions read, and where they lie."""

    boxes: Array  # (regions, 4): their cores, in the px of the level page
    spreads: Array
    evidence: Array  # that each is text, and runs this way
    is_word: Array
    is_line: Array  # by its looks, however it reads


def with_sideways(
    level: PageSurvey, page: Picture, look: Callable[[Picture], PageSurvey], judge: Judge
) -> list[PageSurvey]:
    """The level survey and one for each other direction that has text. No two share a place.

    `page` still has what the survey took for fractions, as it may take a sideways letter.
    """
    if not (level.found.hints or level.found.sideways):
        return [level]

    def read(survey: PageSurvey) -> _Lines:
        return _read(survey, page, judge)

    own = read(level)
    trials = [_trial(page, hint) for hint in _unexplained(level, own)[:MOST_TRIALS]]
    turns = [
        turn
        for turn in TURNS
        if any(_has_a_word(read(_long(look(trial.turned(turn)))), own) for trial in trials)
    ]
    views = [level, *(look(page.turned(turn)) for turn in turns)]
    lines = [own, *map(read, views[1:])]
    kept = _winners(lines) if turns else [np.ones(len(level.regions), bool)]
    # What is in a picture is kept with that, and is mostly no text.
    taken = [each.boxes[won] for each, won in zip(lines[1:], kept[1:], strict=True)]
    shown = np.concatenate([_boxes(level.found.pictures), *taken])
    unread = [area for area in level.found.sideways if not _touching(_boxes([area]), shown).any()]
    return [level.only(kept[0], sideways=unread)] + [
        view.only(won, pictures=(), sideways=())
        for view, won in zip(views[1:], kept[1:], strict=True)
    ]


def _long(trial: PageSurvey) -> PageSurvey:
    """Most of what is found the wrong way up is scraps, which take long to read."""
    return trial.only([piece.length > WORD * piece.spread for piece in trial.found.pieces])


def _read(survey: PageSurvey, page: Picture, judge: Judge) -> _Lines:
    pieces = survey.found.pieces
    confidences, units = np.reshape(judge(survey.regions), (-1, 2)).T
    return _Lines(
        _cores(survey.regions, page),
        np.array([piece.spread for piece in pieces]),
        units * (confidences - CHANCE).clip(0),
        (units >= WORD_UNITS) & (confidences >= WORD_CONFIDENCE),
        np.array([p.certainty > SURE and p.length > LINE * p.spread for p in pieces], bool),
    )


def _cores(regions: Sequence[Region], page: Picture) -> Array:
    """Boxes round the middles of lines, without the blank ends of their strips."""
    ends = np.reshape([(r.top[0], r.top[-1], r.bottom[0]) for r in regions], (-1, 3, 1, 2))
    start, along, down = ends[:, 0], ends[:, 1] - ends[:, 0], ends[:, 2] - ends[:, 0]
    length, height = np.linalg.norm([along, down], axis=3, keepdims=True)
    inwards = (0.5 - np.minimum(0.4, height / 3 / length)) * np.array([[-1], [1], [-1], [1]])
    depths = CORE / 2 * np.array([[-1], [-1], [1], [1]])
    corners = page.place(start + (0.5 + inwards) * along + (0.5 + depths) * down)
    return np.hstack([corners.min(axis=1), corners.max(axis=1)])


def _boxes(shapes: Sequence[Array]) -> Array:
    return np.reshape([box_around(np.tile(points, 2)) for points in shapes], (-1, 4))


def _touching(boxes: Array, others: Array) -> Array:
    """(boxes, others)"""
    meet = (boxes[:, None, :2] < others[:, 2:]) & (others[:, :2] < boxes[:, None, 2:])
    return meet[..., 0] & meet[..., 1]


def _unexplained(level: PageSurvey, own: _Lines) -> Array:
    """The boxes of the hints that are not on level words, the largest first."""
    hints = _boxes([*level.found.sideways, *level.found.hints])
    hints = hints[~_touching(hints, own.boxes[own.is_word]).any(axis=1)]
    hints = hints[np.argsort(-np.prod(hints[:, 2:] - hints[:, :2], axis=1))]
    return hints[~np.tril(_touching(hints, hints), -1).any(axis=1)]


def _trial(page: Picture, hint: Array) -> Picture:
    """The part of the page round a hint, which may cover only a letter or two of its line."""
    middle, size = (hint[:2] + hint[2:]) / 2, hint[2:] - hint[:2]
    reach = np.minimum(size / 2 + size.min() * np.array([1.5, 4]), LARGEST_TRIAL * max(page.size))
    middle = middle.clip(0, np.subtract(page.size, 1))
    return page.cropped(np.array([middle - reach, middle + reach]))


def _leads(lines: _Lines, rivals: Sequence[_Lines]) -> Array:
    """By how much each reads better than what any other direction has in its place."""
    against = [_touching(lines.boxes, rival.boxes) @ rival.evidence for rival in rivals]
    return lines.evidence - np.max(against, axis=0)


def _has_a_word(trial: _Lines, level: _Lines) -> bool:
    """A line that the trial cuts short has doubtful words at its ends."""
    return bool(((trial.is_word | trial.is_line) & (_leads(trial, [level]) > CLEAR_LEAD)).any())


def _winners(views: list[_Lines]) -> list[Array]:
    """For each view, which of its pieces keep their place. The first view is the level one.

    A digit or two read well any way up, so they go the way of the clear pieces round them.
    """
    leads = [_leads(view, [other for other in views if other is not view]) for view in views]
    lead = np.concatenate(leads)
    clear = lead > CLEAR_LEAD
    owners = np.repeat(np.arange(len(views)), [len(view.boxes) for view in views])
    boxes, spreads, evidence, is_word, is_line = map(np.concatenate, zip(*views, strict=True))
    rivals = _touching(boxes, boxes) & (owners[:, None] != owners)
    won = clear & (is_word | (owners == 0) | (lead > UNRIVALLED * evidence))
    middles = centres(boxes)
    for index in np.argsort(-evidence):
        if owners[index] and evidence[index] and not won[index]:
            apart = np.linalg.norm(middles - middles[index], axis=1) / spreads[index]
            near = clear & (apart > 0) & (apart < NEARBY)
            votes = np.where(owners[near] == owners[index], 1, -1) @ apart[near] ** -2
            fits = votes > 0 if near.any() else lead[index] > CLEAR_LEAD / 2
            won[index] = fits and not (rivals[index] & (clear | won)).any()
    # A line that no direction reads is kept, to be looked at again or reported.
    won |= is_line & (owners > 0) & ~rivals[:, won | is_line].any(axis=1)
    won |= (owners == 0) & ~rivals[:, won].any(axis=1)
    return [won[owners == view] for view in range(len(views))]
