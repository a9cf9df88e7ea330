"""A workbook with a sheet for each table, and the other text beside it."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, BinaryIO

import xlsxwriter

from horof_structure import Grid, PageStart, Run, Slot, Structure, plain
from horof_writers.editable.quantities import is_code, quantity_of
from horof_writers.editable.text import beside_tables
from horof_writers.lone_marks import with_colons
from horof_writers.markup import xml_text
from ocr_core import Document, Input, Look

log = logging.getLogger(__name__)

TABLE_WIDTH, NARROWEST = 130, 6  # in characters
LINE_POINTS = 18
BOX_WIDTH, BOX_LINE = 640, 24  # px
BOX_CHARACTERS, BOX_PARAGRAPHS = 80, 20  # in a line; in a box
_TEXT = ("num_format", "@"), ("text_wrap", True)  # it keeps a cell text when it is edited, too
_SIDES = "left", "top", "right", "bottom"
_ALIGNS = {"centre": "center", "justified": "left"}


class Excel:
    suffix = ".xlsx"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        on_page: Counter[int] = Counter()
        sheets: list[tuple[Any, Grid, list[str]]] = []
        texts: list[str] = []  # those that no table has taken yet
        with xlsxwriter.Workbook(stream) as workbook:
            look = cache(lambda *pairs: workbook.add_format({"valign": "top", **dict(pairs)}))
            for part in Structure(document):
                if isinstance(part, PageStart) and sheets and sheets[-1][1].page == part.number - 1:
                    sheets[-1][2].extend(texts)  # what follows a table on its page
                    texts = []
                texts += beside_tables(part)
                if isinstance(part, Grid):
                    on_page[part.page] += 1
                    sheet = workbook.add_worksheet(f"Page {part.page} table {on_page[part.page]}")
                    _fill(sheet, part, look)
                    sheets.append((sheet, replace(part, rows=[]), texts))
                    texts = []
            if not sheets:
                log.warning("%s: no table was found, so the workbook has its text", document.source)
                _list(workbook.add_worksheet("Text"), texts, look(*_TEXT))
                return
            sheets[-1][2].extend(texts)
            for sheet, grid, beside in sheets:
                _put_beside(sheet, len(grid.widths) + 1, beside)


def _list(sheet: Any, texts: list[str], look: Any) -> None:
    sheet.set_column(0, 0, TABLE_WIDTH)
    for row, text in enumerate(texts):
        sheet.write_string(row, 0, with_colons(text), look)


def _put_beside(sheet: Any, column: int, texts: list[str]) -> None:
    """In boxes, so that the cells hold nothing but the table and can be sorted and summed."""
    top = 0
    for start in range(0, len(texts), BOX_PARAGRAPHS):
        text = xml_text(with_colons("\n".join(texts[start : start + BOX_PARAGRAPHS])))
        lines = sum(1 + len(line) // BOX_CHARACTERS for line in text.split("\n"))
        size = {"width": BOX_WIDTH, "height": BOX_LINE * (lines + 1), "y_offset": top}
        sheet.insert_textbox(0, column, text, size | {"object_position": 3})
        top += size["height"]


def _fill(sheet: Any, grid: Grid, look: Any) -> None:
    widths = [max(NARROWEST, share * TABLE_WIDTH) for share in grid.widths]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.fit_to_pages(1, 0)
    if grid.direction == "rtl":
        sheet.right_to_left()
    slots = (slot for row in grid.rows for slot in row)
    codes = {slot.cell.column for slot in slots if is_code(plain(slot.inlines))}
    for number, row in enumerate(grid.rows):
        lines = 1.0
        for slot in row:
            cell, text = slot.cell, plain(slot.inlines).replace("\t", " ").strip()
            quantity = quantity_of(text) if number >= grid.header else None
            if quantity and quantity.is_bare and cell.column in codes:
                quantity = None
            own = look(*[("num_format", quantity.format)] if quantity else _TEXT, *_look_of(slot))
            if cell.rows * cell.columns > 1:
                last = cell.row + cell.rows - 1, cell.column + cell.columns - 1
                sheet.merge_range(cell.row, cell.column, *last, "", own)
            if quantity:
                sheet.write_number(cell.row, cell.column, quantity.value, own)
            else:
                sheet.write_string(cell.row, cell.column, with_colons(text), own)
            # Spreadsheets don't fit a row's height to a merged cell.
            width = sum(widths[cell.column : cell.column + cell.columns])
            lines = max(lines, sum(1 + len(line) // width for line in text.split("\n")) / cell.rows)
        sheet.set_row(number, LINE_POINTS * lines)


def _look_of(slot: Slot) -> Iterator[tuple[str, object]]:
    """A cell has the look that all its words have."""
    looks = [each.look for each in slot.inlines if isinstance(each, Run)] or [Look()]
    names = "bold", "italic", "underline", "font_strikeout"
    yield from zip(names, map(all, zip(*looks, strict=True)), strict=True)
    yield from zip(_SIDES, map(int, slot.borders), strict=True)
    yield "align", _ALIGNS.get(slot.align, slot.align)
    yield "rotation", {1: -90, 3: 90}.get(slot.turns, 0)
