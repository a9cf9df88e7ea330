"""Text that runs up or down a page."""

import cv2
import numpy as np
import pytest

from benchmarks.compose import Sheet, photographed, scanned
from horof_page.read import sideways
from horof_print.synthesis.fonts import Font
from ocr_core import Box, Role, read
from support import FONTS, ROOT, SAMPLES, cer, grey, truth

FAULTS = ROOT / "tests/faults/documents"
PROSE = [" ".join(paragraph.split()) for paragraph in truth("river.jpg").split("\n\n")][1:3]
SPINE = "নদীর ধারের গ্রাম ও তার মানুষের কথা"
GRID = [
    ["জেলা", "নদীর নাম", "ঘাটের সংখ্যা", "মোট যাত্রী"],
    ["রাজশাহী", "পদ্মা", "১২", "৩৫৬০০"],
    ["খুলনা", "রূপসা", "৮", "৪৭৯২০"],
    ["বরিশাল", "মেঘনা", "১৯", "২৮৪৫০"],
    ["সিলেট", "সুরমা", "২৭", "১৬৩০০"],
]
UP, DOWN = 1, 3
EITHER_WAY = pytest.mark.parametrize("way", [UP, DOWN], ids=["up", "down"])


def sheet(width, height):
    font = Font(FONTS / "NotoSansBengali-Regular.ttf")
    return Sheet(width, height, font, font)


def paste(page, part, way, left, top):
    pixels = np.rot90(part.pixels, way)
    target = page.pixels[top : top + pixels.shape[0], left : left + pixels.shape[1]]
    np.minimum(target, pixels, out=target)


def lettering(lines, length):
    part = sheet(length, 40 * len(lines) + 10)
    for index, line in enumerate(lines):
        part.row([(line, 5, 0)], 34 + 40 * index, 28)
    return part


def rule(page, xs, ys):
    for x in xs:
        cv2.line(page.pixels, (x, ys[0]), (x, ys[-1]), 0, 2)
    for y in ys:
        cv2.line(page.pixels, (xs[0], y), (xs[-1], y), 0, 2)


def cells(page):
    [table] = page.tables
    return [[" ".join(block.text.split()) for _, block in row] for row in table.rows]


def with_spine(way, left):
    page = sheet(1200, 800)
    page.prose(PROSE, (160, 60, 1040, 760), 28)
    paste(page, lettering([SPINE], 520), way, left, 100)
    return page.pixels


@EITHER_WAY
@pytest.mark.parametrize("left", [50, 1100])
def test_a_line_along_the_margin_is_a_note_after_the_text(way, left):
    [page] = read(scanned(with_spine(way, left))).pages
    *body, note = page.blocks
    assert (note.role, note.text) == (Role.MARGIN_NOTE, SPINE)
    assert len(body) == 2 and cer(" ".join(PROSE), " ".join(b.text for b in body)) < 0.01
    assert not page.unread and not page.warnings
    for word in note.lines[0].words:
        start, end, _, under_start = np.array(word.polygon)
        assert (end[1] < start[1]) == (under_start[0] > start[0]) == (way == UP)
        assert left - 10 < start[0] < left + 60


def test_lines_that_cant_be_read_beside_a_sideways_one_are_reported():
    page, part = sheet(1500, 1500), lettering([SPINE], 520)
    page.prose(PROSE * 2, (460, 60, 1400, 1400), 28)
    paste(page, part, UP, 20, 700)
    part.pixels = cv2.normalize(grey("tamil.jpg")[:300, :1300], None, 0, 300, cv2.NORM_MINMAX)
    paste(page, part, UP, 65, 100)
    [result] = read(page.pixels, "bangla-print").pages
    assert SPINE in result.text
    assert len(result.unread) > 1 and all(Box.around(gap).right < 400 for gap in result.unread)


@EITHER_WAY
@pytest.mark.parametrize("is_ruled", [True, False], ids=["ruled", "open"])
def test_a_sideways_table_follows_its_upright_running_head(way, is_ruled):
    page, table = sheet(900, 1300), sheet(1010, 330)
    page.row([("নদী ও জনপদ", 100, 0), ("৪৭", 800, 1)], 80, 26)
    for index, row in enumerate(GRID):
        table.row([(text, 30 + 250 * i, 0) for i, text in enumerate(row)], 47 + 64 * index, 28)
    if is_ruled:
        rule(table, range(5, 1010, 250), range(5, 330, 64))
    paste(page, table, way, 280, 180)
    [result] = read(page.pixels).pages
    assert result.text.split()[:4] == ["নদী", "ও", "জনপদ", "৪৭"]
    assert cells(result) == GRID and not result.warnings


def with_sideways_head(way, is_ruled=True, wrapped=False):
    page = sheet(1200, 900)
    page.prose(PROSE[:1], (100, 40, 1100, 200), 28)
    for index, text in enumerate(GRID[0]):
        part = lettering(text.split() if wrapped else [text], 170)
        paste(page, part, way, 125 + 250 * index, 270)
    for index, row in enumerate(GRID[1:]):
        page.row([(text, 125 + 250 * i, 0) for i, text in enumerate(row)], 492 + 64 * index, 28)
    if is_ruled:
        rule(page, range(100, 1101, 250), [255, *range(450, 707, 64)])
    return page.pixels


HEADS = {
    "up": lambda: with_sideways_head(UP),
    "down": lambda: with_sideways_head(DOWN),
    "open": lambda: with_sideways_head(UP, is_ruled=False),
    "two lines up": lambda: with_sideways_head(UP, wrapped=True),
    "two lines down": lambda: with_sideways_head(DOWN, wrapped=True),
    "photographed": lambda: photographed(with_sideways_head(UP)),
    "on a turned page": lambda: np.rot90(with_sideways_head(UP), 3),
}


@pytest.mark.parametrize("head", HEADS)
def test_sideways_header_cells_are_read_into_their_columns(head):
    [page] = read(HEADS[head]()).pages
    assert cells(page) == GRID and not page.warnings
    assert len(page.blocks) == 1 + 20 and not page.blocks[0].cell


def test_a_sideways_table_keeps_its_place_between_paragraphs():
    [page] = read(FAULTS / "sideways-table.png").pages
    before, _, after = page.contents
    assert (before.text.split()[0], after.text.split()[0]) == ("বর্ষার", "হাটের")
    assert cells(page)[2] == ["বোরো", "২১৫", "৯৬০", "২৮"]


def test_headings_that_the_line_network_takes_for_level_scraps():
    [page] = read(FAULTS / "vertical-header.png").pages
    assert cells(page)[0] == ["শাখা", "বাংলা", "ইংরেজি", "গণিত", "বিজ্ঞান", "ইতিহাস"]


@pytest.mark.parametrize("name", ["river.jpg", "columns.jpg"])
def test_a_page_of_level_text_is_never_turned(name, monkeypatch):
    monkeypatch.setattr(sideways, "_trial", lambda *_: pytest.fail("it was turned"))
    assert cer(truth(name), read(SAMPLES / name).text) < 0.02
