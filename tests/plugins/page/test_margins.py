"""Notes and line numbers in the margin, and what only looks like them."""

import cv2
import pytest

from benchmarks.compose import Sheet, photographed
from horof_print.synthesis.fonts import Font
from ocr_core import Role, read
from support import FONTS, ROOT, cer, truth

FAULTS = ROOT / "tests/faults/documents"
PROSE = [" ".join(paragraph.split()) for paragraph in truth("river.jpg").split("\n\n")][1:4]
NOTES = [["নদীর ধারের", "গ্রাম"], ["বর্ষার দিন"], ["ঘাটের", "বেচাকেনা"]]


def sheet():
    font = Font(FONTS / "NotoSansBengali-Regular.ttf")
    return Sheet(1200, 1100, font, font)


def beside_prose(notes, size, x, drop=0):
    """Each note starts `drop` lines below the first of its paragraph."""
    page, top = sheet(), 80
    left = 290 if x < 600 else 90
    for note, paragraph in zip(notes, PROSE, strict=True):
        for index, line in enumerate(note):
            page.row([(line, x, 0)], top + 28 + 42 * drop + 1.3 * size * index, size)
        top = page.prose([paragraph], (left, top, left + 820, 1060), 28, indent=0) + 14
    return page.pixels


def notes_of(pixels):
    [page] = read(pixels).pages
    return [block.text for block in page.blocks if block.role == Role.MARGIN_NOTE]


MARGINS = {
    "left and small": lambda: beside_prose(NOTES, 21, 90, drop=1),
    "left and large": lambda: beside_prose(NOTES, 34, 70),
    "right": lambda: beside_prose(NOTES, 28, 940),
    "right and cropped close": lambda: beside_prose(NOTES, 21, 935, drop=1)[:, :1065],
    "photographed": lambda: photographed(beside_prose(NOTES, 21, 940)),
}


@pytest.mark.parametrize("margin", MARGINS)
def test_a_note_is_whole_and_comes_before_its_paragraph(margin):
    [page] = read(MARGINS[margin]()).pages
    assert [block.role == Role.MARGIN_NOTE for block in page.blocks] == [True, False] * 3
    assert [block.text.split("\n") for block in page.blocks[::2]] == NOTES
    for block, paragraph in zip(page.blocks[1::2], PROSE, strict=True):
        assert cer(paragraph, block.text) < 0.02
    assert not page.warnings


@pytest.mark.parametrize(
    ("name", "notes"),
    [
        (
            "margin-notes-dropped",
            ["শীতের অতিথি\nপাখির কথা", "বন্যার পরের চাষ", "সাপ্তাহিক\nকেনাবেচার\nবিবরণ"],
        ),
        ("margin-notes-mixed", ["অতিথি পাখির দল", "বন্যার পরের চাষ", "ঘাটের বেচাকেনা", "বই পড়ার ঘর"]),
        ("side-headings", ["জলাশয় ও\nপাখি", "মৌসুমি\nচাষাবাদ", "সাপ্তাহিক\nকেনাবেচা"]),
        ("line-numbers", ["১\n২\n৩", "৪\n৫\n৬", "৭\n৮\n৯", "১০\n১১\n১২"]),
    ],
)
def test_notes_that_were_once_lost_or_spliced(name, notes):
    assert notes_of(FAULTS / f"{name}.png") == notes


def test_every_fifth_line_of_a_poem_is_numbered():
    page, words = sheet(), " ".join(PROSE).split()
    for row in range(16):
        page.row([(" ".join(words[6 * row : 6 * row + 6]), 200, 0)], 100 + 48 * row, 28)
    for row, number in (4, "৫"), (9, "১০"), (14, "১৫"):
        page.row([(number, 150, 1)], 100 + 48 * row, 28)
    assert " ".join(notes_of(page.pixels)).split() == ["৫", "১০", "১৫"]


def numbered_list():
    page, words = sheet(), " ".join(PROSE).split()
    for row, number in enumerate("১২৩৪৫৬"):
        item = " ".join(words[9 * row : 9 * row + 7 + row % 3]).rstrip("।,") + "।"
        page.row([(number, 100, 0), (item, 160, 0)], 100 + 48 * row, 28)
    return page.pixels


def ruled_table():
    page = sheet()
    for top, note, paragraph in zip((80, 400, 720), NOTES, PROSE, strict=True):
        page.row([(note[0], 90, 0)], top + 48, 21)
        page.prose([paragraph], (290, top + 20, 1110, top + 310), 28, indent=0)
        for left, right in (70, 270), (270, 1130):
            cv2.rectangle(page.pixels, (left, top), (right, top + 320), 0, 2)
    return page.pixels


LOOKALIKES = {
    "speakers": lambda: beside_prose([["রহিম"], ["করিম"], ["মালতী"]], 28, 120),
    "small speakers": lambda: beside_prose([["রহিম"], ["মালতী"], ["রহিম"]], 21, 120),
    "labels": lambda: beside_prose([["বিষয়:"], ["বিবরণ:"], ["মন্তব্য:"]], 21, 120),
    "marks of a list": lambda: beside_prose([["(ক)"], ["(খ)"], ["(গ)"]], 21, 220),
    "numbered paragraphs": lambda: beside_prose([["১"], ["২"], ["৩"]], 28, 220),
    "numbered lines of a list": numbered_list,
    "a table's first column": ruled_table,
}


@pytest.mark.parametrize("kind", LOOKALIKES)
def test_what_only_looks_like_a_note_stays_in_the_body(kind):
    assert notes_of(LOOKALIKES[kind]()) == []
