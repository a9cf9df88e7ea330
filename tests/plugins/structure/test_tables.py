import io

import docx
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from horof_structure import Grid, Structure, plain
from horof_writers.editable.quantities import quantity_of
from lost_words import W
from typeset import cell, document, written

HEADER = ["জেলা", "কাজ", "টাকা"]


def table(*rows):
    return [cell(text, r, c) for r, row in enumerate(rows) for c, text in enumerate(row)]


def grids(*pages):
    own = (part for part in Structure(document(*pages)) if isinstance(part, Grid))
    return [[[plain(slot.inlines) for slot in row] for row in grid.rows] for grid in own]


@pytest.mark.parametrize("repeated", [[HEADER], []])
def test_a_table_goes_on_over_pages_with_its_header_once(repeated):
    rows = [["খুলনা", "বাঁধ", "৫০০"], ["যশোর", "খাল", "৭০০"], ["পাবনা", "সেতু", "৯০০"]]
    pages = table(HEADER, rows[0]), table(*repeated, *rows[1:])
    assert grids(*pages) == [[HEADER, *rows]]
    [made] = docx.Document(io.BytesIO(written(document(*pages), "docx"))).tables
    assert [row._tr.find(f".//{W}tblHeader") is not None for row in made.rows] == [1, 0, 0, 0]


def test_a_row_that_the_page_cut_is_joined():
    pages = table(HEADER, ["খুলনা", "নদীর ধারের", "৫০০"]), table(HEADER, ["", "বাঁধ", ""])
    assert grids(*pages) == [[HEADER, ["খুলনা", "নদীর ধারের বাঁধ", "৫০০"]]]


@pytest.mark.parametrize(
    "other", [[["নাম", "শ্রেণি", "বয়স"], ["রহিম", "৫", "১০"]], [["যশোর", "৭০০"], ["পাবনা", "৯০০"]]]
)
def test_another_header_or_other_columns_make_another_table(other):
    assert len(grids(table(HEADER, ["খুলনা", "বাঁধ", "৫০০"]), table(*other))) == 2


def column(*texts):
    book = document(table(["নাম", "মান"], *(["ক", text] for text in texts)))
    [sheet] = openpyxl.load_workbook(io.BytesIO(written(book, "xlsx")))
    return list(sheet["B"][1:])


@pytest.mark.parametrize(
    ("text", "value", "shown"),
    [
        ("৬০,০০০", 60000, "[$-5000445]#,##0"),
        ("১২.৫%", 0.125, "[$-5000445]0.0%"),
        ("-3.50", -3.5, "0.00"),
        ("৳৫০০/-", 500, '[$-5000445]"৳"0"/-"'),
    ],
)
def test_a_quantity_is_a_number_that_shows_as_printed(text, value, shown):
    [own] = column(text)
    assert (own.value, own.number_format) == (value, shown)


@pytest.mark.parametrize(
    "text", ["০১৭১১২২৩৩৪৪", "8801711223344", "০৭", "১২.০৩.২০২৫", "1,23", "১2", "=১+২", "+5", "1E5"]
)
def test_what_may_be_no_quantity_stays_text(text):
    [own] = column(text)
    assert (own.value, own.data_type) == (text, "s")


def test_a_column_with_a_code_is_of_codes():
    assert [each.value for each in column("০৯", "১০", "১১")] == ["০৯", "১০", "১১"]


@given(st.integers(-(10**12), 10**12))
def test_a_number_with_commas_keeps_its_value(hundredths):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans("0123456789", "০১২৩৪৫৬৭৮৯"))
    assert quantity_of(text).value == hundredths / 100
