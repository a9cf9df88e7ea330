"""CommonMark, with GitHub's tables and footnotes."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import BinaryIO, ClassVar
from urllib.parse import quote
from xml.etree.ElementTree import tostring

from horof_writers.editable.html import Markup, data_address
from horof_writers.editable.spelling import merged, missing, without_bullet
from horof_writers.flow import Figure, Flow, Gap, Grid, Inline, Note, PageStart, Part, Passage
from horof_writers.flow.parts import UNREAD
from horof_writers.pictures import Clipper, ImageFile, companion
from ocr_core import Document, Input, Role

# The dot of a web address and the colon of its scheme would make a link.
_ACTIVE = re.compile(r"[\\`*_\[\]<>&|~$#@]|(?<=www)\.|:(?=//|\w+:)|!$")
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

    def write(self, document: Document, stream: BinaryIO) -> None:
        for part in Flow(document):
            blocks, self._notes = [*self._blocks(part), *self._notes], []
            stream.write("".join(f"{block}\n\n" for block in blocks).encode(errors="replace"))

    def _blocks(self, part: Part) -> Iterator[str]:
        match part:
            case PageStart():
                yield _page_start(part)
                if part.error:
                    yield _escaped(missing(part))
            case Figure():
                if image := self._clipper.cut(part):
                    yield f"![]({self._place(image)})"
            case Grid() if any(c.rows * c.columns > 1 for row in part.rows for c, _ in row):
                # Markdown's own tables have no spans.
                made = *self._markup.part(part), *self._markup.notes()
                yield from (tostring(each, "unicode", "html") for each in made)
            case Grid():
                yield self._table(part)
            case Passage(role=Role.HEADING):
                yield f"{'#' * part.level} {self._text(part.inlines, ' ')}"
            case Passage(role=Role.LIST_ITEM):
                text = self._text(without_bullet(part.inlines) or part.inlines)
                yield "- " + text.replace("\n", "\n  ")
            case Passage():
                yield self._text(part.inlines)

    def _table(self, grid: Grid) -> str:
        rows = []
        for row in grid.rows:
            texts = {cell.column: self._text(inlines, "<br>") for cell, inlines in row}
            rows.append([texts.get(column, "") for column in range(len(grid.widths))])
        rows.insert(1, ["---"] * len(grid.widths))
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _text(self, inlines: Iterable[Inline], line_break: str = "\\\n") -> str:
        text = ""
        for inline in merged(inlines):
            if isinstance(inline, PageStart):
                text += _page_start(inline)
            elif isinstance(inline, Note):
                label = self._label(inline.mark)
                self._notes.append(f"{label}: {self._text(inline.inlines, '<br>')}")
                text += label
            elif isinstance(inline, Gap):
                image = self._clipper.cut(inline.picture)
                text += _escaped(UNREAD) + (f"![]({self._place(image)})" if image else "")
            else:
                own = _escaped(inline.text)
                own = "\\" + own if text.endswith("]") and own[:1] in ("(", ":") else own
                text += f"<sup>{own}</sup>" if inline.raised else own
        return _ACTIVE_AT_START.sub(r"\1\\", text).replace("\n", line_break)

    def _label(self, mark: str) -> str:
        """The printed mark, which a later page may use again."""
        self._marks[mark] += 1
        return f"[^{mark}-{self._marks[mark]}]" if self._marks[mark] > 1 else f"[^{mark}]"


def _escaped(text: str) -> str:
    return _ACTIVE.sub(r"\\\g<0>", text).replace("\t", "&emsp;")


def _page_start(start: PageStart) -> str:
    """Markdown has no headers, so what left the page's body is kept here."""
    label = [f"numbered {start.label}"] * (start.label != str(start.number))
    about = re.sub(r"[<>|\n]|-(?=-)", "_", "; ".join([start.origin, *label, *start.running]))
    return f"<!-- {about} -->"
