"""Every word that was read is in the editable file, once."""

import io
import subprocess
from dataclasses import replace
from itertools import count, product

import docx
import pypdfium2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lost_words import FORMATS, audit
from ocr_core import Box, Role, read, write
from support import ROOT, SHARED, needs_program, needs_shared
from typeset import block, cell, document, prose, written

FAULTS = ROOT / "tests/faults"
TEXT_ROLES = [role for role in Role if role not in (Role.CELL, Role.PICTURE)]
OPENINGS = ["", "", "১ ", "(২) ", "২. ", "* ", "• "]
ENDINGS = ["", "", "।", "↑১", "↑২", "*", " (২)", "-"]
EDGES = ["", "নদীর কথা", "{page}", "পৃষ্ঠা {page}", "স্মারক নং {any}", "{any}", "১ পূর্বোক্ত {any}"]
BLOCKS = st.tuples(
    st.sampled_from([*TEXT_ROLES, "prose", "table"]),
    st.integers(1, 4),
    st.sampled_from(OPENINGS),
    st.sampled_from(ENDINGS),
    st.sampled_from([16, 20]),
)
PAGES = st.lists(st.tuples(st.lists(BLOCKS, max_size=5), st.booleans()), min_size=1, max_size=5)
EDGE = st.tuples(st.sampled_from(EDGES), st.sampled_from(TEXT_ROLES))


def generated(plans, edges):
    """No word comes twice, so that none can stand in for another."""
    words = ("".join(letters) + "া" for letters in product("কগচজটতপবমল", repeat=4))
    numbers = count(100, 37)

    def blocks(top, kind, rows, opening, ending, size):
        texts = [" ".join(next(words) for _ in range(8)) + ending for _ in range(rows)]
        if kind == "table":
            return [cell(text, row, 0, top=top) for row, text in enumerate(texts)]
        text = opening + "\n".join(texts)
        return [
            prose(text, top, full=True) if kind == "prose" else block(text, top, kind, size=size)
        ]

    pages = []
    for number, (plan, _) in enumerate(plans, 11):
        head, foot = (
            [block(form.format(page=number, any=next(numbers)), top, role)] if form else []
            for (form, role), top in zip(edges, (40, 1340), strict=True)
        )
        inner = [each for i, own in enumerate(plan) for each in blocks(200 + 230 * i, *own)]
        pages.append([*head, *inner, *foot])
    book = document(*pages)
    gap = (Box(300, 228, 360, 252).corners,)
    unread = (replace(p, unread=gap * has) for p, (_, has) in zip(book.pages, plans, strict=True))
    return replace(book, pages=tuple(unread))


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=40)
@given(PAGES, st.tuples(EDGE, EDGE))
def test_in_generated_documents(format, plans, edges):
    book = generated(plans, edges)
    assert audit(book, written(book, format, original=b""), format) == ({}, {})


@needs_shared
@pytest.mark.parametrize("folder", ["documents", "whole"])
def test_in_real_documents(folder, bangla):
    """Of the books, a stretch; benchmarks/editable.py takes them whole."""
    for path in sorted((SHARED / "data/pages" / folder).glob("*.pdf")):
        book = read(path, bangla, pages=range(9, 15) if folder == "whole" else None)
        for format in FORMATS:
            write(book, stream := io.BytesIO(), format)
            assert audit(book, stream.getvalue(), format) == ({}, {}), (path.name, format)


def word_file(name, pipeline, path):
    write(book := read(FAULTS / "files" / name, pipeline), path)
    return book, docx.Document(path)


def test_each_letter_keeps_its_memo_number(bangla, tmp_path):
    _, file = word_file("three-letters.tif", bangla, tmp_path / "out.docx")
    memos = [p.text for p in file.paragraphs if p.text.startswith("স্মারক")]
    assert memos == ["স্মারক নং ৪১৭", "স্মারক নং ৯৩২", "স্মারক নং ১৫৮"]


def test_a_table_too_wide_for_word_is_cut_in_two(bangla, tmp_path):
    book, file = word_file("table-66-columns.png", bangla, tmp_path / "out.docx")
    assert [len(table.columns) for table in file.tables] == [33, 33]
    rows = zip(*(table.rows for table in file.tables), strict=True)
    assert [[c.text for half in row for c in half.cells] for row in rows] == [
        [block.text for _, block in row] for row in book.pages[0].tables[0].rows
    ]


@needs_program("soffice")
def test_wide_tables_have_no_blank_pages_between_them(bangla, tmp_path):
    word_file("three-wide-tables.tif", bangla, tmp_path / "out.docx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "out.docx"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    pages = pypdfium2.PdfDocument(tmp_path / "out.pdf")
    assert all(p.get_textpage().count_chars() and p.get_width() > p.get_height() for p in pages)
