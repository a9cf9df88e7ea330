"""The parts of office papers: letterheads, references, addresses and signatures."""

from dataclasses import replace

from horof_page.kinds import Kind
from horof_page.training.synthesis.column import Column
from horof_page.training.synthesis.parts import divider
from horof_page.training.synthesis.sheet import Figure, Rect


def short_lines(column: Column, count: int, align: float, kind: Kind = Kind.PARAGRAPH) -> None:
    """A block of short lines."""
    type_, place = replace(column.sheet.body, align=align), column.place(kind)
    for _ in range(count):
        most = max(1, min(6, int(column.width / 3.5)))
        words = type_.face.phrase(column.sheet.random, column.sheet.random.randint(1, most))
        column.paragraph(words, type_, place)


def letterhead(column: Column) -> None:
    sheet, random, top = column.sheet, column.sheet.random, column.y
    middle = column.part(0.2, 0.75)
    middle.number = column.number
    name = sheet.heavy(sheet.between(1, 2.2), 0.5)
    middle.paragraph(
        name.face.phrase(random, random.randint(2, 3)), name, middle.place(Kind.HEADING)
    )
    short_lines(middle, random.randint(1, 4), 0.5)
    if sheet.chance(0.7):
        side = min(random.uniform(3, 6), 0.18 * column.width)
        box = Rect(column.left, top, column.left + side, top + side)
        sheet.figures.append(Figure(box, "logo", sheet.place(Kind.PICTURE, column.story)))
        middle.y = max(middle.y, box.bottom)
    if sheet.chance(0.4):
        aside = column.part(0.8, 1)
        aside.y = random.uniform(top, middle.y - 1.5)
        short_lines(aside, random.randint(1, 2), 1)
        middle.y = max(middle.y, aside.y)
    column.y = middle.y + random.uniform(0, 2)
    if sheet.chance(0.3):
        divider(column)


def reference(column: Column) -> None:
    """A memo's number, and on the same line its date, perhaps in two calendars."""
    sheet, random, type_ = column.sheet, column.sheet.random, column.sheet.body
    if column.room < 6:
        return
    face, place = type_.face, column.place(Kind.PARAGRAPH)
    stacked, left = sheet.chance(0.6), column.right - random.uniform(12, 15)
    column.y += 1
    baseline, line = column.next_line(type_, place)
    sheet.set(
        [*face.phrase(random, 1 + int(column.width / 40)), face.amount(random)],
        column.left,
        baseline,
        type_,
        line,
    )
    end = sheet.set([*face.phrase(random, 1), *face.colon(random)], left, baseline, type_, line)
    rise = random.choice([0, 0.5]) * type_.pitch * stacked
    for row in range(1 + stacked):
        date = [*face.number(12), *face.phrase(random, 1), *face.number(2026)]
        right = sheet.set(date, end + random.choice([0.4, 1.3]), baseline - rise, type_, line)
        if stacked and not row:
            sheet.rule(end + 0.4, baseline - rise + 0.4, right, baseline - rise + 0.4)
            baseline, line = column.next_line(type_, place)
    column.y += random.uniform(0.3, 2)


def ends(column: Column) -> None:
    """Lines with a few words at each end, as "Time" and "Marks" on an exam paper."""
    sheet, random, type_ = column.sheet, column.sheet.random, column.sheet.body
    place, face = column.place(Kind.PARAGRAPH), type_.face
    for _ in range(random.choice([1, 1, 1, 2]) if column.room > 4 else 0):
        baseline, line = column.next_line(type_, place)
        for align in 0, 1:
            words = [
                *face.phrase(random, random.randint(1, 2)),
                *face.colon(random) * sheet.chance(0.5),
                *[face.amount(random)] * sheet.chance(0.6),
            ]
            sheet.set(
                words,
                column.left + align * (column.width - type_.length(words)),
                baseline,
                type_,
                line,
            )
    column.y += random.uniform(0.3, 1.5)


def address(column: Column) -> None:
    short_lines(column, column.sheet.random.randint(1, 4), 0)
    column.y += column.sheet.random.uniform(0.4, 2)


def signatures(column: Column) -> None:
    """One to three side by side. Those of a single line are read across."""
    sheet, random = column.sheet, column.sheet.random
    shares = random.choice([[0.68], [0.68], [0.6], [0, 0.68], [0, 0.68], [0, 0.35, 0.7]])
    top, lines = column.y + random.uniform(1.5, 4), random.choice([1, 2, 3, 4])
    row = column.place(Kind.PARAGRAPH)
    for share in shares if column.bottom - top > 2 else ():
        block, first = column.part(share, share + 0.3), len(sheet.runs)
        block.y = top + (random.uniform(0, 5) if lines > 1 and sheet.chance(0.3) else 0)
        if sheet.chance(0.7):
            box = Rect(block.left + 1, block.y - 3, block.right - 1, block.y + random.uniform(0, 1))
            sheet.figures.append(Figure(box, "signature" if sheet.chance(0.8) else "stamp"))
        if sheet.chance(0.3):
            sheet.blank(block.left, block.right, block.y, random.choice([0, 0.3]))
        addressed = len(shares) == 1 and lines > 1 and sheet.chance(0.4)
        if len(shares) == 1 and not addressed:
            block.number = column.number
        if len(shares) == 1 and sheet.chance(0.5):  # "Yours faithfully", above the room to sign
            short_lines(block, 1, 0.5)
            block.y += random.uniform(1, 4)
        short_lines(block, lines, 0.5 if share else random.choice([0, 0.5]))
        for run in sheet.runs[first:] if lines == 1 else ():
            run.place = row if run.baseline == sheet.runs[first].baseline else run.place
        if addressed:  # the addressee starts lower, on the left, and is read after it
            to = column.part(0, 0.45)
            to.y = top + random.uniform(1.2, 1.2 + block.y - top)
            address(to)
            column.y = to.y
        column.y = max(column.y, block.y + random.uniform(0.3, 1.5))


def parties(column: Column) -> None:
    """Two forms side by side, whose lines have nothing to do with each other."""
    sheet, random, bottom = column.sheet, column.sheet.random, column.y
    colon = sheet.body.face.colon(random)
    for start in 0, random.uniform(0.5, 0.6):
        party = column.part(start, start + 0.4)
        type_ = replace(sheet.body, align=0, leading=sheet.between(1.3, 3))
        for _ in range(random.randint(3, 10)):
            label = [*type_.face.phrase(random, random.choice([1, 1, 2, 3])), *colon]
            party.paragraph(label, type_, party.place(Kind.PARAGRAPH))
            party.y += 1.5 * sheet.chance(0.15)
        bottom = max(bottom, party.y)
    column.y = bottom + 1
