"""What no line can spell is kept as a picture, and never read as junk."""

import itertools

import cv2
import numpy as np
import pytest

from benchmarks.compose import Sheet, scanned
from horof_print.synthesis.fonts import Font
from horof_structure import Gap, Passage, Structure
from ocr_core import Box, Role, read
from support import FONTS, cer, truth

PROSE = [" ".join(paragraph.split()) for paragraph in truth("river.jpg").split("\n\n")][1:3]
BEFORE, AFTER, SIZE, AXIS = "মান নির্ণয় কর", "এবং উত্তর লেখ", 30, 330
FONT = Font(FONTS / "NotoSansBengali-Regular.ttf")


def between_paragraphs(draw):
    page = Sheet(1100, 760, FONT, FONT)
    page.prose(PROSE[:1], (60, 30, 1040, 220), SIZE)
    page.prose(PROSE[1:], (60, 470, 1040, 740), SIZE)
    prose = page.text
    draw(page)
    return read(scanned(page.pixels)), prose


def write(page, text, x, y, size=SIZE):
    (width, height), _ = cv2.getTextSize(text, 0, size / 33, 2)
    cv2.putText(
        page.pixels, text, (x - width // 2, y + height // 2), 0, size / 33, 0, 2, cv2.LINE_AA
    )


def stroke(page, *points):
    for start, end in itertools.pairwise(points):
        cv2.line(page.pixels, start, end, 0, 2, cv2.LINE_AA)


def matrix(page, serif=9):
    for row, entries in enumerate([("1", "4", "x"), ("2", "-5", "8"), ("3", "6", "y")]):
        for column, entry in enumerate(entries):
            write(page, entry, 330 + 60 * column, AXIS - 40 + 40 * row)
    for x, way in (305, 1), (475, -1):
        hook = x + way * serif
        stroke(page, (hook, AXIS - 58), (x, AXIS - 58), (x, AXIS + 58), (hook, AXIS + 58))
    return 305, 475


def determinant(page):
    return matrix(page, serif=0)


def integral(page):
    stroke(page, (322, 302), (317, 300), (314, 306), (311, 354), (308, 360), (303, 358))
    write(page, "12", 340, 305, 22)
    write(page, "0", 326, 355, 22)
    return 303, 352


def summation(page):
    stroke(page, (340, 310), (305, 310), (324, AXIS), (305, 350), (340, 350))
    write(page, "10", 322, 294, 22)
    write(page, "k=1", 322, 367, 22)
    return 303, 342


@pytest.mark.parametrize("stack", [matrix, determinant, integral, summation])
def test_a_stack_stays_a_picture_in_its_line(stack):
    def draw(page):
        left, right = stack(page)
        page.row([(BEFORE, left - 22, 1), (AFTER, right + 22, 0)], AXIS + 10, SIZE)

    document, _ = between_paragraphs(draw)
    [page] = document.pages
    assert f"{BEFORE} {AFTER}" in [line.text for line in page.lines]
    assert not any(character.isascii() and character.isalnum() for character in page.text)
    [outline] = page.unread
    assert Box.around(outline).top < AXIS - 25 < AXIS + 25 < Box.around(outline).bottom
    inlines = [x for part in Structure(document) if isinstance(part, Passage) for x in part.inlines]
    [place] = [index for index, inline in enumerate(inlines) if isinstance(inline, Gap)]
    assert (inlines[place - 2].text, inlines[place + 2].text) == ("কর", "এবং")


def test_a_small_table_with_upright_rules_is_no_matrix():
    rows = [("12", "45", "78"), ("23", "56", "89"), ("34", "67", "90")]

    def draw(page):
        for row, cells in enumerate(rows):
            page.row([(t, 330 + 70 * i, 0.5) for i, t in enumerate(cells)], 300 + 42 * row, SIZE)
        for x in (365, 435):
            stroke(page, (x, 270), (x, 395))

    [page] = between_paragraphs(draw)[0].pages
    assert not page.unread
    assert {cell for row in rows for cell in row} <= {word.text for word in page.words}


def atom(page):
    for x in (470, 545):
        cv2.ellipse(page.pixels, (x, AXIS), (44, 36), 0, 0, 360, 0, 1, cv2.LINE_AA)
        write(page, "H", x, AXIS, 22)


def ethane(page):
    for x, element in zip((425, 475, 525, 575), "HCCH", strict=True):
        write(page, element, x, AXIS)
        if x < 575:
            stroke(page, (x + 16, AXIS), (x + 34, AXIS))
        for way in (-1, 1) if element == "C" else ():
            write(page, "H", x, AXIS + 52 * way)
            stroke(page, (x, AXIS + 18 * way), (x, AXIS + 34 * way))


@pytest.mark.parametrize("drawing", [atom, ethane])
def test_a_drawing_is_a_figure_between_its_paragraphs(drawing):
    document, prose = between_paragraphs(drawing)
    [page] = document.pages
    roles = [block.role for block in page.all_blocks]
    [picture] = [block.box for block in page.all_blocks if block.role == Role.PICTURE]
    assert 0 < roles.index(Role.PICTURE) < len(roles) - 1
    assert picture.left < 445 < 555 < picture.right < 640
    passages = (part for part in Structure(document) if isinstance(part, Passage))
    assert cer(prose, " ".join("".join(x.text for x in p.inlines) for p in passages)) < 0.01


def test_a_watermark_is_no_picture():
    page = Sheet(1100, 900, FONT, FONT)
    page.prose(PROSE[:1], (60, 30, 1040, 220), SIZE)
    page.prose(PROSE[1:], (60, 620, 1040, 880), SIZE)
    mark = Sheet(1100, 900, FONT, FONT)
    cv2.putText(mark.pixels, "RA", (200, 600), 0, 17, 222, 75)
    [result] = read(cv2.min(page.pixels, mark.pixels)).pages
    assert Role.PICTURE not in [block.role for block in result.all_blocks]


def test_a_stack_in_a_photograph_is_only_a_part_of_it():
    def draw(page):
        tones = cv2.resize(np.random.default_rng(0).uniform(170, 250, (24, 70)), (700, 220))
        page.pixels[225:445, 60:760] = tones
        matrix(page)

    [page] = between_paragraphs(draw)[0].pages
    assert Role.PICTURE in [block.role for block in page.all_blocks]
    assert not page.unread


def test_a_flat_mark_between_close_lines_makes_no_fraction():
    lines = ["মান নির্ণয় কর ক এবং উত্তর লেখ", "মান নির্ণয় কর খ এবং উত্তর লেখ"]

    def draw(page):
        for line, baseline in zip(lines, (320, 358), strict=True):
            page.row([(line, 60, 0)], baseline, SIZE)
        left, _, right, _ = next(box for text, box in page.words if text == "খ")
        stroke(page, (left, 329), (right, 329))
        stroke(page, (right + 12, 326), (right + 22, 332))

    [page] = between_paragraphs(draw)[0].pages
    assert not page.unread
    assert all(line in page.text for line in lines)
