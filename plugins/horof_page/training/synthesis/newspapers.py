"""Pages of stories: each a headline and its columns, round pictures and pull quotes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from horof_page.kinds import Kind
from horof_page.training.synthesis import parts, rows
from horof_page.training.synthesis.column import Column
from horof_page.training.synthesis.faces import Word
from horof_page.training.synthesis.sheet import Figure, Panel, Rect, Sheet
from horof_page.training.synthesis.tables import table

SHORTEST_STORY = 11.0  # ems


def newspaper(sheet: Sheet, area: Rect) -> None:
    random = sheet.random
    sheet.body = replace(sheet.body, leading=random.uniform(1.0, 1.4))
    if sheet.chance(0.5):
        area = _masthead(sheet, area)
    gutter = sheet.between(0.7, 1.8)
    columns = max(2, round(area.width / random.uniform(10, 19)))
    desk = _Desk(sheet, gutter, random.choice([0, 0.5, 1]), sheet.chance(0.25), sheet.chance(0.4))
    desk.unevenness = random.choice([1, 1, random.uniform(0.75, 1.3)])
    if columns > 2 and area.height > 50 and sheet.chance(0.25):
        area = desk.teasers(area)
    desk.divide(area, columns)


def _masthead(sheet: Sheet, area: Rect) -> Rect:
    random = sheet.random
    top = Column(sheet, area.left, area.top, area.right, area.bottom, sheet.number())
    if sheet.chance(0.6):
        name = sheet.heavy(area.width / random.uniform(8, 14), 0.5)
        top.paragraph(name.face.phrase(random, 2), name, top.place(Kind.HEADING))
    first = len(sheet.runs)
    baseline, _ = top.next_line(sheet.body, top.place(Kind.RUNNING_HEAD))
    for share in 0, 0.4, 0.75:
        words = sheet.bold.phrase(random, 1 + int(area.width / 25))
        place = sheet.place(Kind.RUNNING_HEAD, top.story)
        sheet.set(words, area.left + share * area.width, baseline, sheet.heavy(), place)
    parts.decorate(sheet, first, top)
    parts.divider(top)
    return area._replace(top=top.y)


@dataclass
class _Desk:
    sheet: Sheet
    gutter: float
    ruling: float  # the share of the borders between stories that have a rule
    column_rules: bool
    jumps: bool  # whether its stories go on inside the paper
    unevenness: float = 1.0  # over 1, columns grow wider towards the right

    def _across(self, area: Rect, columns: int, start: int, end: int) -> Rect:
        left, right = (
            area.left + (area.width + self.gutter) * (edge / columns) ** self.unevenness
            for edge in (start, end)
        )
        return area._replace(left=left, right=right - self.gutter)

    def teasers(self, area: Rect) -> Rect:
        """A row of short pointers to inside pages. Give the room under it."""
        sheet, random = self.sheet, self.sheet.random
        strip, count = area._replace(bottom=area.top + random.uniform(4.5, 8)), random.randint(2, 5)
        for index in range(count):
            box = self._across(strip, count, index, index + 1)
            column, type_ = Column(sheet, *box, sheet.number()), sheet.heavy(sheet.between(1, 1.5))
            if box.width > 14 and sheet.chance(0.6):
                photo = box._replace(left=box.right - box.height)
                sheet.figures.append(Figure(photo, "photo", column.place(Kind.PICTURE)))
                column.right = photo.left - 0.5
            words = type_.face.phrase(random, parts.words_for(column, type_, 1.7))
            column.paragraph(words, type_, column.place(Kind.HEADING))
            column.paragraph(
                sheet.body.face.phrase(random, 2), sheet.body, column.place(Kind.PARAGRAPH)
            )
        return area._replace(top=strip.bottom + sheet.between(0.5, 1.5))

    def divide(self, area: Rect, columns: int) -> None:
        sheet, random = self.sheet, self.sheet.random
        tall = area.height > 2 * SHORTEST_STORY + 2 and area.height > sheet.between(22, 75)
        wide = columns > random.choice([1, 2, 3, 3, 4, 5])
        if wide and (not tall or sheet.chance(0.55)):
            cut = random.randint(1, columns - 1)
            left, right = (
                self._across(area, columns, 0, cut),
                self._across(area, columns, cut, columns),
            )
            if sheet.chance(self.ruling) or self.column_rules:
                x = left.right + self.gutter / 2
                sheet.rule(x, area.top, x, area.bottom)
            self.divide(left, cut)
            self.divide(right, columns - cut)
        elif tall:
            y = random.uniform(area.top + SHORTEST_STORY, area.bottom - SHORTEST_STORY)
            if sheet.chance(self.ruling):
                sheet.rule(area.left, y, area.right, y)
            self.divide(area._replace(bottom=y - 0.3), columns)
            self.divide(area._replace(top=y + 0.3), columns)
        elif sheet.chance(0.1):
            self._advertisement(area)
        else:
            if sheet.chance(0.2):
                if sheet.chance(0.4):
                    sheet.frame(area)
                else:
                    sheet.panels.append(Panel(area, parts.tint(sheet)))
                area = area.grown(-sheet.between(0.4, 1))
            recut = columns > 2 and sheet.chance(0.25)
            self._story(area, columns + recut * random.choice([-1, -1, 1]))

    def _advertisement(self, area: Rect) -> None:
        sheet, random = self.sheet, self.sheet.random
        sheet.frame(area)
        if sheet.chance(0.5):
            sheet.panels.append(Panel(area, parts.tint(sheet)))
        column = Column(sheet, *area.grown(-0.8), sheet.number())
        for _ in range(8):
            if column.room > 3:
                random.choice([parts.heading] * 3 + [parts.illustration, rows.listing, table])(
                    column
                )

    def _story(self, area: Rect, columns: int) -> None:
        sheet, random, story = self.sheet, self.sheet.random, self.sheet.number()
        obstacles: list[tuple[Rect, bool]] = []
        start, end = 0, columns
        if columns > 1 and sheet.chance(0.4):  # the other columns reach up beside the headline
            start = random.choice([0, random.randrange(columns)])
            end = random.randint(start + 1, columns)
        head = self._across(area, columns, start, end)
        if area.height > 25 and sheet.chance(0.2):
            picture = head._replace(bottom=area.top + area.height * random.uniform(0.25, 0.45))
            head = head._replace(top=self._picture(picture, story).bottom)
        bottom = self._headline(head, story)
        if area.bottom - bottom > 22 and sheet.chance(0.15):
            picture = head._replace(top=bottom, bottom=bottom + random.uniform(8, 14))
            bottom = self._picture(picture, story).bottom + 0.3
        if sheet.chance(0.15):
            area = area._replace(bottom=random.uniform(min(bottom + 4, area.bottom), area.bottom))
        obstacles.append((Rect(head.left - 0.1, area.top - 1, head.right + 0.1, bottom), False))
        if not start and area.bottom - bottom > 12:
            bottom = self._opening(area._replace(top=bottom), columns, end, story, obstacles)
        niche = self._niche(area._replace(top=bottom), columns)
        if niche:
            obstacles.append((niche[0].grown(0.3)._replace(bottom=area.bottom + 1), False))
        for _ in range(random.choice([0, 1, 1, 2]) if columns > 1 else random.choice([0, 0, 1])):
            self._inset(area._replace(top=bottom), columns, story, obstacles)
        self._legs(area, columns, story, obstacles)
        if niche:
            self.divide(*niche)

    def _opening(
        self, area: Rect, columns: int, headed: int, story: int, obstacles: list[tuple[Rect, bool]]
    ) -> float:
        """A lead across `headed` columns, or highlights over one. Give where it ends."""
        sheet, random = self.sheet, self.sheet.random
        area = area._replace(bottom=area.top + min(area.height / 2, random.uniform(4, 14)))
        if headed > 1 and sheet.chance(0.3):
            box = self._across(area, columns, 0, random.choice([2, min(headed, 3)]))
            column = Column(sheet, *box, story)
            type_ = random.choice([sheet.body, sheet.body, sheet.heavy(sheet.between(1, 1.2))])
            words = type_.face.prose(random, parts.words_for(column, type_, column.room / 1.8))
            column.paragraph(
                words, type_, column.place(Kind.PARAGRAPH), indent=random.choice([0, 1.3])
            )
        elif sheet.chance(0.2):
            box = self._across(area, columns, index := random.randrange(headed), index + 1)
            column = Column(sheet, *box, story)
            type_ = replace(sheet.heavy(sheet.between(1.05, 1.35), 0), leading=1.3)
            while column.room > 2 * type_.pitch:
                words = type_.face.phrase(
                    random, parts.words_for(column, type_, random.uniform(1.5, 3))
                )
                column.paragraph(words, type_, column.place(Kind.QUOTE))
                column.y += 0.6
        else:
            return area.top
        bottom = column.y + random.choice([0, sheet.between(0.1, 1)])
        obstacles.append((Rect(box.left - 0.1, area.top - 1, box.right + 0.1, bottom), False))
        return bottom

    def _niche(self, area: Rect, columns: int) -> tuple[Rect, int] | None:
        """Room for other stories under some of a story's columns, and its number of columns."""
        sheet, random = self.sheet, self.sheet.random
        if columns < 2 or area.height < SHORTEST_STORY + 6 or sheet.chance(0.55):
            return None
        count = random.randint(1, columns - 1)
        start = random.choice([0, columns - count, random.randint(0, columns - count)])
        top = random.uniform(area.top + 4, area.bottom - SHORTEST_STORY)
        niche = self._across(area, columns, start, start + count)._replace(top=top)
        if sheet.chance(self.ruling):
            sheet.rule(niche.left, top, niche.right, top)
        return niche._replace(top=top + 0.2), count

    def _headline(self, area: Rect, story: int) -> float:
        sheet, random = self.sheet, self.sheet.random
        column = Column(sheet, *area._replace(bottom=area.top + 0.6 * area.height), story)
        size = min(sheet.between(1.3, 1.6 + area.width / 8), column.room / 1.6)
        align, stretch = random.choice([0, 0.5, 0.5]), random.choice([1, sheet.between(0.5, 1.1)])
        sizes = [max(1, size * 0.5)] * sheet.chance(0.15) + [size] + [1.2] * sheet.chance(0.15)
        for each in sizes:
            type_ = replace(
                sheet.heavy(each, align), stretch=stretch, space=sheet.between(0.18, 0.6)
            )
            lines = random.choice([0.9, 0.9, 1.8] if area.width > 22 else [0.9, 1.8, 2.7])
            words = type_.face.phrase(random, parts.words_for(column, type_, lines))
            first = len(sheet.runs)
            column.paragraph(words, type_, column.place(Kind.HEADING))
            if sheet.chance(0.6):
                parts.decorate(sheet, first, column)
        return column.y + random.uniform(0, 0.8)

    def _inset(
        self, area: Rect, columns: int, story: int, obstacles: list[tuple[Rect, bool]]
    ) -> None:
        sheet, random = self.sheet, self.sheet.random
        start = random.randrange(columns)
        box = self._across(area, columns, start, random.randint(start + 1, min(columns, start + 3)))
        if sheet.chance(0.5):  # it cuts into columns
            left = random.uniform(area.left - 2, area.right - 5)
            width = min(box.width * random.uniform(0.45, 1), 0.6 * area.width)
            box = box._replace(left=max(left, area.left), right=min(left + width, area.right))
        height = min(box.width * sheet.between(0.5, 1.6), 0.7 * area.height)
        top = area.top + (area.height - height) * random.choice([0, 0, 1, random.random()])
        box = box._replace(top=top + 0.3, bottom=top + height - 0.3)
        if min(box.width, box.height) < 4 or any(_overlap(box, other) for other, _ in obstacles):
            return
        oval = False
        if box.width > 8 and sheet.chance(0.3):
            quote = Column(sheet, *box.grown(-0.6), story)
            type_ = sheet.heavy(random.uniform(1.1, 2.2), random.choice([0, 0.5]))
            words = type_.face.phrase(random, parts.words_for(quote, type_, random.uniform(2, 5)))
            quote.paragraph(words, type_, quote.place(Kind.QUOTE))
            box = box._replace(bottom=quote.y + 0.5)
            if sheet.chance(0.4):
                sheet.panels.append(Panel(box, parts.tint(sheet), sheet.chance(0.2)))
            elif sheet.chance(0.7):
                for y in box.top, box.bottom:
                    sheet.rule(box.left, y, box.right, y)
        elif oval := sheet.chance(0.35):
            sheet.figures.append(Figure(box, "cut-out", sheet.place(Kind.PICTURE, story)))
        else:
            box = self._picture(box, story)
        obstacles.append((box.grown(min(0.6, self.gutter - 0.05)), oval))

    def _picture(self, box: Rect, story: int) -> Rect:
        sheet = self.sheet
        under = Column(sheet, box.left, box.bottom - 2.8, box.right, box.bottom, story)
        if box.height > 7 and sheet.chance(0.6):
            picture = box._replace(bottom=under.y - 0.2)
            parts.caption(under)
            box = box._replace(bottom=under.y + 0.3)
        else:
            picture = box
        sheet.figures.append(Figure(picture, "photo", under.place(Kind.PICTURE)))
        return box

    def _legs(
        self, area: Rect, columns: int, story: int, obstacles: list[tuple[Rect, bool]]
    ) -> None:
        sheet, random = self.sheet, self.sheet.random
        body = replace(sheet.body, align=0) if sheet.chance(0.12) else sheet.body
        indent, longest = random.choice([0, 1, 1.6]), random.choice([12, 30, 70])
        words: Sequence[Word] = ()
        for index in range(columns):
            column = Column(sheet, *self._across(area, columns, index, index + 1), story, obstacles)
            tops = [
                box.bottom
                for box, _ in obstacles[:1]
                if _overlap(box, Rect(column.left + 1, area.top, column.right - 1, area.bottom))
            ]
            column.y = max([column.y, *tops]) + 0.01
            if index and self.column_rules and len(obstacles) == 1:
                x = column.left - self.gutter / 2
                sheet.rule(x, obstacles[0][0].bottom, x, area.bottom)
            if not index and sheet.chance(0.5):
                byline = sheet.heavy(random.uniform(0.85, 1), random.choice([0, 0.5]))
                column.paragraph(
                    byline.face.phrase(random, 2), byline, column.place(Kind.PARAGRAPH)
                )
                if sheet.chance(0.4):
                    sheet.rule(column.left, column.y + 0.2, column.right, column.y + 0.2)
                    column.y += 0.4
                column.y += random.uniform(0, 1)
            if index == columns - 1 and sheet.chance(0.15):
                column.bottom -= random.uniform(0, 0.7) * column.room
            column.bottom -= body.pitch * (self.jumps and index == columns - 1)
            if not index and len(obstacles) == 1 and sheet.chance(0.1):
                words = parts.with_initial(column, body.face.prose(random, 25))
            while column.room >= body.pitch:
                fresh = not words
                if fresh and column.room > 6 and sheet.chance(0.08):
                    cross = sheet.heavy(random.uniform(1, 1.2), random.choice([0, 0.5]))
                    column.paragraph(
                        cross.face.phrase(random, 2), cross, column.place(Kind.HEADING)
                    )
                words = words or body.face.prose(random, random.randint(8, longest))
                words = column.paragraph(
                    words, body, column.place(Kind.PARAGRAPH), indent=indent * fresh
                )
                if not words and index == columns - 1 and column.room < 6:
                    break
        if self.jumps and sheet.chance(0.7):  # "continued on page 2"
            column.bottom += body.pitch
            type_ = sheet.heavy(random.uniform(0.85, 1), random.choice([0.5, 1]))
            words = [*type_.face.phrase(random, 2), type_.face.amount(random)]
            column.paragraph(random.sample(words, len(words)), type_, column.place(Kind.PARAGRAPH))


def _overlap(one: Rect, other: Rect) -> bool:
    across = one.left < other.right and other.left < one.right
    return across and one.top < other.bottom and other.top < one.bottom
