"""Parts whose lines are read across gaps: lists, plays, contents and forms."""

from dataclasses import replace

from horof_page.kinds import Kind
from horof_page.training.synthesis.column import Column
from horof_page.training.synthesis.parts import fitting, words_for
from horof_page.training.synthesis.sheet import Sheet, Type


def listing(column: Column) -> None:
    """Numbered items, some with options that go across, or with the marks that they earn."""
    sheet, random = column.sheet, column.sheet.random
    marks, start = sheet.body.face.marks(random), random.choice([0, 0, random.uniform(0, 4)])
    indent = start + random.choice([0, sheet.between(1.6, 4), sheet.between(1.6, 4)])
    hang, longest = random.choice([0, indent, indent]), random.choice([0.5, 1, 2, 5])
    across = random.choice([0, 0, 0, 0, 2, 2, 4]) if column.width > 20 else 0
    spacing, scored = random.choice([0, random.uniform(0, 1.2)]), sheet.chance(0.1)
    narrow = replace(column, right=column.right - 3 * scored)
    narrow.number = column.number
    for _ in range(random.randint(2, 10)):
        count = words_for(column, sheet.body, random.uniform(0.2, 1) * longest)
        words = sheet.body.face.prose(random, count)
        place, before = column.place(Kind.LIST_ITEM), len(sheet.runs)
        words = [*words[: count - 1], words[-1]]
        narrow.paragraph(
            words, sheet.body, place, indent=indent, hang=hang, mark=next(marks), mark_at=start
        )
        if scored and len(sheet.runs) > before:
            last = sheet.runs[random.choice([before, -1])]
            score = sheet.body.face.number(random.randint(1, 10))
            sheet.set(score, column.right - 1.3, last.baseline, sheet.body, last.place)
        if across:
            _options(narrow, max(indent, 1.5), across)
        narrow.y += spacing
    column.y = narrow.y


