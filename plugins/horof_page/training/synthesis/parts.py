"""What a column is filled with. Each function sets one part, and moves down past it."""

from collections.abc import Sequence
from dataclasses import replace

from horof_page.kinds import Kind
from horof_page.training.synthesis.column import Column
from horof_page.training.synthesis.faces import Word, blank
from horof_page.training.synthesis.sheet import Figure, Panel, Rect, Rule, Sheet, Type


def words_for(column: Column, type_: Type, lines: float) -> int:
    """About how many words fill these lines."""
    return max(1, round(lines * column.width / (2.7 * type_.size * type_.stretch)))


def heading(column: Column, size: float = 0.0) -> None:
    sheet, random = column.sheet, column.sheet.random
    size = size or random.choice([1, 1, sheet.between(1, 1.5), sheet.between(1.2, 2.6)])
    type_ = sheet.heavy(size, random.choice([0, 0.5]))
    column.y += random.uniform(0, 1.5)
    first = len(sheet.runs)
    words = type_.face.phrase(random, words_for(column, type_, sheet.between(0.12, 1.3)))
    mark = next(type_.face.marks(random)) if sheet.chance(0.25) else []
    if sheet.chance(0.1):  # a question, or a title between stops
        words.append(type_.face.prose(random, 1)[-1])
    if type_.align:
        words, mark = [*mark, *words], []
    indent = random.uniform(0, 3) * bool(mark)
    column.paragraph(
        words, type_, column.place(Kind.HEADING), mark=mark, indent=indent, hang=indent
    )
    decorate(sheet, first, column)
    column.y += random.uniform(0, 1.2)
    if size < 1.5 and sheet.chance(0.2):  # the first section's follows the chapter's
        heading(column, 1)


def decorate(sheet: Sheet, first: int, column: Column) -> None:
    """Now and then, underline the runs from `first` on, frame them, or put them on a band."""
    if not (boxes := [run.box for run in sheet.runs[first:]]):
        return
    box = Rect(
        min(b.left for b in boxes), boxes[0].top, max(b.right for b in boxes), boxes[-1].bottom
    ).grown(sheet.between(0.1, 0.45))
    kind = sheet.random.random()
    if kind < 0.12:
        for each in boxes:
            y = each.bottom - sheet.random.uniform(0, 0.15)
            sheet.rule(each.left, y, each.right, y)
    elif kind < 0.17:
        sheet.frame(box)
    elif kind < 0.32:
        if sheet.chance(0.6):
            box = box._replace(left=column.left - 0.3, right=column.right + 0.3)
        sheet.panels.append(Panel(box, tint(sheet)))
    if kind < 0.32:
        column.y += 0.3


def tint(sheet: Sheet) -> int:
    return sheet.random.choice(
        [sheet.random.choice([0, 90]), sheet.random.randint(0, 130), sheet.random.randint(150, 240)]
    )


