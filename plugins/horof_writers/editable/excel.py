"""A workbook with a sheet for each table. Every cell is text."""

import logging
from collections import Counter
from typing import Any, BinaryIO

import xlsxwriter

from horof_writers.flow import Flow, Grid, Passage
from horof_writers.flow.parts import plain
from ocr_core import Document, Input

log = logging.getLogger(__name__)

TABLE_WIDTH, NARROWEST = 130, 6  # in characters
LINE_POINTS = 18


class Excel:
    suffix = ".xlsx"

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        on_page: Counter[int] = Counter()
        others = 0
        with xlsxwriter.Workbook(stream) as workbook:
            # The format keeps a cell text when it is edited, too.
            look = {"num_format": "@", "text_wrap": True, "valign": "top", "border": 1}
            text = workbook.add_format(look)
            for part in Flow(document):
                others += isinstance(part, Passage)
                if isinstance(part, Grid):
                    on_page[part.page] += 1
                    name = f"Page {part.page} table {on_page[part.page]}"
                    _fill(workbook.add_worksheet(name), part, text)
        if not on_page:
            log.warning("%s: no table was found, so the workbook is empty", document.source)
        elif others:
            log.warning("%s: the workbook has its tables, and no other text", document.source)


def _fill(sheet: Any, grid: Grid, look: Any) -> None:
    widths = [max(NARROWEST, share * TABLE_WIDTH) for share in grid.widths]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.fit_to_pages(1, 0)
    for number, row in enumerate(grid.rows):
        lines = 1.0
        for cell, inlines in row:
            text = plain(inlines).replace("\t", " ")
            if cell.rows * cell.columns > 1:
                last = cell.row + cell.rows - 1, cell.column + cell.columns - 1
                sheet.merge_range(cell.row, cell.column, *last, "", look)
            sheet.write_string(cell.row, cell.column, text, look)
            # Spreadsheets don't fit a row's height to a merged cell.
            width = sum(widths[cell.column : cell.column + cell.columns])
            lines = max(lines, sum(1 + len(line) // width for line in text.split("\n")) / cell.rows)
        sheet.set_row(number, LINE_POINTS * lines)
