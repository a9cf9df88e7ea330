"""A page as a person has it: its corrections, its structure, and how far the work has come."""

import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import msgspec

from horof_review.corrections import (
    CorrectedLine,
    as_read,
    is_confirmed,
    text_of,
    with_each_line,
    with_text,
)
from ocr_core import Line, Page, UsageError
from ocr_core.kit.results import page_from_json, page_to_json


def _without_corrections(page: Page) -> bytes:
    return page_to_json(with_each_line(page, lambda _, line: [as_read(line)]), brief=True)


class _Stored(msgspec.Struct, omit_defaults=True):
    """A page's corrections file. Lines are known by their number."""

    lines: dict[int, str] = {}
    marks: dict[int, tuple[int, ...]] = {}
    unconfirmed: list[int] = []
    done: bool = False
    rearranged: bool = False
    turns: int | None = None
    read_by: str = ""
    page: dict[str, Any] | None = None


@dataclass(frozen=True)
class Draft:
    page: Page  # some of its lines are CorrectedLines
    done: bool = False
    rearranged: bool = False  # whether a person has changed its lines, blocks or tables
    turns: int | None = None  # how far clockwise its text lies, if a person has said
    read_by: str = ""  # the recognizer that read it again

    @cached_property
    def stamp(self) -> str:
        """It changes with anything that could give a line's number another meaning."""
        return hashlib.sha256(_without_corrections(self.page)).hexdigest()[:16]

    @cached_property
    def lines(self) -> list[Line]:
        return list(self.page.lines)

    @property
    def texts(self) -> list[str]:
        return list(map(text_of, self.lines))

    @property
    def is_touched(self) -> bool:
        return bool(self.table(with_page=False))

    @property
    def corrections(self) -> dict[int, CorrectedLine]:
        return {i: line for i, line in enumerate(self.lines) if isinstance(line, CorrectedLine)}

    def corrected(
        self, index: int, text: str | None, marks: Collection[int] = (), *, confirms: bool = True
    ) -> "Draft":
        """Unless it `confirms` the line, that stays as confirmed as it was."""
        if index >= len(self.lines):
            raise UsageError("there is no such line")
        old = self.lines[index]
        new = with_text(old, text, marks, confirmed=confirms or is_confirmed(old))
        page = with_each_line(self.page, lambda i, line: [new if i == index else line])
        return replace(self, page=page)

    def table(self, *, with_page: bool) -> dict[str, Any]:
        """What is stored. It is empty for a page that is as it was read."""
        lines = self.corrections.items()
        stored = _Stored(
            {index: line.correction for index, line in lines},
            {index: line.marks for index, line in lines if line.marks},
            [index for index, line in lines if not line.confirmed],
            self.done,
            self.rearranged,
            self.turns,
            self.read_by,
            json.loads(_without_corrections(self.page)) if with_page else None,
        )
        return msgspec.to_builtins(stored, str_keys=True)

    @classmethod
    def of(cls, table: Mapping[str, Any], reading: Page | None = None) -> "Draft":
        """The `reading` serves if the table has no page of its own."""
        stored = msgspec.convert(table, _Stored, str_keys=True)

        def with_correction(index: int, line: Line) -> list[Line]:
            text, marks = stored.lines.get(index), stored.marks.get(index, ())
            return [with_text(line, text, marks, confirmed=index not in stored.unconfirmed)]

        page = with_each_line(reading or page_from_json(json.dumps(stored.page)), with_correction)
        return cls(page, stored.done, stored.rearranged, stored.turns, stored.read_by)
