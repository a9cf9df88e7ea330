"""Whole pages of every kind, drawn at random."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from random import Random

from horof_page.kinds import Kind
from horof_page.training.synthesis import letters, parts, rows
from horof_page.training.synthesis.column import Column
from horof_page.training.synthesis.faces import Foundry
from horof_page.training.synthesis.newspapers import newspaper
from horof_page.training.synthesis.sheet import Panel, Rect, Sheet, Type
from horof_page.training.synthesis.tables import table

Part = Callable[[Column], None]

_BOOK: Mapping[Part, float] = {
    parts.prose: 8,
    parts.heading: 2.5,
    parts.verse: 1.3,
    rows.listing: 1.5,
    rows.dialogue: 0.6,
    rows.contents: 0.7,
    parts.illustration: 1,
    parts.divider: 0.3,
    parts.declaration: 0.2,
    parts.abstract: 0.4,
    table: 0.8,
}
_ACROSS_COLUMNS: list[list[Part]] = [
    [],
    [parts.heading],
    [parts.heading, parts.prose],
    [parts.heading, parts.abstract],
    [table],
    [parts.illustration],
]


def compose(foundry: Foundry, random: Random) -> Sheet:
    face, bold, display = foundry.family(random)
    body = Type(
        face,
        leading=random.choice([random.uniform(1.05, 1.5), random.uniform(1.2, 1.9)]),
        space=random.choice([random.uniform(0.18, 0.4), random.uniform(0.25, 0.6)]),
        stretch=random.uniform(0.8, 1.15),
        align=random.choice([None, None, None, 0]),
    )
    sheet = Sheet(0, 0, random, body, bold, display)
    sheet.dots = sheet.between(0.18, 0.55) * sheet.chance(0.75)
    kinds = {
        _book: 4,
        _office: 5,
        _news: 4.5,
        _magazine: 2.5,
        _spread: 1.5,
        _sparse: 3,
        _notes: 0.5,
    }
    random.choices(list(kinds), list(kinds.values()))[0](sheet)
    return sheet if sheet.runs else compose(foundry, random)


def _paper(sheet: Sheet, width: float, height: float) -> Rect:
    """Size the sheet for this much text, and give the text's place."""
    left, top, right, bottom = (sheet.between(0.4, 9) for _ in range(4))
    sheet.width, sheet.height = left + width + right, top + height + bottom
    return Rect(left, top, left + width, top + height)


def _fill(column: Column, weights: Mapping[Part, float]) -> None:
    for _ in range(30):
        if column.room > 2:
            column.sheet.random.choices(list(weights), list(weights.values()))[0](column)


def _furniture(sheet: Sheet, area: Rect, story: int) -> Rect:
    """Running head and foot, and the page's number; give the room between them."""
    random = sheet.random
    type_ = replace(
        sheet.body,
        size=random.uniform(0.7, 1.05),
        face=random.choice([sheet.body.face] * 3 + [sheet.bold]),
    )
    numbered = random.choice([0, 0, 1, 1, None])
    for end, kind in enumerate((Kind.RUNNING_HEAD, Kind.RUNNING_FOOT)):
        aligns = random.sample([0, 0.5, 1], 3)
        items = [
            (type_.face.number(sheet.random.choice([3, 8, 17, 46, 92, 125, 308])), Kind.PAGE_NUMBER)
        ] * (numbered == end)
        for _ in range(random.choice([0, 0, 1] if end else [0, 0, 1, 1, 1, 2])):
            items.append(
                (
                    type_.face.phrase(
                        random, random.randint(1, 1 + int(area.width / random.choice([14, 14, 6])))
                    ),
                    kind,
                )
            )
        if not items:
            continue
        baseline, gap = (
            area.bottom if end else area.top + 1,
            random.choice(
                [random.uniform(0.1, 0.8), random.uniform(0.7, 2.6), random.uniform(0.7, 2.6)]
            ),
        )
        for (words, role), align in zip(items, aligns, strict=False):
            words = parts.fitting(words, type_, area.width * (0.7 if len(items) == 1 else 0.3))
            left = area.left + align * (area.width - type_.length(words))
            sheet.set(words, left, baseline, type_, sheet.place(role, story))
        if gap < 0.6 or sheet.chance(0.2):
            y = baseline + (-1.1 if end else 0.5)
            sheet.rule(area.left, y, area.right, y)
        area = (
            area._replace(bottom=baseline - 1 - gap) if end else area._replace(top=baseline + gap)
        )
    return area


