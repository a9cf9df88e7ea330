"""Tables: ruled, partly ruled and open, with spans and with wrapped and empty cells."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from horof_page.kinds import Kind
from horof_page.training.synthesis.column import Column
from horof_page.training.synthesis.faces import Word
from horof_page.training.synthesis.parts import tint
from horof_page.training.synthesis.sheet import Figure, Panel, Rect, Sheet, Type

# Each content's usual width in ems
_CONTENTS = {
    "serial": 2.8,
    "digit": 2.8,
    "amount": 5.5,
    "word": 6.0,
    "phrase": 10.0,
    "prose": 16.0,
    "empty": 6.0,
}
# Whether there are rules between the rows, between the columns, and round the head and the foot
_RULINGS = [(True, True, True)] * 5 + [
    (True, False, True),
    (False, True, True),
    (False, False, True),
    (False, False, False),
    (False, False, False),
]


@dataclass
class _Table:
    column: Column
    contents: list[str]
    edges: list[float]
    type: Type
    rules: tuple[bool, bool, bool]
    number: int  # of the column that all its cells are in

    def __post_init__(self) -> None:
        sheet, random = self.column.sheet, self.column.sheet.random
        self.pen = sheet.between(0.03, 0.14)
        self.side = sheet.between(0.07, 0.7) if self.rules[1] else sheet.between(0.6, 1.2)
        self.padding = random.choice([0.02, random.uniform(0, 0.4), random.uniform(0.2, 0.8)])
        self.aligns = [
            random.choice(
                [0.5, 1, 1, 0] if content in ("amount", "serial", "digit") else [0, 0, None, 0.5]
            )
            for content in self.contents
        ]
        self.gaps, self.middle = random.choice([0, 0, 0.1, 0.4]), sheet.chance(0.3)
        self.marked = self.rules[1] and sheet.chance(0.15)  # numbers within the cells of text
        self.marks = self.type.face.marks(random)

    def row(self, cells: list[tuple[int, int]], head: bool, open_above: set[int]) -> None:
        """`cells` are the columns that each spans. Those in `open_above` go on from above."""
        column, sheet = self.column, self.column.sheet
        top, filled = column.y, []
        for start, end in cells:
            left, right = self.edges[start] + self.side, self.edges[end] - self.side
            cell = Column(sheet, left, top + self.padding, right, column.bottom, column.story)
            type_ = replace(self.type, align=self.aligns[start])
            if head:
                type_ = replace(type_, face=sheet.bold, align=0.5 if self.middle else type_.align)
            first = len(sheet.runs)
            if start not in open_above:
                words = self._words("head" if head else self.contents[start], type_)
                place = sheet.place(Kind.CELL, column.story, self.number)
                marked = self.marked and not head and self.contents[start] in ("prose", "phrase")
                mark, hang = (
                    (next(self.marks), 2.2) if marked and cell.width > 9 and words else ([], 0.0)
                )
                cell.paragraph(words, type_, place, mark=mark, indent=hang, hang=hang)
                while words and all(self.rules) and sheet.chance(0.1):  # more paragraphs
                    cell.y += sheet.random.choice([0, 0.5, 1.2])
                    cell.paragraph(self._words("phrase", type_), type_, place)
            filled.append((sheet.runs[first:], cell.y))
        bottom = max(top + self.type.pitch, *(y for _, y in filled))
        for runs, y in filled if self.middle and self.rules[0] else ():
            for run in runs:
                run.baseline += (bottom - y) / 2
        column.y = (
            bottom
            + self.padding
            + (sheet.between(0.5, 3) if self.rules[0] and sheet.chance(0.1) else 0)
        )
        for start, end in cells:
            if self.rules[0] and start not in open_above:
                sheet.rule(self.edges[start], top, self.edges[end], top, self.pen)
            for x in self.edges[start], self.edges[end]:
                if self.rules[1]:
                    sheet.rule(x, top, x, column.y, self.pen)

    def _words(self, content: str, type_: Type) -> list[Word]:
        sheet, face = self.column.sheet, type_.face
        random = sheet.random
        if content == "head":
            return face.phrase(random, random.choice([1, 1, 2, 2, 3, 6]))
        if content == "digit":
            return face.number(random.randint(1, 15))
        if content == "serial":
            return next(self.marks)
        if content == "empty" or sheet.chance(self.gaps):
            return face.words([random.choice(["-", "--", "---", "---", "—"])]) * sheet.chance(0.35)
        if content == "amount":
            return [face.amount(random)]
        if content == "prose":
            return face.prose(random, random.randint(3, 25))
        return face.phrase(random, random.randint(1, 2 if content == "word" else 7))

    def across(self) -> None:
        if self.rules[2]:
            y = self.column.y
            self.column.sheet.rule(self.edges[0], y, self.edges[-1], y, self.pen)


def table(column: Column) -> None:
    sheet, random = column.sheet, column.sheet.random
    rules = random.choice(_RULINGS)
    kinds = ["amount", "amount", "digit", "word", "phrase", "phrase", "prose"] + ["empty"] * rules[
        1
    ]
    contents = [random.choice(["serial", "digit"])] * sheet.chance(0.55) + [
        random.choice(["word", "phrase", "prose"])
    ]
    contents += random.choices(kinds, k=random.choice([1, 1, 2, 2, 3, 4, 6, 9]))
    while len(contents) > 2 and sum(map(_CONTENTS.__getitem__, contents)) > 1.5 * column.width:
        contents.pop()
    if column.room < 7 or column.width < 14 or (len(contents) < 3 and not any(rules)):
        return
    widths = [_CONTENTS[content] * sheet.between(0.8, 1.3) for content in contents]
    width = min(column.width, sum(widths) * sheet.between(1, 2.2))
    left = column.left + (column.width - width) * random.choice([0, 0.5])
    edges = [left + x * width / sum(widths) for x in accumulate([0.0, *widths])]
    type_ = replace(sheet.body, size=random.uniform(0.8, 1), leading=random.uniform(1.1, 1.5))
    grid = _Table(column, contents, edges, type_, rules, sheet.number())
    if sheet.chance(0.3):  # its title stands close above it
        title = replace(
            sheet.heavy(1, random.choice([0, 0.5])), face=random.choice([sheet.bold, type_.face])
        )
        column.paragraph(
            title.face.phrase(random, random.randint(1, 5)), title, column.place(Kind.HEADING)
        )
    column.y += sheet.between(0.05, 1.2)
    grid.across()
    if sheet.chance(0.8):
        _head(grid)
        if sheet.chance(0.25):  # the columns' numbers
            replace(grid, contents=[random.choice(["digit", "serial"])] * len(contents)).row(
                _spans(sheet, len(contents), 0), False, set()
            )
            grid.across()
    if rules[0] and rules[1] and sheet.chance(0.15):  # a form, still to be filled in
        contents[1:] = ["empty"] * (len(contents) - 1)
    stripes = random.randint(200, 245) * sheet.chance(0.12)
    for row in range(random.choice([1, 2, 3, 4, 6, 9, 14, 25])):
        if column.room < 2:
            break
        joined, top = rules[0] and sheet.chance(0.12), column.y
        grid.row(
            _spans(sheet, len(contents), 0.4 * sheet.chance(0.1)), False, {0} if joined else set()
        )
        if stripes and row % 2:
            sheet.panels.append(Panel(Rect(edges[0], top, edges[-1], column.y), stripes))
    grid.across()
    column.y += random.uniform(0.4, 2)


def _head(grid: _Table) -> None:
    column, sheet, count = grid.column, grid.column.sheet, len(grid.contents)
    top, single = column.y, _spans(sheet, count, 0)
    if grid.rules[1] and sheet.chance(0.05):  # headings set sideways
        for left, right in pairwise(grid.edges):
            middle = (left + right) / 2
            sheet.figures.append(
                Figure(Rect(middle - 0.7, top + 0.4, middle + 0.7, top + 5), "sideways")
            )
            for x in left, right:
                sheet.rule(x, top, x, top + 5.4, grid.pen)
        column.y += 5.4
    elif count > 3 and sheet.chance(0.3):
        groups = _spans(sheet, count, 0.5)
        grid.row(groups, True, set())
        grid.row(single, True, {start for start, end in groups if end == start + 1})
    else:
        grid.row(single, True, set())
    grid.across()
    if sheet.chance(0.25):
        sheet.panels.append(Panel(Rect(grid.edges[0], top, grid.edges[-1], column.y), tint(sheet)))


def _spans(sheet: Sheet, count: int, joining: float) -> list[tuple[int, int]]:
    inner = [edge for edge in range(1, count) if not sheet.chance(joining)]
    return list(pairwise([0, *inner, count]))
