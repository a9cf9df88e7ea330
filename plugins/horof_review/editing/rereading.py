"""Reading a page or a box of it again. Every corrected line stays, in its place on the scan."""

from dataclasses import replace
from functools import reduce

import numpy as np

from horof_review.corrections import CorrectedLine, with_each_line
from horof_review.drafts import Draft
from horof_review.editing.placing import with_line
from horof_review.places import lies_in, lines_of
from ocr_core import Array, Box, Line, Page, Picture, Pipeline, Polygon, Recognizer, UsageError
from ocr_core.kit.results import line_of

LEAST_SIDE = 4  # px
CORE = 0.6  # of a word's outline; a box that cuts into that doesn't replace the word


def upright_picture(pixels: Array, box: Box, turns: int) -> Picture:
    """A part of a page whose text lies so many quarter turns clockwise."""
    part = np.ascontiguousarray(pixels[box.top : box.bottom, box.left : box.right])
    to_input = np.array([[1, 0, box.left], [0, 1, box.top], [0, 0, 1]], float)
    return Picture(part, to_input).turned(turns)


def never_turning(pipeline: Pipeline) -> Pipeline:
    """For a picture that a person has turned the right way up."""
    return pipeline.changed(_never_turning)


def _never_turning(recognizer: Recognizer) -> Recognizer:
    stages = recognizer.choices("preprocess")
    stages = [each.with_options(turns=False) if each.name == "orient" else each for each in stages]
    return replace(recognizer, preprocess=stages)


def box_within(page: Page, polygon: Polygon) -> Box:
    left, top, right, bottom = Box.around(polygon)
    box = Box(max(left, 0), max(top, 0), min(right, page.width), min(bottom, page.height))
    if min(box.width, box.height) < LEAST_SIDE:
        raise UsageError("the box is too small, or beside the page")
    return box


def _holds(box: Box, polygon: Polygon) -> bool:
    """All but its margins."""
    core = CORE * np.array(polygon) + (1 - CORE) * np.mean(polygon, axis=0)
    return bool((core >= box[:2]).all() and (core <= box[2:]).all())


def with_box(draft: Draft, box: Box, turns: int, reading: Page) -> Draft:
    """With the lines that were read in a box. If it has none, with an empty one to type in."""
    corners = box.corners[turns:] + box.corners[:turns]
    corrected = [line.polygon for line in draft.corrections.values() if line.correction]
    cut = [word.polygon for word in draft.page.words if not _holds(box, word.polygon)]
    lines = []
    for line in reading.lines:
        free = [w for w in line.words if not any(lies_in(w.polygon, p) for p in corrected + cut)]
        lines += [line] if len(free) == len(line.words) else lines_of(free)
    if not lines and any(lies_in(word.polygon, corners) for word in draft.page.words):
        raise UsageError("nothing new was read in the box")
    page = reduce(with_line, lines or [Line((), corners)], draft.page)
    unread = tuple(polygon for polygon in page.unread if not lies_in(polygon, corners))
    return _with_page(replace(draft, rearranged=True), replace(page, unread=unread))


def _with_page(draft: Draft, page: Page) -> Draft:
    """It is no longer done if it has text that nobody has seen."""
    new = replace(draft, page=page)
    is_same = new.texts == draft.texts and len(page.unread) <= len(draft.page.unread)
    return replace(new, done=draft.done and is_same)


def with_reading(draft: Draft, reading: Page, *, insists: bool = True) -> Draft:
    """A new reading with the old corrections; or, if a person has mended the layout, in that.

    There, a line that read better before stays, unless the person `insists` on this reading.
    """
    if not draft.rearranged:
        return _with_page(draft, reduce(with_line, draft.corrections.values(), reading))
    words = list(reading.words)

    def read_again(_: int, line: Line) -> list[Line]:
        own = [word for word in words if lies_in(word.polygon, line.polygon)]
        words[:] = [word for word in words if word not in own]
        if isinstance(line, CorrectedLine) or not own:
            return [line]
        new = Line(tuple(own), line.polygon, line.baseline)
        return [new if insists or _worth(new) > _worth(line) else line]

    page, left_over = with_each_line(draft.page, read_again), set(words)
    outside = ([word for word in line.words if word in left_over] for line in reading.lines)
    unread = (*reading.unread, *(line_of(own).polygon for own in outside if own))
    return _with_page(draft, replace(page, warnings=reading.warnings, unread=unread))


def _worth(line: Line) -> float:
    """How many more of its characters are likely to be right than wrong."""
    return sum(len(word.text) * (2 * word.confidence - 1) for word in line.words)