def _leaf(sheet: Sheet, area: Rect) -> None:
    story = sheet.number()
    column = Column(sheet, *_furniture(sheet, area, story), story)
    if column.room > 22 and sheet.chance(0.2):
        parts.footnotes(column)
    if sheet.chance(0.15):
        column.bottom -= sheet.random.uniform(0, 0.6) * column.room
    if sheet.chance(0.25):
        for _ in range(sheet.random.choice([1, 1, 2])):
            parts.heading(column, sheet.between(1.1, 2.2))
    elif sheet.chance(0.4):  # a paragraph goes on from the page before
        words = sheet.body.face.prose(sheet.random, 30)[sheet.random.randint(1, 25) :]
        column.paragraph(words, sheet.body, column.place(Kind.PARAGRAPH))
    favourite = sheet.random.choices(list(_BOOK), list(_BOOK.values()))[0]
    _fill(column, _BOOK if favourite is parts.divider else {**_BOOK, favourite: 12})


def _book(sheet: Sheet) -> None:
    height = sheet.random.uniform(32, 58) if sheet.chance(0.85) else sheet.between(6, 30)
    _leaf(sheet, _paper(sheet, sheet.random.uniform(20, 40), height))


def _spread(sheet: Sheet) -> None:
    """Two pages, of which the picture's edge may cut one off."""
    width, gap = sheet.random.uniform(20, 32), sheet.between(2.5, 11)
    area = _paper(sheet, 2 * width + gap, sheet.random.uniform(30, 48))
    sheet.gutter = area.left + width + gap / 2
    for left in area.left, area.right - width:
        drop = sheet.random.uniform(0, 0.8)
        _leaf(sheet, Rect(left, area.top + drop, left + width, area.bottom))
    if sheet.chance(0.6):
        shown = gap / 2 + sheet.between(0.8, 0.45 * width)
        left, right = (
            (sheet.gutter - shown, sheet.width) if sheet.chance(0.5) else (0, sheet.gutter + shown)
        )
        _cut_off(sheet, left, right)


def _cut_off(sheet: Sheet, left: float, right: float) -> None:
    assert sheet.gutter is not None
    for run in sheet.runs:
        if (run.left < sheet.gutter) == (left > 0):
            run.place = run.place._replace(kind=Kind.FACING)
    sheet.view = Rect(left, 0, right, sheet.height)


def _magazine(sheet: Sheet) -> None:
    """Bands of two or three columns, with headings and tables across them."""
    random, story = sheet.random, sheet.number()
    area = _furniture(sheet, _paper(sheet, random.uniform(32, 56), random.uniform(35, 70)), story)
    page, gutter = Column(sheet, *area, story), sheet.between(0.9, 3) / area.width
    while page.room > 8:
        for part in random.choice(_ACROSS_COLUMNS):
            part(page)
        page.y += random.uniform(0.3, 1.5)
        cuts = random.choice([[0.5], [0.5], [0.5], [1 / 3, 2 / 3], [random.uniform(0.3, 0.7)]])
        bottom = min(page.bottom, page.y + sheet.between(15, 150))
        ruled, alike = (
            sheet.chance(0.25),
            random.choice([parts.prose, parts.prose, rows.listing, parts.verse, rows.contents]),
        )
        for start, end in zip([0, *cuts], [*cuts, 1], strict=True):
            column = page.part(start + gutter / 2 * (start > 0), end - gutter / 2 * (end < 1))
            column.bottom = bottom - (end == 1) * random.choice(
                [0, random.random() * 0.7 * (bottom - page.y)]
            )
            if ruled and start and page.room > 2:
                sheet.rule(
                    page.left + start * page.width, page.y, page.left + start * page.width, bottom
                )
            if sheet.chance(0.2):
                parts.heading(column)
            _fill(column, {**_BOOK, alike if sheet.chance(0.7) else parts.prose: 15})
        page.y, page.number = bottom + 1, sheet.number()


