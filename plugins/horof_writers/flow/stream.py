"""Goes through a document twice: to learn its habits, and then to give its parts in order."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from statistics import median

from horof_scripts.installed import ends_sentence
from horof_writers.flow.edges import RUNNING, edge_lines
from horof_writers.flow.furniture import Occurrence, Series, running_lines
from horof_writers.flow.gaps import with_gaps
from horof_writers.flow.headings import Levels
from horof_writers.flow.lines import (
    FULL_LINE_WORDS,
    continue_with,
    ends_in_pause,
    ends_short,
)
from horof_writers.flow.pages import FULL, PageParts, Placed
from horof_writers.flow.parts import Figure, Grid, PageStart, Part, Run
from horof_writers.flow.sections import sections
from horof_writers.flow.upright import Upright, usual_height
from horof_writers.languages import Tally, tagged_pages
from ocr_core import Document, Page, Role
from ocr_core.kit.results import Glue, main_language

ENOUGH_BODY = 6  # lines; a title page's own say nothing of the body's size


class Flow:
    """Iterate over it for the parts. Only a page or two is in memory at a time."""

    def __init__(self, document: Document) -> None:
        self._document, self.languages = document, Tally()
        numbers, edges, run_on, headings, bodies = [], [], set(), [], {}
        for place, page in enumerate(tagged_pages(document)):
            sheet = Upright(with_gaps(page))
            numbers.append(page.number)
            edges.append(list(edge_lines(sheet)))
            run_on |= {page.number} if _ends_in_mid_sentence(page) else set()
            self.languages.add(page)
            if len(sheet.all_rows) >= ENOUGH_BODY:
                bodies[place] = sheet.body_height / _width(sheet)
            own = (sheet.rows(block) for block in sheet.page.blocks if block.role == Role.HEADING)
            headings += [(usual_height(rows) / _width(sheet), place) for rows in own]
        usual = median(bodies.values()) if bodies else 1.0
        self._bodies = [bodies.get(place, usual) for place in range(len(numbers))]
        sizes = [(height / self._bodies[place], place) for height, place in headings]
        self._levels = Levels(sizes, len(numbers))
        self._running = running_lines(edges, run_on)
        self.sections = sections(numbers, self._running)

    def __iter__(self) -> Iterator[Part]:
        thread, previous = _Thread(), 0
        for start, parts in self._pages():
            if start.error or start.number != previous + 1 or not parts:
                yield from thread.closed()
            previous = start.number
            thread.waiting.append(start)
            for part in parts:
                yield from thread.add(part)
        yield from thread.closed()

    def _pages(self) -> Iterator[tuple[PageStart, list[Placed | Grid | Figure]]]:
        """A page is held back while its last footnote may go on."""
        seen: set[Series] = set()
        held: list[tuple[PageStart, list[Placed | Grid | Figure]]] = []
        unfinished = None
        for place, page in enumerate(tagged_pages(self._document)):
            sheet, running = Upright(with_gaps(page)), self._running[place]
            body = self._bodies[place] * _width(sheet)

            def level(height: float, body: float = body) -> int:
                return self._levels.of(height / body * (1 + 1e-9))

            glue = Glue(page, self._document.recognizer)
            maker = PageParts(sheet, [each.line.index for each in running], level, glue)
            follows = bool(held) and held[-1][0].number + 1 == page.number
            parts = maker.parts(unfinished if follows else None)
            is_wide = _width(sheet) > float(sheet.extent[3] - sheet.extent[1])
            start = replace(
                self._start(sheet, running, seen),
                section=self.sections.get(place),
                landscape=is_wide and any(isinstance(p, Grid) and p.landscape for p in parts),
            )
            seen.update(each.series for each in running)
            if not (unfinished and maker.unfinished_note is unfinished):
                yield from held
                held = []
            held.append((start, parts))
            unfinished = maker.unfinished_note
        yield from held

    def _start(self, sheet: Upright, running: list[Occurrence], seen: set[Series]) -> PageStart:
        page = sheet.page
        label = next((each.label for each in running if each.number), str(page.number))
        source, number = page.origin or (self._document.source, page.number)
        origin = f"{PurePath(source).name}, page {number}"
        new = (each for each in running if each.series not in seen)
        lines = [each.line for each in new if not (each.number and each.line.is_number)]
        texts = tuple(line.text for line in lines)
        languages = tuple(main_language(sheet.all_rows[line.index].line.words) for line in lines)
        return PageStart(page.number, label, origin, page.error, running=texts, languages=languages)


def _ends_in_mid_sentence(page: Page) -> bool:
    body = [block for block in page.blocks if block.role not in (*RUNNING, Role.FOOTNOTE)]
    prose = [block for block in body if block.cell or len(block.lines) > 1]
    if not prose or prose[-1].cell:
        return False
    *_, before, last = prose[-1].lines
    return len(last.text) > (1 - 2 * FULL) * len(before.text) and not ends_in_pause(last.text)


class _Thread:
    """The last passage, which may go on, and the asides that wait for it to end."""

    def __init__(self) -> None:
        self._open: Placed | None = None
        self.waiting: list[Part] = []

    def add(self, part: Placed | Grid | Figure) -> list[Part]:
        """Give the parts that are finished by it."""
        if isinstance(part, Grid):
            return [*self.closed(), part]
        if isinstance(part, Figure):
            self.waiting.append(part)
        elif part.is_aside:
            self.waiting.append(part.passage)
        elif not self._continued(part):
            finished, self._open = self.closed(), part
            return finished
        return []

    def _continued(self, part: Placed) -> bool:
        if not (before := self._open):
            return False
        elsewhere = bool(self.waiting) or part.rows[0].y < before.rows[-1].y
        if part.fixed and not elsewhere:
            return False
        if not elsewhere and _are_one_verse(before, part):
            before.passage.inlines.extend([Run("\n"), *part.passage.inlines])
            self._open = replace(part, passage=before.passage, is_verse=True)
            return True
        if not _goes_on(before, part, elsewhere=elsewhere):
            return False
        starts = [each for each in self.waiting if isinstance(each, PageStart)]
        self.waiting = [each for each in self.waiting if not isinstance(each, PageStart)]
        continue_with(before.passage.inlines, [*starts, *part.passage.inlines], part.glue)
        self._open = replace(part, passage=before.passage)
        return True

    def closed(self) -> list[Part]:
        finished = [self._open.passage, *self.waiting] if self._open else self.waiting
        self._open, self.waiting = None, []
        return finished


def _are_one_verse(before: Placed, after: Placed) -> bool:
    """Centred lines, one close under the other."""
    last, first = before.rows[-1], after.rows[0]
    centred = all(p.passage.centred and p.passage.role == Role.PARAGRAPH for p in (before, after))
    return centred and first.y - last.y < 1.5 * last.height


def _goes_on(before: Placed, after: Placed, *, elsewhere: bool) -> bool:
    """Whether `after` is more of the same paragraph. It may be `elsewhere`: in another column."""
    roles = before.passage.role, after.passage.role
    if roles not in ((Role.PARAGRAPH, Role.PARAGRAPH), (Role.LIST_ITEM, Role.PARAGRAPH)):
        return False
    last, first = before.rows[-1], after.rows[0]
    if before.is_verse or after.is_verse or after.is_indented or after.passage.centred:
        return False
    room = before.right - last.right
    if ends_short(last, first, before.right) or room > FULL * (before.right - before.left):
        return False
    least_words = 3 if len(before.rows) > 1 or before.is_indented else FULL_LINE_WORDS
    if (
        len(last.starts) < least_words
        or Run("\t") in before.passage.inlines[-2 * len(last.starts) :]
    ):
        return False
    if ends_sentence(last.line.text):  # only the lack of an indent can tell
        return elsewhere and before.is_indented and room < last.height
    return elsewhere or first.y - last.y < 2 * last.height


def _width(sheet: Upright) -> float:
    return max(float(sheet.extent[2] - sheet.extent[0]), 1)
