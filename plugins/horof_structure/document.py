"""Goes through a document twice: to learn its habits, and then to give its parts in order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from horof_structure.drafts import PageDrafts
from horof_structure.edges import RUNNING, edge_lines
from horof_structure.figures import with_captions
from horof_structure.footnotes import FULL, with_notes_tied
from horof_structure.furniture import Occurrence, Series, running_lines
from horof_structure.gaps import with_gaps
from horof_structure.headings import Candidate, Headings, candidates
from horof_structure.languages import Tally, tagged_pages
from horof_structure.lists import Lists
from horof_structure.page import Habits, PageParts, Placed, Setting
from horof_structure.paper import ENOUGH_BODY, Scale, Sheet, sheet_of
from horof_structure.parts import Figure, Grid, PageStart, Part, Style
from horof_structure.sections import sections
from horof_structure.styles import usual
from horof_structure.thread import Thread
from horof_structure.upright import Upright
from horof_structure.wording import ends_in_pause, opening_of
from ocr_core import Document, Page, Polygon, Role
from ocr_core.kit.results import Glue, main_language

EARLY = 0.12  # of its height, by which a page's text ends above the usual foot on purpose
SUNK = 0.06  # and by which a chapter's first page starts under the usual head


class _Seen(NamedTuple):
    """A short paragraph, as the first pass saw it."""

    place: int  # of its page
    line: int  # its first, among the page's
    candidate: Candidate
    style: Style


class _Turn(NamedTuple):
    start: PageStart
    parts: list[Placed | Grid | Figure]
    glue: Glue


class Structure:
    """Iterate over it for the parts. Only a page or two is in memory at a time.

    Its `paper`, `styles`, `sections` and `languages` are known from the start. Styles are by the
    level of a heading, and 0 is that of the body.
    """

    def __init__(self, document: Document) -> None:
        self._document, self.languages = document, Tally()
        self._sheets: list[Sheet | None] = []
        seen: list[_Seen] = []
        numbers, edges, run_on, prose = [], [], set(), []
        for place, page in enumerate(tagged_pages(document)):
            drafts = PageDrafts(sheet := Upright(with_gaps(with_captions(page))))
            numbers.append(page.number)
            edges.append(list(edge_lines(sheet)))
            run_on |= {page.number} if _ends_in_mid_sentence(page) else set()
            self.languages.add(page)
            self._sheets.append(sheet_of(drafts))
            setting = Setting(drafts, sheet.body_size)
            seen += _short_paragraphs(setting, place)
            prose += _prose(setting)
        self._running = running_lines(edges, run_on)
        self.sections = sections(numbers, self._running)
        self._scale = Scale([each for each in self._sheets if each])
        self.paper = self._scale.paper
        running = {(place, o.line.index) for place, own in enumerate(self._running) for o in own}
        seen = [self._rescaled(each) for each in seen if each[:2] not in running]
        self._headings = Headings([(each.place, each.candidate) for each in seen], len(numbers))
        levels = defaultdict(list, {0: prose})
        for each in (each for each in seen if self._headings.is_heading(each.candidate)):
            levels[self._headings.level(each.candidate)].append(each.style)
        self.styles = {level: usual(own) for level, own in levels.items()}
        self.styles[0] = self.styles[0]._replace(size=1.0)

    def _rescaled(self, seen: _Seen) -> _Seen:
        """A title page has no body of its own to hold its sizes against."""
        sheet = self._sheets[seen.place]
        if not sheet or sheet.lines >= ENOUGH_BODY:
            return seen
        size = seen.candidate.size * sheet.size / self._scale.usual_body
        return seen._replace(
            candidate=seen.candidate._replace(size=size), style=seen.style._replace(size=size)
        )

    def __iter__(self) -> Iterator[Part]:
        thread, previous = Thread(), 0
        for start, parts, glue in self._turns():
            if start.error or start.fresh or start.number != previous + 1 or not parts:
                yield from thread.closed()
            previous = start.number
            thread.turn(start)
            for part in parts:
                yield from thread.add(part, glue)
        yield from thread.closed()

    def roles(self) -> Iterator[dict[Polygon, tuple[Role, int]]]:
        """For each page, the role and level of its paragraphs' lines, by their polygons."""
        for _, parts, _ in self._turns():
            placed = (part for part in parts if isinstance(part, Placed))
            yield {
                row.line.polygon: (each.passage.role, each.passage.level)
                for each in placed
                for row in each.draft.rows
            }

    def _turns(self) -> Iterator[_Turn]:
        """A page is held back while its last footnote may go on."""
        seen: set[Series] = set()
        held: list[_Turn] = []
        unfinished, habits = None, Habits(self.paper, self.styles, self._headings, Lists())
        for place, page in enumerate(tagged_pages(self._document)):
            sheet, running = Upright(with_gaps(with_captions(page))), self._running[place]
            drafts = PageDrafts(sheet, [each.line.index for each in running])
            glue = Glue(page, self._document.recognizer)
            own = PageParts(Setting(drafts, self._scale.body(sheet)), habits, glue)
            follows = bool(held) and held[-1].start.number + 1 == page.number
            parts, left_open = with_notes_tied(own, sheet, glue, unfinished if follows else None)
            is_wide = sheet.width > float(sheet.extent[3] - sheet.extent[1])
            start = replace(
                self._start(sheet, running, seen),
                section=self.sections.get(place),
                landscape=is_wide and any(isinstance(p, Grid) and p.landscape for p in parts),
                fresh=self._is_fresh(place, parts, held[-1].parts if held else []),
            )
            seen.update(each.series for each in running)
            if not (unfinished and left_open is unfinished):
                yield from held
                held = []
            held.append(_Turn(start, parts, glue))
            unfinished = left_open
        yield from held

    def _is_fresh(
        self,
        place: int,
        parts: Sequence[Placed | Grid | Figure],
        earlier: Sequence[Placed | Grid | Figure],
    ) -> bool:
        """A chapter or a letter begins: with a title, and low on its page or after a short one."""
        before, own = self._sheets[place - 1], self._sheets[place]
        body = (p for p in parts if not (isinstance(p, Placed) and p.draft.is_aside))
        first = next((p for p in body if not isinstance(p, Figure)), None)
        if not (place and before and own and isinstance(first, Placed)):
            return False
        _, head, _, foot = (each / self.paper.width for each in self.paper.margins)
        has_notes = any(isinstance(p, Placed) and p.passage.role == Role.FOOTNOTE for p in earlier)
        ended_early = before.height - foot - before.text[3] > EARLY * before.height
        is_sunk = own.text[1] - head > SUNK * own.height
        is_title = first.passage.level or first.passage.placing.align == "centre"
        return bool(
            is_title and ((ended_early and not has_notes) or (is_sunk and first.passage.level))
        )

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


def _short_paragraphs(setting: Setting, place: int) -> Iterator[_Seen]:
    lines = {row: index for index, row in enumerate(setting.drafts.sheet.all_rows)}
    for draft, candidate in candidates(setting.drafts, setting.aligns, setting.body):
        style = setting.style(draft, setting.body, before=1.0)
        yield _Seen(place, lines.get(draft.rows[0], -1), candidate, style)


def _prose(setting: Setting) -> list[Style]:
    """Paragraphs that show their first line and the space over it."""
    drafts = (d for d in setting.aligns if len(d.pieces[0]) > 1 and not opening_of(d.rows[0]))
    own = [draft for draft in drafts if not draft.is_aside]
    shown = [draft for draft in own if id(draft) in setting.spaces] or own
    return [setting.style(draft, setting.body) for draft in shown]


def _ends_in_mid_sentence(page: Page) -> bool:
    body = [block for block in page.blocks if block.role not in (*RUNNING, Role.FOOTNOTE)]
    prose = [block for block in body if block.cell or len(block.lines) > 1]
    if not prose or prose[-1].cell:
        return False
    *_, before, last = prose[-1].lines
    return len(last.text) > (1 - 2 * FULL) * len(before.text) and not ends_in_pause(last.text)