def _news(sheet: Sheet) -> None:
    newspaper(sheet, _paper(sheet, sheet.between(35, 105), sheet.between(35, 100)))


def _office(sheet: Sheet) -> None:
    random, story = sheet.random, sheet.number()
    area = _paper(sheet, random.uniform(28, 58), random.uniform(30, 68))
    if sheet.chance(0.12):
        sheet.frame(area.grown(0.35))
    column = Column(sheet, *_furniture(sheet, area, story), story)
    letter = sheet.chance(0.5)
    if sheet.chance(0.15):
        column.bottom -= random.uniform(0, 0.6) * column.room
    if letter:
        for part in (
            letters.letterhead,
            random.choice([letters.reference, letters.reference, letters.ends]),
            letters.address,
            parts.heading,
        ):
            if sheet.chance(0.75):
                part(column)
    weights = {
        parts.declaration: 1,
        parts.prose: 2,
        parts.heading: 2,
        rows.listing: 3,
        rows.form: 2,
        table: 3,
    }
    others = {
        letters.signatures: 1 + letter,
        letters.reference: 0.5,
        letters.ends: 0.7,
        rows.contents: 0.7,
        letters.address: 0.5,
        letters.parties: 0.4,
        parts.divider: 0.5,
    }
    _fill(column, {**weights, **others, random.choice([table, *weights]): 7})


def _sparse(sheet: Sheet) -> None:
    """A title page or a cover; or one line, word or digit."""
    random = sheet.random
    if sheet.chance(0.5):
        face = random.choice([sheet.body.face, sheet.display])
        words = random.choice(
            [face.number(random.randrange(10)), face.phrase(random, random.choice([1, 1, 2, 6]))]
        )
        type_ = replace(sheet.body, face=face)
        area = _paper(sheet, type_.length(words), 1.2)
        sheet.set(words, area.left, area.top + 0.9, type_, sheet.place(Kind.PARAGRAPH))
        if sheet.chance(0.25):
            sheet.frame(area.grown(sheet.between(0.25, 0.8)))
        return
    column = Column(
        sheet, *_paper(sheet, random.uniform(14, 30), random.uniform(20, 45)), sheet.number()
    )
    if sheet.chance(0.6):
        grey = random.choice([parts.tint(sheet), random.randint(85, 175)])
        sheet.panels.append(Panel(Rect(0, 0, sheet.width, sheet.height), grey))
    while column.room > 3:
        kind = random.random()
        if kind < 0.45:
            parts.heading(column, sheet.between(1.3, 5))
        elif kind < 0.85:
            letters.short_lines(column, random.randint(1, 3), 0.5)
        else:
            parts.illustration(column)
        column.y += sheet.between(0.3, 7)


def _notes(sheet: Sheet) -> None:
    """Handwriting, often on ruled paper."""
    random = sheet.random
    sheet.handwritten = True
    sheet.body = replace(
        sheet.body, align=0, space=random.uniform(0.4, 1), leading=random.uniform(1.3, 2.2)
    )
    column = Column(
        sheet, *_paper(sheet, random.uniform(16, 30), random.uniform(20, 42)), sheet.number()
    )
    _fill(column, {parts.prose: 5, rows.listing: 1})
    for y in {run.baseline + 0.2 for run in sheet.runs} if sheet.chance(0.4) else ():
        sheet.rule(0, y, sheet.width, y, 0.03)
