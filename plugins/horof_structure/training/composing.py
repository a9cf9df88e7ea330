"""Word files of many kinds whose structure is known. Lengths are in ems."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt

from horof_structure.breaks import Start
from horof_structure.training.words import Words

PAPERS = (595, 842), (595, 842), (612, 792), (420, 595), (396, 612), (500, 700)  # points


class Truth(NamedTuple):
    text: str
    start: Start
    is_heading: bool


class Composer:
    """Each document has habits of its own, and is mostly of one kind."""

    def __init__(self, words: Words, fonts: Sequence[str]) -> None:
        self._words, self._random, random = words, words.random, words.random
        self._file: Any = docx.Document()
        self.truths: list[Truth] = []
        self._font, self._size = random.choice(fonts), random.choice([10, 11, 11, 12, 12, 13, 14])
        [section], (width, height) = self._file.sections, random.choice(PAPERS)
        margin, columns = width * random.uniform(0.07, 0.17), 1 + self._chance(0.22)
        section.page_width, section.page_height = Pt(width), Pt(height)
        section.left_margin = section.right_margin = section.top_margin = Pt(margin)
        section.bottom_margin = Pt(margin)
        for each in section._sectPr.iter(qn("w:cols")):
            each.attrib.update({qn("w:num"): str(columns), qn("w:space"): str(30 * self._size)})
        self._measure = ((width - 2 * margin) / self._size - 1.5 * (columns - 1)) / columns
        self._pitch = random.uniform(1.25, 1.9)
        self._room = 2 * columns * (height - 2 * margin) / self._size / self._pitch  # in lines
        self._align = Align.JUSTIFY if self._chance(0.68) else Align.LEFT
        self._first = random.choice([0, 0, random.uniform(1, 2), random.uniform(1.5, 3.5)])
        self._space = random.uniform(0.3, 1.4) * self._chance(0.3 if self._first else 0.8)
        self._headings = [self._heading_style(level) for level in range(3)]

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _heading_style(self, level: int) -> dict[str, Any]:
        random = self._random
        if not level and self._chance(0.15):  # a novel's chapters have little more than a number
            return {"align": Align.CENTER, "before": random.uniform(1, 3), "after": random.random()}
        size = random.uniform(*[(1.12, random.choice([1.35, 2])), (1, 1.3), (1, 1.12)][level])
        underline = self._chance(0.12 + 0.25 * (size < 1.15))
        bold = self._chance(0.6) or (size < 1.15 and not underline and self._chance(0.9))
        align = Align.CENTER if self._chance([0.8, 0.4, 0.15][level]) else Align.LEFT
        before, after = (
            self._space + random.uniform(0.3, 2 - level / 2),
            random.uniform(0, 1.3 - level / 2),
        )
        return {
            "size": size,
            "bold": bold,
            "underline": underline,
            "align": align,
            "before": before,
            "after": after,
        }

    def _add(
        self, text: str, start: Start = Start.PARAGRAPH, *, heading: bool = False, **own: Any
    ) -> Any:
        """With `lead`, so many of its words are bold."""
        paragraph = self._file.add_paragraph()
        form, size = paragraph.paragraph_format, self._size * own.get("size", 1)
        lengths = {"left_indent": "left", "first_line_indent": "first", "right_indent": "right"}
        for name, key in (lengths | {"space_after": "after"}).items():
            setattr(form, name, Pt(self._size * own.get(key, 0)))
        form.space_before = Pt(
            self._size * own.get("before", self._space * (start == Start.PARAGRAPH))
        )
        form.alignment, form.line_spacing = own.get("align", Align.LEFT), Pt(size * self._pitch)
        words, lead = text.split(" "), own.get("lead", 0)
        for part, is_bold in (
            (" ".join([*words[:lead], ""]), True),
            (" ".join(words[lead:]), own.get("bold", False)),
        ):
            font = paragraph.add_run(part).font
            font.name, font.size, font.underline = self._font, Pt(size), own.get("underline", False)
            font.bold = font.cs_bold = is_bold
            font.italic = font.cs_italic = own.get("italic", False)
            font.element.rPr.rFonts.set(qn("w:cs"), self._font)
            font.element.rPr.sz.addnext(OxmlElement("w:szCs", {qn("w:val"): str(round(2 * size))}))
        self._room -= 1 + len(text) / 2.3 / self._measure + own.get("before", 0)
        self.truths.append(Truth(text, start, heading))
        return form

    def _lines(self, texts: Sequence[str], **own: Any) -> None:
        before = own.pop("before", self._space + self._random.uniform(0.3, 1.5))
        for index, text in enumerate(texts):
            self._add(
                text, Start.LINE if index else Start.PARAGRAPH, before=before * (not index), **own
            )

    def _body(self, text: str, **own: Any) -> None:
        usual: dict[str, Any] = {"align": self._align, "first": self._first}
        self._add(text, **usual | own)

    def heading(self) -> None:
        words, level = self._words, self._random.choice([0, 1, 1, 2, 2])
        numbers = [words.number(self._random.randint(1, 9)) for _ in range(level + 1)]
        mark = self._random.choice(
            ["", "", "", "", ".".join(numbers) + " ", words.marks()[0] + " "]
        )
        ending = self._random.choice([""] * 8 + [":", " :", "?", f"-{numbers[0]}"])
        text = mark.replace("• ", "") + words.phrase(1, self._random.choice([2, 3, 5, 9])) + ending
        self._add(text, heading=True, **self._headings[level])

    def prose(self) -> None:
        for _ in range(self._random.randint(1, 3)):
            stop = self._random.choice([None] * 9 + [":", "—", "?"])
            text = self._words.prose(
                self._random.choice([5, 10, 20, 30, 45, 70]) + self._random.randrange(9), stop
            )
            self._body(text, lead=self._random.choice([0] * 8 + [1, 3]), bold=self._chance(0.04))

    def dialogue(self) -> None:
        opening, closing = self._random.choice(
            [("—", ""), ("‘", "’"), ("“", "”"), (": ", ""), ("", "")]
        )
        for _ in range(self._random.randint(2, 7)):
            stop = self._random.choice([None, None, "?", "!"])
            self._body(
                opening
                + self._words.prose(self._random.choice([1, 2, 3, 4, 6, 9, 15]), stop)
                + closing
            )

    def verse(self) -> None:
        random, words = self._random, self._words
        longest, even = min(self._measure - 5, random.uniform(7, 26)), self._chance(0.5)
        insets = random.choice(
            [[0], [0], [0, 2], [0, 0, 3, 3], [0, 2, 4, 6], random.choices(range(7), k=9)]
        )
        left = random.choice([0, random.random() * (self._measure - longest - 4)])
        endings = random.choice(
            [[""], ["", words.stop], [",", words.stop], ["", "", ",", ";", "!", "—", words.stop]]
        )
        centred, rhymed, last = self._chance(0.12), self._chance(0.65), ""
        for _ in range(random.randint(1, 4)):
            for index in range(random.choice([2, 4, 4, 5, 6, 10])):
                inset = insets[index % len(insets)]
                letters = 2.3 * (longest - inset) * (1 if even else random.uniform(0.4, 1))
                last = words.rhyme(last) if rhymed and index % 2 else words.phrase(1, 1)
                line = words.phrase(12, 12)[: max(round(letters) - len(last), 6)].rpartition(" ")[0]
                ending = endings[index % 2] if len(endings) == 2 else random.choice(endings)
                place = {"align": Align.CENTER} if centred else {"left": left + inset}
                start = Start.LINE if index else Start.PARAGRAPH
                before = (not index) * random.uniform(0.6, 1.6)
                self._add(f"{line} {last}{ending}".strip(), start, before=before, **place)

    def play(self) -> None:
        random, words = self._random, self._words
        names, sign = [words.phrase(1, 1) for _ in range(3)], random.choice([words.stop, " :", ":"])
        hanging, lead = {"left": 6, "first": -6} if self._chance(0.3) else {}, self._chance(0.4)
        for _ in range(random.randint(3, 8)):
            speech = words.prose(
                random.choice([1, 2, 4, 6, 10, 18, 35]), random.choice([None, None, "?", "!"])
            )
            aside = f"({words.phrase(1, 3)}) " * self._chance(0.15)
            self._body(
                random.choice(names) + sign + ("\t" if hanging else " ") + aside + speech,
                lead=int(lead and not hanging),
                **hanging,
            )
            if self._chance(0.22):
                look: dict[str, Any] = {
                    "size": random.uniform(0.78, 0.95),
                    "bold": self._chance(0.4),
                    "italic": self._chance(0.2),
                }
                form, align = random.choice(
                    [
                        ("{}", Align.CENTER),
                        ("[{}]", Align.CENTER),
                        ("[{}" + words.stop, Align.RIGHT),
                    ]
                )
                self._add(
                    form.format(words.phrase(1, 5)),
                    align=align,
                    before=random.uniform(0, 0.7),
                    **look,
                )

    def items(self, left: float = 0, depth: int = 0) -> None:
        random, hangs = self._random, self._chance(0.6)
        left += random.choice([0, random.uniform(1, 4)])
        place = (
            {"left": left + 2.3, "first": -2.3}
            if hangs
            else {"left": left * bool(depth), "first": left or self._first}
        )
        lengths, stop = (
            random.choice([(1, 5), (3, 14), (10, 45)]),
            random.choice([None, None, ";", "", "?"]),
        )
        before, bold = random.choice([0, self._space]), self._chance(0.08)
        for mark in self._words.marks()[: random.randint(2, 5)]:
            text = (
                mark + ("\t" if hangs else " ") + self._words.prose(random.randint(*lengths), stop)
            )
            self._body(text, before=before, bold=bold, **place)
            if depth < 2 and self._chance(0.15):
                self.items(left + 2.3, depth + 1)

    def questions(self) -> None:
        random, words = self._random, self._words
        marks, across, bold = words.marks()[:4], random.choice([2, 4]), self._chance(0.3)
        for number in words.marks()[: random.randint(2, 5)]:
            self._body(f"{number} {words.prose(random.randint(3, 14), '?')}", first=0, bold=bold)
            options = [f"{mark} {words.phrase(1, 4 // across)}" for mark in marks]
            for start in range(0, 4, across):
                form = self._add(
                    "\t".join(options[start : start + across]),
                    Start(1 + (not start)),
                    before=0,
                    left=1,
                )
                for index in range(1, across):
                    form.tab_stops.add_tab_stop(Pt(self._size * index * self._measure / across))

    def fields(self) -> None:
        """Of a form, a sum or a table of contents."""
        random, words = self._random, self._words
        leader = random.choice([WD_TAB_LEADER.DOTS, WD_TAB_LEADER.LINES, WD_TAB_LEADER.SPACES])
        values: list[Callable[[], str]] = [str, words.figures, lambda: ": " + words.phrase(1, 3)]
        value = random.choice(values)
        for _ in range(random.randint(2, 7)):
            form = self._add(f"{words.phrase(1, 4)}\t{value()}", before=self._space / 2)
            is_blank = value is str or value == words.figures
            way = WD_TAB_ALIGNMENT.RIGHT if is_blank else WD_TAB_ALIGNMENT.LEFT
            form.tab_stops.add_tab_stop(
                Pt(self._size * self._measure / (2 - is_blank)), way, leader
            )

    def letter(self) -> None:
        random, words = self._random, self._words

        def lines(least: int, most: int) -> list[str]:
            return [
                words.phrase(1, 4) + random.choice(["", "", ",", f": {words.figures()}"])
                for _ in range(random.randint(least, most))
            ]

        self._lines(lines(2, 5), align=Align.CENTER)
        form = self._add(
            f"{words.phrase(1, 2)}: {words.figures()}\t{words.phrase(1, 1)}: {words.figures()}",
            before=1,
        )
        form.tab_stops.add_tab_stop(Pt(self._size * self._measure), WD_TAB_ALIGNMENT.RIGHT)
        self._lines(lines(1, 4))
        subject = f"{words.phrase(1, 1)}: {words.prose(random.randint(4, 16))}"
        self._add(subject, bold=self._chance(0.7), underline=self._chance(0.4), before=1)
        self._add(words.phrase(1, 2) + ",", before=1)
        self.prose()
        places: list[dict[str, Any]] = [
            {"align": Align.CENTER, "left": self._measure / 2},
            {"align": Align.RIGHT},
            {},
        ]
        place = random.choice(places)
        self._add(words.phrase(1, 2) + random.choice([",", ""]), before=1, **place)
        self._lines(lines(2, 4), before=random.uniform(0, 3), **place)

    def address(self) -> None:
        count, left = self._random.randint(2, 5), self._random.choice([0, 0, self._measure / 2])
        self._lines([self._words.phrase(1, 4) for _ in range(count)], left=left)

    def quotation(self) -> None:
        inset, look = (
            self._random.uniform(1.5, 4),
            {"size": self._random.choice([1, 0.9]), "italic": self._chance(0.3)},
        )
        self._body(
            self._words.prose(self._random.randint(10, 45)),
            left=inset,
            right=inset,
            first=0,
            before=self._space + 0.5,
            after=0.5,
            **look,
        )

    def compose(self, path: Path) -> None:
        kinds: list[list[Callable[[], None]]] = [
            [self.prose, self.prose, self.dialogue, self.dialogue],
            [self.prose, self.prose, self.items, self.quotation, self.verse],
            [self.verse],
            [self.verse, self.verse, self.verse, self.address],
            [self.play],
            [self.items, self.items, self.prose],
            [self.questions, self.items, self.prose],
            [self.fields, self.prose, self.items, self.address],
            [self.letter, self.letter, self.items, self.address],
        ]
        own, titled = self._random.choice(kinds), self._random.choice([0.15, 0.4, 0.7])
        while self._room > 8:
            for share in titled, titled / 4:
                if self._chance(share):
                    self.heading()
            self._random.choice(own if self._chance(0.85) else self._random.choice(kinds))()
        self._file.save(path)