def _options(column: Column, indent: float, across: int) -> None:
    sheet, random, type_ = column.sheet, column.sheet.random, column.sheet.body
    marks, gap = type_.face.marks(random), random.uniform(0.3, 2)
    step = (column.width - indent) / across * random.uniform(0.7, 1)
    for _ in range(4 // across):
        if column.room < type_.pitch:
            return
        baseline, line = column.next_line(type_, column.place(Kind.LIST_ITEM))
        for index in range(across):
            left = column.left + indent + index * step
            end = sheet.set(next(marks), left, baseline, type_, line)
            words = fitting(type_.face.phrase(random, random.randint(1, 5)), type_, step - gap - 2)
            sheet.set(words, end + gap, baseline, type_, line)


def dialogue(column: Column) -> None:
    """A play's speakers, or terms and their meanings: each beside its paragraph."""
    sheet, random = column.sheet, column.sheet.random
    hang, face = min(random.uniform(4, 8), column.width / 3), sheet.body.face
    colon, spacing = face.colon(random) * sheet.chance(0.6), random.choice([0, 0.5, 1])
    for _ in range(random.randint(3, 12)):
        count = words_for(column, sheet.body, sheet.between(0.15, 3))
        name = fitting(face.phrase(random, random.randint(1, 2)), sheet.body, hang - 1)
        words = [*colon, *face.prose(random, count)[-count:]]
        place = column.place(Kind.PARAGRAPH)
        column.paragraph(words, sheet.body, place, indent=hang, hang=hang + len(colon), mark=name)
        column.y += spacing


def contents(column: Column) -> None:
    sheet, random, face = column.sheet, column.sheet.random, column.sheet.body.face
    type_ = replace(sheet.body, leading=sheet.body.leading * random.uniform(1, 1.4))
    marks, indent = face.marks(random), random.choice([0, random.uniform(1.6, 4)])
    dots = random.choice([0, sheet.between(0.2, 0.9)])
    right = column.left + column.width * random.choice([1, random.uniform(0.7, 1)])
    authors, close = sheet.chance(0.25) and column.width > 22, sheet.chance(0.15)
    wrapping = random.choice([0, 0, 0.1, 0.4])
    middle = column.left + 0.55 * (right - column.left)
    for row in range(round(sheet.between(3, 35))):
        if column.room < type_.pitch:
            return
        baseline, line = column.next_line(type_, column.place(Kind.LIST_ITEM))
        if indent:
            sheet.set(next(marks), column.left, baseline, type_, line)
        room = (middle if authors else right - 2) - column.left - indent - 1
        if column.room > type_.pitch and sheet.chance(wrapping):
            sheet.set(
                fitting(face.phrase(random, 9), type_, room),
                column.left + indent,
                baseline,
                type_,
                line,
            )
            baseline, line = column.next_line(type_, line)
        title = fitting(face.phrase(random, random.randint(1, 6)), type_, room)
        end = sheet.set(title, column.left + indent, baseline, type_, line)
        if authors:
            name = fitting(face.phrase(random, 2), type_, right - middle - 3)
            end = sheet.set(name, middle, baseline, type_, line)
        number = face.number(5 + 7 * row)
        left = end + 1.3 if close else right - type_.length(number)
        if dots:
            sheet.blank(end + 0.3, left - 0.4, baseline, dots)
        sheet.set(number, left, baseline, type_, line)


def form(column: Column) -> None:
    """Labels, each with a value or a blank, one or several to a line."""
    sheet, random, face = column.sheet, column.sheet.random, column.sheet.body.face
    type_ = replace(sheet.body, leading=sheet.body.leading * random.uniform(1, 1.7))
    marks, indent = face.marks(random), random.choice([0, random.uniform(1.6, 3)])
    colon, filled = face.colon(random) * sheet.chance(0.85), random.choice([0, 0.3, 1])
    dots = sheet.dots
    tab, usual = random.choice([0, random.uniform(0.3, 0.5)]), random.choice([1, 1, 2])
    for _ in range(random.randint(2, 12)):
        if column.room < type_.pitch:
            return
        baseline, line = column.next_line(
            type_, column.place(Kind.LIST_ITEM if indent else Kind.PARAGRAPH)
        )
        if indent:
            sheet.set(next(marks), column.left, baseline, type_, line)
        fields = min(random.choice([usual] * 5 + [2, 3]), 1 + int(column.width / 14))
        width = (column.width - indent) / fields
        for left in (column.left + indent + index * width for index in range(fields)):
            label = face.phrase(random, random.randint(1, 5))
            end = sheet.set(
                fitting(label, type_, (tab or 0.6) * width), left, baseline, type_, line
            )
            end = sheet.set(colon, max(end + 0.3, left + tab * width), baseline, type_, line)
            end = max(end, left + tab * width) + sheet.between(0.4, 1.8)
            if random.random() < filled:
                value = random.choice([[face.amount(random)], face.phrase(random, 5)])
                sheet.set(fitting(value, type_, left + width - end - 1), end, baseline, type_, line)
            elif sheet.chance(0.85):
                _blanks(sheet, end - 0.3, left + width - 0.3, baseline, type_, dots)
                if left + width < column.right - 1 or not sheet.chance(0.2):
                    continue
                unit = fitting(face.phrase(random, 1), type_, 3)
                sheet.set(unit, column.right, baseline, type_, line)


def _blanks(sheet: Sheet, left: float, right: float, y: float, type_: Type, dots: float) -> None:
    """One blank, or a date's three with slashes between them."""
    if right - left < 8 or not sheet.runs or not sheet.chance(0.15):
        sheet.blank(left, right, y, dots)
        return
    step = (right - left) / 3
    for index in range(3):
        sheet.blank(left + index * step + 0.6, left + (index + 1) * step, y, dots)
        if index:
            sheet.set(type_.face.words(["/"]), left + index * step, y, type_, sheet.runs[-1].place)