def prose(column: Column) -> None:
    sheet, random = column.sheet, column.sheet.random
    indent = random.choice([0, sheet.between(1, 3), sheet.between(1, 4)])
    spacing = random.uniform(0.35, 1.5) if not indent or sheet.chance(0.3) else 0
    longest = random.choice([2, 6, 14, 22])
    for _ in range(random.randint(1, 3 + 12 // longest)):
        count = words_for(column, sheet.body, sheet.between(0.2, longest))
        words, place = sheet.body.face.prose(random, count), column.place(Kind.PARAGRAPH)
        if len(words) > 2 * count:  # speech
            words = [*words[:count], words[-1]]
        if longest > 6 and sheet.chance(0.18):
            with_initial(column, sheet.body.face.prose(random, words_for(column, sheet.body, 5)))
        else:
            column.paragraph(words, sheet.body, place, indent=indent)
        column.y += spacing
    # Selected on a screen, or marked with a pen
    for _ in range(random.choice([1, 3]) if sheet.runs and sheet.chance(0.12) else 0):
        run = random.choice(sheet.runs)
        left = random.choice(run.words)[1]
        right = random.choice([x for _, x in run.words if x > left] + [run.right + 0.3])
        sheet.panels.append(
            Panel(run.box._replace(left=left - 0.1, right=right - 0.2), tint(sheet))
        )


def declaration(column: Column) -> None:
    """Sentences with blanks to fill in, and whole lines to write on."""
    sheet, random = column.sheet, column.sheet.random
    type_ = replace(sheet.body, leading=sheet.body.leading * random.uniform(1, 1.3))
    for _ in range(random.randint(1, 3)):
        words = type_.face.prose(random, words_for(column, type_, random.uniform(0.5, 3)))
        for _ in range(1 + len(words) // random.choice([2, 4, 12])):
            words.insert(
                random.randint(0, len(words)), blank(sheet.between(2, 0.45 * column.width))
            )
        column.paragraph(words, type_, column.place(Kind.PARAGRAPH))
        for _ in range(random.choice([0, 0, 0, 1, 3]) if column.room > 6 else 0):
            column.y += type_.pitch
            sheet.blank(column.left, column.right, column.y - 0.4, sheet.dots)
        column.y += random.uniform(0.4, 1.2)


def abstract(column: Column) -> None:
    """An author's name and a narrower paragraph, or a long quotation."""
    sheet, inset = column.sheet, column.sheet.random.uniform(0.05, 0.25)
    inner, type_ = column.part(inset, 1 - inset), replace(sheet.body, size=sheet.between(0.8, 1.1))
    inner.number = column.number
    if sheet.chance(0.5):
        inner.paragraph(
            sheet.bold.phrase(sheet.random, 3), sheet.heavy(1, 0.5), inner.place(Kind.PARAGRAPH)
        )
    inner.y += sheet.between(0.3, 3)
    if ruled := sheet.chance(0.3):
        divider(inner)
    words = type_.face.prose(sheet.random, words_for(inner, type_, sheet.between(1, 6)))
    inner.paragraph(words, type_, inner.place(Kind.PARAGRAPH))
    if ruled:
        divider(inner)
    column.y = inner.y + sheet.between(0.3, 4)


def with_initial(column: Column, words: Sequence[Word]) -> Sequence[Word]:
    """A paragraph with a drop cap."""
    sheet, body = column.sheet, column.sheet.body
    lines, place = sheet.random.choice([2, 3, 3]), column.place(Kind.PARAGRAPH)
    large = replace(body, size=lines * body.pitch * sheet.random.uniform(0.65, 1.25))
    letter = body.face.words([sheet.random.choice(body.face.language.letters)])
    if letter and column.room > (lines + 1) * body.pitch and column.width > 10:
        baseline = column.y + 0.25 + 0.64 * large.size
        right = sheet.set(letter, column.left, baseline, large, place._replace(kind=Kind.INITIAL))
        bottom = max(baseline, column.y + lines * body.pitch - 0.1)
        box = Rect(column.left - 1, column.y + 0.1, right + sheet.between(0.15, 0.6), bottom)
        column.obstacles = [*column.obstacles, (box, False)]
    return column.paragraph(words, body, place)


def verse(column: Column) -> None:
    sheet, random = column.sheet, column.sheet.random
    type_ = replace(sheet.body, align=random.choice([0, 0, 0.5]))
    stopped = random.choice([0, 0.5, 1])  # the share of its lines
    margin, stagger = random.uniform(0, 0.25) * column.width, random.choice([0, 0, 2, 6])
    numbered, halves = sheet.chance(0.25), sheet.chance(0.15)
    for stanza in range(random.randint(1, 6)):
        place = column.place(Kind.PARAGRAPH)
        for lines_left in range(random.randint(2, 7), 0, -1):
            if column.room < type_.pitch:
                return
            baseline, line = column.next_line(type_, place)
            words = type_.face.phrase(random, words_for(column, type_, random.uniform(0.2, 0.55)))
            left = column.left + margin + stagger * random.random()
            words += type_.face.prose(random, 1)[-1:] * sheet.chance(stopped)
            words = fitting(words, type_, column.right - left - 3)
            if type_.align:
                left = column.left + (column.width - type_.length(words)) / 2
            cut = len(words) // 2 if halves else len(words)
            end = sheet.set(words[:cut], left, baseline, type_, line)
            end = sheet.set(words[cut:], end + random.uniform(1, 3), baseline, type_, line)
            if numbered and lines_left == 1 and end < column.right - 3:
                sheet.set(type_.face.number(stanza + 9), column.right - 2, baseline, type_, line)
        column.y += random.uniform(0.6, 2)


def fitting(words: list[Word], type_: Type, room: float) -> list[Word]:
    while words and type_.length(words) > room:
        words = words[:-1]
    return words


def illustration(column: Column) -> None:
    sheet, random = column.sheet, column.sheet.random
    width = column.width * random.uniform(0.3, 1)
    height = min(width * sheet.between(0.4, 1.3), column.room - 3)
    if height < 4:
        return
    beside = width < 0.55 * column.width and sheet.chance(0.5)
    left = column.left + (column.width - width) * (random.choice([0, 1]) if beside else 0.5)
    box = Rect(left, column.y + 0.5, left + width, column.y + 0.5 + height)
    place = sheet.place(Kind.PICTURE, column.story) if beside else column.place(Kind.PICTURE)
    sheet.figures.append(Figure(box, random.choice(["photo", "drawing", "cut-out"]), place))
    under = Column(sheet, box.left, box.bottom + 0.3, box.right, column.bottom, column.story)
    under.number = place.column
    if sheet.chance(0.7):
        caption(under)
    if beside:
        column.obstacles = [*column.obstacles, (box._replace(bottom=under.y).grown(0.8), False)]
        words = sheet.body.face.prose(random, words_for(column, sheet.body, height / 1.5))
        column.paragraph(words, sheet.body, column.place(Kind.PARAGRAPH))
    column.y = max(column.y, under.y + random.uniform(0.4, 1.5))


def caption(column: Column) -> None:
    sheet, random = column.sheet, column.sheet.random
    face = random.choice([sheet.body.face, sheet.bold])
    type_ = replace(
        sheet.body, face=face, size=random.uniform(0.75, 1), align=random.choice([0, 0.5])
    )
    words = face.phrase(random, words_for(column, type_, sheet.between(0.3, 2)))
    column.paragraph(words, type_, column.place(Kind.CAPTION))


def footnotes(column: Column) -> None:
    """They take their room from the bottom of the column."""
    sheet, random = column.sheet, column.sheet.random
    type_ = replace(sheet.body, size=random.uniform(0.65, 0.9), leading=random.uniform(1.15, 1.4))
    top = column.bottom - random.randint(1, 7) * type_.pitch - 0.01
    notes, marks = replace(column, y=top), type_.face.marks(random)
    notes.number, indent = column.number, random.uniform(0, 2)
    while notes.room > type_.pitch:
        count = words_for(column, type_, sheet.between(0.25, 3))
        words, place = type_.face.prose(random, count)[-count:], notes.place(Kind.FOOTNOTE)
        notes.paragraph(words, type_, place, mark=next(marks), indent=indent, hang=indent)
    if sheet.chance(0.75):
        length = column.width * random.choice([1, random.uniform(0.15, 0.5)])
        sheet.rule(column.left, top - 0.3, column.left + length, top - 0.3)
    column.bottom = top - random.uniform(0.6, 2)


def divider(column: Column) -> None:
    sheet, y = column.sheet, column.y + 0.6
    if column.room > 2:
        inset = column.width * sheet.random.choice([0, 0, 0.35])
        box = Rect(column.left + inset, y, column.right - inset, y)
        dashes = sheet.between(0.25, 1) * sheet.chance(0.4)
        sheet.rules.append(
            Rule(box, sheet.between(0.04, 0.3), dashes, leads=bool(dashes) and sheet.chance(0.5))
        )
        if sheet.chance(0.2):
            sheet.rule(box.left, y + 0.3, box.right, y + 0.3)
        column.y += 1.2
