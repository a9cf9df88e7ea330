"""Joins what goes on in the next column or on the next page: a paragraph, or a table."""

from dataclasses import replace

from horof_scripts.installed import ends_sentence
from horof_structure.footnotes import is_full
from horof_structure.inlines import continue_with
from horof_structure.notes import FULL_LINE_WORDS, ends_short
from horof_structure.page import Placed
from horof_structure.parts import Figure, Grid, PageStart, Part, Tab
from horof_structure.tables import joined
from horof_structure.wording import ends_in_pause
from ocr_core import Role
from ocr_core.kit.results import Glue

SAME_SIZE = 1.2


class Thread:
    """The last passage or table, which may go on, and the asides that wait for it to end."""

    def __init__(self) -> None:
        self._open: Placed | Grid | None = None
        self._waiting: list[Part] = []

    def turn(self, start: PageStart) -> None:
        self._waiting.append(start)

    def add(self, part: Placed | Grid | Figure, glue: Glue) -> list[Part]:
        """Give the parts that are finished by it."""
        if isinstance(part, Figure) or (isinstance(part, Grid) and self._is_interrupted()):
            self._waiting.append(part)
        elif isinstance(part, Placed) and part.draft.is_aside:
            self._waiting.append(part.passage)
        elif not self._continued(part, glue):
            finished, self._open = self.closed(), part
            return finished
        return []

    def _is_interrupted(self) -> bool:
        """Whether a sentence broke off at the end of the last page, so that a table floats."""
        if not (isinstance(before := self._open, Placed) and self._starts()):
            return False
        rows, is_first = before.draft.pieces[-1], Grid not in map(type, self._waiting)
        is_prose = len(rows) > 1 and is_full(rows[-1], before.draft)
        return is_prose and is_first and not ends_in_pause(rows[-1].text)

    def _starts(self) -> list[PageStart]:
        return [each for each in self._waiting if isinstance(each, PageStart)]

    def _continued(self, part: Placed | Grid, glue: Glue) -> bool:
        before, starts = self._open, self._starts()
        if isinstance(before, Grid) and isinstance(part, Grid):
            is_next = bool(starts) and self._waiting[-1] is starts[-1]
            if not (whole := joined(before, part, starts, glue) if is_next else None):
                return False
            self._open = whole
        elif isinstance(before, Placed) and isinstance(part, Placed):
            moved = (
                part.draft.frame != before.draft.frame
                or part.draft.rows[0].y < before.draft.rows[-1].y
            )
            if not ((self._waiting or moved) and _goes_on(before, part)):
                return False
            continue_with(before.passage.inlines, [*starts, *part.passage.inlines], glue)
            self._open = replace(part, passage=before.passage)
        else:
            return False
        self._waiting = [each for each in self._waiting if not isinstance(each, PageStart)]
        return True

    def closed(self) -> list[Part]:
        last = self._open.passage if isinstance(self._open, Placed) else self._open
        finished = [last, *self._waiting] if last else self._waiting
        self._open, self._waiting = None, []
        return finished


def _goes_on(before: Placed, after: Placed) -> bool:
    """Whether `after`, which is elsewhere, is more of the same paragraph."""
    roles, sizes = zip(
        *((each.passage.role, each.passage.size) for each in (before, after)), strict=True
    )
    if roles not in ((Role.PARAGRAPH, Role.PARAGRAPH), (Role.LIST_ITEM, Role.PARAGRAPH)):
        return False
    if before.passage.direction != after.passage.direction:
        return False
    rows, first, frame = before.draft.pieces[-1], after.draft.rows[0], before.draft.frame
    last, placings = rows[-1], (before.passage.placing, after.passage.placing)
    hangs = abs(placings[1].left + placings[1].first - placings[0].left) < 1
    if (after.draft.is_indented and not hangs) or max(sizes) > SAME_SIZE * min(sizes):
        return False
    is_verse = len(rows) == 1 < len(before.draft.pieces)
    if is_verse or placings[1].align in ("centre", "right") or not (last.starts and first.starts):
        return False
    margin = max(row.right for row in rows) if len(rows) > 2 else frame.right
    if ends_short(last, first, margin) or (len(rows) < 3 and not is_full(last, before.draft)):
        return False
    least_words = 3 if len(rows) > 1 or before.draft.is_indented else FULL_LINE_WORDS
    tabs = sum(isinstance(each, Tab) for each in before.passage.inlines[-2 * len(last.starts) :])
    if len(last.starts) < least_words or tabs > bool(before.passage.item):
        return False
    if ends_sentence(last.text):  # only the lack of an indent can tell
        return before.draft.is_indented and margin - last.right < last.height
    return True
