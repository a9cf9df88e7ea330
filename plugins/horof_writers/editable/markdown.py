"""CommonMark, with GitHub's tables and footnotes."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import compress, count
from pathlib import Path
from textwrap import indent
from typing import BinaryIO, ClassVar
from urllib.parse import quote
from xml.etree.ElementTree import tostring

from horof_structure import (
    Break,
    Figure,
    Fraction,
    Gap,
    Grid,
    Inline,
    Note,
    PageStart,
    Part,
    Passage,
    Run,
    Structure,
    Tab,
    plain,
)
from horof_writers.editable.formulas import tex
from horof_writers.editable.html import Markup, data_address
from horof_writers.editable.spelling import merged, missing, spaced_mark, unbolded, without_bullet
from horof_writers.pictures import Clipper, ImageFile, companion
from ocr_core import Document, Input, Role

# The dot of a web address and the colon of its scheme would make a link.
_ACTIVE = re.compile(r"[\\`*_\[\]<>&|~$#@]|(?<=www)\.|:(?=//|\w+:)|!$")
_ALIGNS = {"centre": ":---:", "right": "---:"}
_LOOKS = ("**", "b"), ("*", "i"), ("", "u"), ("~~", "s")
_ACTIVE_AT_START = re.compile(r"^(\s*(?:[0-9]+(?=[.)])|(?=[-+=:])))", re.MULTILINE)


@dataclass(frozen=True)
class Markdown:
    suffix: ClassVar[str] = ".md"
    separator: ClassVar[bytes] = b"\n"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        _Speller(original, data_address).write(document, stream)

    def write_at(self, document: Document, stream: BinaryIO, original: Input, path: Path) -> None:
        numbers = count(1)

        def beside(image: ImageFile) -> str:
            way = companion(path, f"{next(numbers)}.{image.kind}", image.content)
            return quote(os.fsencode(way))

        _Speller(original, beside).write(document, stream)


class _Speller:
    def __init__(self, original: Input, place: Callable[[ImageFile], str]) -> None:
        self._clipper, self._place = Clipper(original), place
        self._markup = Markup(original, place, 0)
        self._marks: Counter[str] = Counter()
        self._notes: list[str] = []
        self._depths: list[int] = []  # of the lists that are open

    def write(self, document: Document, stream: BinaryIO) -> None:
        for part in Structure(document):
            blocks, self._notes = [*self._blocks(part), *self._notes], []
            if len(blocks) > 1 or not (isinstance(part, Passage) and part.role == Role.LIST_ITEM):
                self._depths = []  # anything else ends a list
            stream.write("".join(f"{block}\n\n" for block in blocks).encode(errors="replace"))

    def _blocks(self, part: Part) -> Iterator[str]:
        match part:
            case PageStart():
                yield _page_start(part)
                if part.error:
                    yield _escaped(missing(part))
            case Figure():
                if image := self._clipper.cut(part):
                    yield f"![{_escaped(part.labels)}]({self._place(image)})"
                elif part.labels:
                    yield self._text([Run(part.labels)])
            case Grid() if any(s.cell.rows * s.cell.columns > 1 for row in part.rows for s in row):
                # Markdown's own tables have no spans.
                made = *self._markup.part(part), *self._markup.notes()
                yield from (tostring(each, "unicode", "html") for each in made)
            case Grid():
                yield self._table(part)
            case Passage(role=Role.HEADING):
                yield f"{'#' * part.level} {self._text(unbolded(part.inlines), ' ')}"
            case Passage(role=Role.LIST_ITEM):
                text = self._text(spaced_mark(part, without_bullet(part)))
                depth = part.item.depth if part.item else 0
                self._depths = [*(each for each in self._depths if each < depth), depth]
                yield indent(f"- {text}".replace("\n", "\n  "), "  " * (len(self._depths) - 1))
            case Passage():
                insets = [x.placing for x in part.inlines if isinstance(x, Break)] + [part.placing]
                left = min(each.left + each.first for each in insets)
                inset = round(part.placing.left + part.placing.first - left)
                yield "&emsp;" * inset + self._text(part.inlines, left=left)

    def _table(self, grid: Grid) -> str:
        rows = []
        for row in grid.rows:
            texts = {slot.cell.column: self._text(slot.inlines, "<br>") for slot in row}
            rows.append([texts.get(column, "") for column in range(len(grid.widths))])
        aligns = {slot.cell.column: _ALIGNS.get(slot.align) for slot in grid.rows[-1]}
        rows.insert(1, [aligns.get(column) or "---" for column in range(len(grid.widths))])
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _text(self, inlines: Iterable[Inline], line_break: str = "\\\n", left: float = 0) -> str:
        text, own = "", list(merged(inlines))
        for inline, following in zip(own, [*own[1:], Run(" ")], strict=False):
            if isinstance(inline, PageStart):
                text += _page_start(inline)
            elif isinstance(inline, Note):
                label = self._label(inline.mark)
                self._notes.append(f"{label}: {self._text(inline.inlines, '<br>')}")
                text += label
            elif isinstance(inline, Gap):
                image = self._clipper.cut(inline.picture)
                text += _escaped(plain([inline])) + (f"![]({self._place(image)})" if image else "")
            elif isinstance(inline, Fraction):
                text += tex(inline)
            elif isinstance(inline, Break):
                text += "\n" + "&emsp;" * round(
                    max(inline.placing.left + inline.placing.first - left, 0)
                )
            elif isinstance(inline, Tab):
                text += r" \_\_\_\_ " if inline.leader else "&emsp;"
            else:
                is_free = not text[-1:].strip() and not plain([following])[:1].strip()
                spelt = _emphasised(inline, is_free=is_free and not isinstance(following, Tab))
                text += "\\" + spelt if text.endswith("]") and spelt[:1] in ("(", ":") else spelt
        return _ACTIVE_AT_START.sub(r"\1\\", text).replace("\n", line_break)

    def _label(self, mark: str) -> str:
        """The printed mark, which a later page may use again."""
        self._marks[mark] += 1
        return f"[^{mark}-{self._marks[mark]}]" if self._marks[mark] > 1 else f"[^{mark}]"


def _emphasised(run: Run, *, is_free: bool) -> str:
    """Markdown's own signs are sure to work only between spaces."""
    text = _escaped(run.text)
    is_free &= text == text.strip() and not run.shift and not run.look.underlined
    looks = [
        *compress(_LOOKS, run.look),
        *[("", "sup" if run.shift > 0 else "sub")] * bool(run.shift),
    ]
    for sign, tag in looks:
        text = f"{sign}{text}{sign}" if is_free else f"<{tag}>{text}</{tag}>"
    return text


def _escaped(text: str) -> str:
    """Parsers trim a no-break space, which a lone mark needs."""
    return _ACTIVE.sub(r"\\\g<0>", text).replace("\u00a0", "&nbsp;")


def _page_start(start: PageStart) -> str:
    """Markdown has no headers, so what left the page's body is kept here."""
    label = [f"numbered {start.label}"] * (start.label != str(start.number))
    about = re.sub(r"[<>|\n]|-(?=-)", "_", "; ".join([start.origin, *label, *start.running]))
    return f"<!-- {about} -->"
