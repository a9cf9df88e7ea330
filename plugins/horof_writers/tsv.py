"""A table with Tesseract's columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, ClassVar

from ocr_core import Box, Document, Input, Page

COLUMNS = "level page_num block_num par_num line_num word_num left top width height conf text"
_FORMULA = re.compile(r"=.|(?![-+][\d.,]+%?$)[-+@].*[A-Za-z0-9(]")  # a signed number is none


@dataclass(frozen=True)
class Tsv:
    suffix: ClassVar[str] = ".tsv"

    guarded: bool = True  # against spreadsheets, which run formulas and pair quotes

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        stream.write(COLUMNS.replace(" ", "\t").encode() + b"\n")
        for page in document.pages:
            stream.write("".join(_rows(page, self.guarded)).encode())


def _rows(page: Page, guarded: bool) -> Iterator[str]:
    yield _row(page.box, page.number)
    for b, block in enumerate(page.blocks, 1):
        yield _row(block.box, page.number, b)
        yield _row(block.box, page.number, b, 1)
        for n, line in enumerate(block.lines, 1):
            yield _row(line.box, page.number, b, 1, n)
            for w, word in enumerate(line.words, 1):
                conf = f"{100 * word.confidence:.2f}"
                text = _cell(word.linear) if guarded else " ".join(word.linear.split())
                yield _row(word.box, page.number, b, 1, n, w, conf=conf, text=text)


def _row(box: Box, *numbers: int, conf: str = "-1", text: str = "") -> str:
    cells = len(numbers), *(*numbers, 0, 0, 0, 0)[:5], box.left, box.top, box.width, box.height
    return "\t".join([*map(str, cells), conf, text]) + "\n"


def _cell(text: str) -> str:
    """So that a spreadsheet neither runs the word as a formula nor takes it for an open quote."""
    text = " ".join(text.split())
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""')) if text.startswith('"') else text
