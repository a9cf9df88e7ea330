"""A page whose text may run in several directions, with a survey for each of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import TypeVar

import numpy as np

from horof_page.group.arranging import Entry, Order, Text, numbered, start_of
from horof_page.group.plan import BOTTOM, HALF_LINE, LEFT, RIGHT, TOP, box_around
from horof_page.group.stories import Continuity
from horof_page.read.legibility import Verdict, verdicts
from horof_page.read.survey import PageSurvey
from ocr_core import Array, Picture, Reading, Region, Role

Value = TypeVar("Value")

_RUNNING = (Role.RUNNING_HEAD, Role.RUNNING_FOOT, Role.PAGE_NUMBER)


class Views:
    """Its regions are those of each view in turn."""

    def __init__(self, views: list[PageSurvey]) -> None:
        self._views = views
        self._starts = list(accumulate((len(view.regions) for view in views[:-1]), initial=0))
        self.regions = [region for view in views for region in view.regions]

    def is_sideways(self, points: Array) -> bool:
        """Whether their middle, in the input, is on a line that runs up or down."""
        middle = points.mean(axis=0, keepdims=True)
        places = (region.shares_at(middle) for view in self._views[1:] for region in view.regions)
        return any(0 < along[0] < 1 and 0 < down[0] < 1 for along, down in places)

    def _by_view(self, values: Mapping[int, Value]) -> list[dict[int, Value]]:
        return [
            {i - start: value for i, value in values.items() if 0 <= i - start < len(view.regions)}
            for view, start in zip(self._views, self._starts, strict=True)
        ]

    def second_looks(self, doubts: Mapping[int, float], turn: int) -> dict[int, Region]:
        shares = zip(self._views, self._starts, self._by_view(doubts), strict=True)
        return {
            start + index: look
            for view, start, own in shares
            for index, look in view.second_looks(own, turn).items()
        }

    def verdicts(self, readings: Sequence[Reading]) -> list[Verdict]:
        shares = zip(self._views, self._by_view(dict(enumerate(readings))), strict=True)
        return [verdict for view, own in shares for verdict in verdicts(view, [*own.values()])]

    def arrange(self, texts: Mapping[int, str], continuity: Continuity | None) -> Order:
        level = self._views[0]
        shares = zip(self._views, self._by_view(texts), strict=True)
        read = _with_cells_moved({view: view.texts(own) for view, own in shares})
        found = {view: view.entries(own, continuity) for view, own in read.items()}
        # The page's order is that of the text which is upright in the input.
        host = next((view for view in read if read[view] and _is_upright(view.picture)), level)
        entries = found[host][0]
        for view in (view for view in read if view is not host):
            is_minor = _length(read[view]) < _length(read[host])
            entries = _merged(entries, found[view][0], host.picture, is_minor)
        cut_off = [line for _, lines in found.values() for line in lines]
        return numbered(entries, level.unread, cut_off)


def _is_upright(picture: Picture) -> bool:
    across, down = picture.to_input[:2, 0]
    return bool(across > abs(down))


def _length(texts: Sequence[Text]) -> int:
    return sum(len(text.text) for text in texts)


def _with_cells_moved(read: dict[PageSurvey, list[Text]]) -> dict[PageSurvey, list[Text]]:
    """A table's sideways cells go to the view that has the rest of it."""
    for view in [view for view in read if read[view]]:
        others = [
            _stand_in(text, other.picture, view.picture)
            for other in read
            if other is not view
            for text in read[other]
            if not text.is_sideways
        ]
        if others and read[view]:
            cells = view.grouped(read[view] + others).sideways_cells()
            moved = [text for text in others if text.region in cells]
            level = {each: [t for t in read[each] if t.region not in cells] for each in read}
            read = level | {view: read[view] + moved}
    return read


def _stand_in(text: Text, own: Picture, other: Picture) -> Text:
    """A level glyph at the lower end of the text, where headings over columns line up."""
    points, reach = other.place(own.locate(text.piece.course)), HALF_LINE * text.piece.spread
    x, y = points[:, 0].mean(), max(points[:, 1].max() - reach, points[:, 1].mean())
    course = np.array([[x - reach, y], [x + reach, y]])
    piece = replace(text.piece, course=course, ink=text.piece.ink * 2 * reach / text.piece.length)
    return text._replace(piece=piece, is_sideways=True)


def _merged(host: list[Entry], guests: list[Entry], page: Picture, is_minor: bool) -> list[Entry]:
    """Minor guests each go under what stands over them. Others stay together, in their order."""
    if not (host and guests):
        return host + guests
    boxes = np.array([_box([entry], page) for entry in host])
    starts = sorted({start_of(guests, i) for i in range(len(guests))}) if is_minor else [0]
    before: list[list[Entry]] = [[] for _ in range(len(host) + 1)]
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        part = guests[start:end]
        left, top, right, bottom = _box(part, page)
        in_line = (boxes[:, LEFT] < right) & (left < boxes[:, RIGHT])
        is_over = boxes[:, TOP] + boxes[:, BOTTOM] < top + bottom
        if is_minor and not part[0].block.cell and part[0].lines:
            part = [_recast(part[0], in_margin=not in_line.any())]
        before[_place(host, boxes, in_line, is_over)] += part
    return [entry for index, own in enumerate(before) for entry in (*own, *host[index : index + 1])]


def _place(host: list[Entry], boxes: Array, in_line: Array, is_over: Array) -> int:
    """After the last row of blocks over it, or else before the first under it; in no table."""
    if not in_line.any():  # it is in the margin, and follows the body
        is_body = [entry.block.role not in _RUNNING for entry in host]
        in_line, is_over = ~in_line, is_over | is_body
    if not (in_line & is_over).any():
        return start_of(host, int(in_line.argmax()))
    last = np.flatnonzero(in_line & is_over)[-1]
    for index in range(last + 1, len(host)):
        is_abreast = is_over[index] and boxes[index, TOP] < boxes[last, BOTTOM]
        if start_of(host, index) == index and not is_abreast:
            return index
    return len(host)


def _recast(entry: Entry, in_margin: bool) -> Entry:
    """A line or two, grouped without the page round them, get a role by chance."""
    role = Role.MARGIN_NOTE if in_margin else Role.PARAGRAPH
    return entry._replace(block=replace(entry.block, role=role, level=0))


def _box(entries: Sequence[Entry], page: Picture) -> Array:
    outlines = [np.reshape(entry.block.outline, (-1, 2)) for entry in entries]
    regions = (region for entry in entries for line in entry.lines for region in line)
    edges = [edge for region in regions for edge in (region.top, region.bottom)]
    return box_around(np.tile(page.place(np.concatenate(outlines + edges)), 2))
