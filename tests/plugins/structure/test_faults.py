"""Small documents, each with one kind of fault to fear, read with no options."""

import json
import re

import openpyxl
import pytest

from ocr_core import Pipeline, read, write
from support import ROOT

FAULTS = ROOT / "tests/faults/documents"
INPUTS = sorted(path for path in FAULTS.iterdir() if path.suffix in (".png", ".pdf"))
BANGLA_DIGITS = str.maketrans("0123456789", "০১২৩৪৫৬৭৮৯")


@pytest.fixture(scope="module")
def auto():
    return Pipeline.load()


def text_and_tables(path):
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        values = (str(v) for sheet in book for row in sheet.values for v in row if v is not None)
        return "\n".join(values).translate(BANGLA_DIGITS), len(book.worksheets)
    text = path.read_text("utf-8")
    return text, len(re.findall(r"(?m)<table|^\|( :?---:? \|)+$", text))


@pytest.mark.parametrize("path", INPUTS, ids=lambda path: path.stem)
def test_it_is_as_expected(path, auto, tmp_path):
    expected = json.loads(path.with_suffix(".expect.json").read_text("utf-8"))
    format = {"clean": "txt:clean=true"}.get(expected["to"], expected["to"])
    write(read(path, auto), result := tmp_path / f"out.{format.partition(':')[0]}", format)
    text, tables = text_and_tables(result)
    in_order = "(?s)" + ".*".join(map(re.escape, expected.get("in_order", [])))
    patterns = [*map(re.escape, expected.get("contains", [])), *expected.get("regex", []), in_order]
    assert [each for each in patterns if not re.search(each, text)] == [], text
    assert [each for each in expected.get("absent", []) if each in text] == []
    assert tables == expected.get("tables", tables)
