"""Whole pages through the learned layout: what is found, its structure, and what is reported."""

import json
import re
from random import Random

import cv2
import numpy as np
import pytest
from lxml import html
from PIL import Image

from benchmarks.compose import Sheet, photographed
from horof_page.find.findings import Piece
from horof_page.find.stops import with_stops
from horof_print.synthesis.fonts import Font
from ocr_core import Document, Picture, Pipeline, Role, read
from support import FONTS, ROOT, SAMPLES, cer, grey, horof, second_looks, truth

FAULTS = ROOT / "tests/faults/layout"
PAGE, TEXT = grey("columns.jpg"), truth("columns.jpg")
RIVER = [" ".join(paragraph.split()) for paragraph in truth("river.jpg").split("\n\n")]
GRID = [
    ["জেলা", "নদীর নাম", "ঘাট", "যাত্রী"],
    ["রাজশাহী", "পদ্মা", "১২", "৩৫৬০০"],
    ["খুলনা", "রূপসা", "", "৪৭৯২০"],
    ["বরিশাল", "মেঘনা", "১৯", "২৮৪৫০"],
    ["সিলেট", "সুরমা", "২৭", "১৬৩০০"],
]
EDGES = [100, 360, 620, 840, 1100]


def sheet(width=1200, height=900):
    font = Font(FONTS / "NotoSansBengali-Regular.ttf")
    return Sheet(width, height, font, font)


def texts(table):
    return [[block.text for _, block in row] for row in table.rows]


@pytest.mark.parametrize("image", sorted(FAULTS.glob("*.png")), ids=lambda path: path.stem)
def test_inputs_that_were_once_misread(image):
    [page] = read(image).pages
    assert page.text.split() == image.with_suffix(".gt.txt").read_text("utf-8").split()
    assert not page.warnings


def with_table(rows, columns):
    """Prose round a table, with rules at these borders."""
    page = sheet()
    page.prose(RIVER[1:2], (100, 60, 1100, 220), 28)
    for index, row in enumerate(GRID):
        page.row(
            [(t, x + 25, 0) for t, x in zip(row, EDGES, strict=False) if t], 322 + 64 * index, 28
        )
    page.prose(RIVER[2:3], (100, 660, 1100, 830), 28)
    for row in rows:
        cv2.line(page.pixels, (EDGES[0], 280 + 64 * row), (EDGES[-1], 280 + 64 * row), 0, 2)
    for column in columns:
        cv2.line(page.pixels, (EDGES[column], 280), (EDGES[column], 600), 0, 2)
    return page.pixels


RULINGS = {
    "ruled": lambda: with_table(range(6), range(5)),
    "ruled and photographed": lambda: photographed(with_table(range(6), range(5))),
    "ruled and upside down": lambda: np.rot90(with_table(range(6), range(5)), 2),
    "rows": lambda: with_table(range(6), []),
    "columns": lambda: with_table([0, 1, 5], range(5)),
    "three rules": lambda: with_table([0, 1, 5], []),
    "open": lambda: with_table([], []),
}


@pytest.mark.parametrize("ruling", RULINGS)
def test_tables(ruling):
    [page] = read(RULINGS[ruling]()).pages
    assert [texts(table) for table in page.tables] == [GRID]
    before, rows, after = page.text.split("\n\n")
    assert rows.splitlines() == ["\t".join(row) for row in GRID]
    assert before.split()[0] == RIVER[1].split()[0] and after.split()[0] == RIVER[2].split()[0]


@pytest.mark.parametrize(("count", "length"), [(1, 8), (2, 8), (3, 6), (3, 8)])
def test_dashes_for_no_value_stay_in_their_cell(count, length):
    pixels = RULINGS["ruled"]()
    for index in range(count):
        pixels[440:442, 700 + index * (length + 3) :][:, :length] = 0
    [table] = read(pixels).pages[0].tables
    assert texts(table) == [[text or "-" * count for text in row] for row in GRID]


def test_footnotes_come_after_all_columns():
    page = sheet(1300, 900)
    page.prose(RIVER[1:2], (80, 80, 620, 700), 28)
    page.prose(RIVER[2:4], (680, 80, 1220, 760), 28)
    cv2.line(page.pixels, (80, 790), (380, 790), 0, 2)
    page.row(
        [("১. এই গ্রামের কথা অনেক পুরনো বইয়ে লেখা আছে, আর সেই সব বই এখনও পাঠাগারে পাওয়া যায়।", 80, 0)], 830, 22
    )
    [result] = read(page.pixels).pages
    assert cer(page.text, result.text) < 0.01 and result.blocks[-1].role == Role.FOOTNOTE


def test_spans_through_the_command(tmp_path):
    pixels = with_table(range(6), range(5))
    pixels[410:470, 625:835] = pixels[400:415, 625:837] = 255  # "১২" takes the empty cell below
    pixels[539:598, 355:615] = 255  # and "সিলেট" the cell to its right
    Image.fromarray(pixels).save(tmp_path / "spans.png")
    table = html.fromstring(horof("read", tmp_path / "spans.png", "-f", "html").out).find(
        ".//table"
    )
    spans = {td.text: (td.get("rowspan"), td.get("colspan")) for td in table.iter("td")}
    assert {text: span for text, span in spans.items() if any(span)} == {
        "১২": ("2", None),
        "সিলেট": (None, "2"),
    }
    assert [len(row) for row in table.iter("tr")] == [4, 4, 3, 4, 3]


def test_wrapped_cells_make_one_line_of_a_row():
    rows = read(FAULTS / "table-wrapped-cells.png").text.splitlines()
    assert [row.split("\t")[0] for row in rows] == ["বিষয়", "নদীর ঘাট", "বিদ্যালয়"]


def photo(rows, columns):
    blots = np.random.default_rng(1).integers(0, 230, (rows // 14, columns // 14), np.uint8)
    return cv2.resize(blots, (columns, rows), interpolation=cv2.INTER_CUBIC)


def test_roles():
    page = sheet(1200, 1750)
    page.row([("নদীর দেশের গল্প", 600, 0.5), ("৪২", 1100, 1)], 80, 24)
    page.heading("বর্ষার নদী", 210, 56)
    top = round(page.prose(RIVER[1:2], (100, 270, 1100, 520), 30))
    page.pixels[top + 30 : top + 330, 320:880] = photo(300, 560)
    page.row([("খেয়াঘাটের ছবি", 600, 0.5)], top + 368, 25)
    page.row([("যা যা লাগবে", 100, 0)], top + 460, 39)
    for index, item in enumerate(["নৌকা ও বৈঠা", "মাছ ধরার জাল", "একটি লম্বা বাঁশ"]):
        page.row([(f"{'১২৩'[index]}।", 140, 0), (item, 200, 0)], top + 530 + 46 * index, 30)
    page.prose(RIVER[2:4], (100, top + 660, 1100, 1560), 30)
    page.pixels[1600:1602, 100:400] = 0
    page.row([("১। এই নদীর কথা পুরোনো বইতেও আছে।", 100, 0)], 1640, 23)
    blocks = read(page.pixels).pages[0].all_blocks
    assert [(block.role, block.level) for block in blocks][:11] == [
        ("running-head", 0),
        ("page-number", 0),
        ("heading", 1),
        ("paragraph", 0),
        ("picture", 0),
        ("caption", 0),
        ("heading", 2),
        *[("list-item", 0)] * 3,
        ("paragraph", 0),
    ]
    assert blocks[-1].role == Role.FOOTNOTE
    assert blocks[4].box == pytest.approx((320, top + 30, 880, top + 330), abs=25)


@pytest.mark.parametrize("effect", ["shadow", "outline"])
def test_a_light_title_with_a_dark_edge_on_a_grey_cover(effect):
    cover = sheet(1100, 1400)
    cover.row([("নদীর ধারে বাড়ি", 120, 0)], 400, 130)
    face = 1 - cover.pixels / 255
    edge = np.roll(face, 7, (0, 1)) if effect == "shadow" else cv2.dilate(face, np.ones((9, 9)))
    pixels = (130 - 105 * edge) * (1 - face) + 225 * face
    [line] = read(pixels.astype(np.uint8)).pages[0].lines
    assert cer("নদীর ধারে বাড়ি", line.text) < 0.3 and len(line.words) <= 3


def test_show_through_is_not_text_though_specks_lie_on_it():
    page = sheet()
    page.prose(RIVER[:2], (100, 60, 1100, 400), 28)
    behind = np.flip(np.roll(page.pixels, 450, axis=0), axis=1)
    pixels = np.minimum(page.pixels, 255 - (255 - behind) // 5)
    pixels[520:800:24, 130:1100:170] = pixels[521:801:24, 130:1100:170] = 0
    assert read(pixels).pages[0].text.split() == read(page.pixels).text.split()
    assert not read(pixels).pages[0].warnings


def test_baselines_follow_a_turned_page():
    page = sheet(1200, 400)
    page.prose(RIVER[1:2], (100, 60, 1100, 380), 32, 2.0)
    for quarters, axis, place in (0, 1, lambda y: y), (3, 0, lambda y: 400 - y):
        lines = list(read(np.rot90(page.pixels, quarters)).pages[0].lines)
        assert len(lines) > 2
        for index, line in enumerate(lines):
            heights = [point[axis] for point in line.baseline]
            assert heights == pytest.approx([place(92 + 64 * index)] * max(2, len(heights)), abs=4)


def test_labels_stay_with_values_and_dots_read_as_nothing():
    page, expected = sheet(1300, 620), []
    rows = [("নাম", "করিম মিয়া"), ("পিতার নাম", ""), ("গ্রাম", "সোনাপুর"), ("জেলা", ""), ("পেশা", "মাঝি")]
    for index, (label, value) in enumerate(rows):
        y, mark = 120 + 70 * index, f"{'১২৩৪৫'[index]}।"
        page.row([(mark, 100, 0), (label, 170, 0), *[(value, 560, 0)] * bool(value)], y, 30)
        for x in range(560, 1200, 9) if not value else ():
            cv2.circle(page.pixels, (x, y - 2), 2, 0, -1, cv2.LINE_AA)
        expected.append(f"{mark} {label} {value}".split())
    [found] = read(page.pixels).pages
    assert [line.split() for line in found.text.splitlines() if line] == expected
    assert not found.warnings


def test_a_newspaper_goes_story_by_story():
    page, stories = sheet(1700, 1250), []
    words = iter(" ".join(RIVER[1:] * 9).split())

    def story(headline, lefts, top, bottom):
        first = len(page.lines)
        page.row([(headline, lefts[0], 0)], top + 50, 48)
        text = [next(words) for _ in range(95 * len(lefts))]
        for index, left in enumerate(lefts):
            before, start = len(page.words), top + 85
            if index == 1:
                page.pixels[start : start + 200, left : left + 370] = photo(200, 370)
                start += 215
            page.prose([" ".join(text)], (left, start, left + 370, bottom), 23, 1.35, indent=0)
            text = text[len(page.words) - before :]
        stories.append(" ".join(page.lines[first:]))

    story("বর্ষার আগেই নদীর ঘাটে নতুন সেতু হবে বলে আশা", [60, 460, 860], 40, 600)
    story("ধান কাটা শুরু", [1260], 40, 1200)
    story("গ্রামের হাটে এবার মাছের দাম অনেক কম গেছে", [60, 460, 860], 630, 1200)
    assert cer(" ".join(stories[i] for i in (0, 2, 1)), read(page.pixels).text) < 0.02


def facing_pages():
    page = sheet(2100, 1150)
    for left in 100, 1160:
        page.prose(
            Random(left).sample(RIVER[1:], len(RIVER) - 1) * 2, (left, 80, left + 840, 1080), 29
        )
        yield page.text
        page.lines.clear()
    yield (page.pixels * (1 - 0.6 * np.exp(-abs(np.arange(2100) - 1050) / 30))).astype(np.uint8)


def test_a_facing_page_is_read_if_whole_and_reported_if_cut_off():
    left, right, spread = facing_pages()
    assert cer(left + right, read(spread).text) < 0.01
    for pixels, text in (spread[:, :1330], left), (spread[:, 790:], right):
        [page] = read(pixels).pages
        assert cer(text, page.text) < 0.01
        assert not page.unread and "facing page" in page.warnings[-1]


def test_lines_that_cant_be_read_are_reported(tmp_path):
    foreign = grey("tamil.jpg")
    pixels = np.vstack(
        [PAGE, np.pad(foreign, ((0, 0), (0, PAGE.shape[1] - foreign.shape[1])), "edge")]
    )
    Image.fromarray(pixels).save(tmp_path / "mixed.png")
    (strict := tmp_path / "strict.toml").write_text('base = "bangla-print"\nmin_confidence = 0.7')
    done = horof(
        "read", tmp_path / "mixed.png", "-r", strict, "-o", tmp_path, "-f", "json", "-f", "overlay"
    )
    [page] = Document.load(tmp_path / "mixed.json").pages
    assert len(page.unread) >= 4 and all(y > len(PAGE) for place in page.unread for _, y in place)
    lines = re.search(r"(\d+) lines of text could not be read", done.err)
    foreign_words = re.findall(r"(\d+) words? in another script", done.err)
    assert sum(map(int, [lines[1], *foreign_words])) == len(page.unread)
    x, y = np.mean(page.unread[0], axis=0).astype(int)
    red, green, _ = Image.open(tmp_path / "mixed.overlay.png").getpixel((x, y))
    assert red > green + 50


def test_ink_without_text_is_reported_and_blank_paper_is_not():
    paper = np.full((900, 700), 240, np.uint8)
    assert read(paper).pages[0].warnings == ()
    paper[200:550, 140:560] = photo(350, 420)
    [page] = read(paper).pages
    assert page.warnings == ("it has ink, but no text was read",)
    assert [block.role for block in page.all_blocks] == [Role.PICTURE]


def test_a_large_sheet_of_small_pages_is_read_whole():
    small = cv2.resize(PAGE, None, None, 0.6, 0.6, cv2.INTER_AREA)
    sheet_of_pages = np.full((6000, 5000), np.median(PAGE), np.uint8)
    for top, left in (0, 0), (1100, 2300), (5400, 4200):
        sheet_of_pages[top : top + len(small), left : left + small.shape[1]] = small
    assert cer(" ".join([TEXT] * 3), read(sheet_of_pages).text) < 0.03


def test_other_segmenters_still_get_an_even_page():
    pipeline = Pipeline.load(segment="projection")
    assert cer(truth("contents.png"), read(255 - grey("contents.png"), pipeline).text) < 0.03


def test_a_line_is_read_whole_although_some_of_its_letters_are_tall():
    done = horof("read", SAMPLES / "tamil.jpg", "-r", "tamil-print")
    assert done.out.replace(" ", "").split() == truth("tamil.jpg").replace(" ", "").split()


def test_the_layout_can_be_trained_further_and_used(tmp_path):
    model, text = tmp_path / "layout.horof", SAMPLES / "river.gt.txt"
    flags = "--fonts", FONTS, "--text", text, "--photos", SAMPLES / "words.png", "-o", model
    assert "--from" in horof("train-layout", *flags, "--minutes", 0, code=2).err
    horof(
        "train-layout", *flags, "--from", "shipped", "--minutes", 0.01, "--grouping-minutes", 0.01
    )
    done = horof(
        "read", SAMPLES / "columns.jpg", "--segment", f"layout:model={model}", "-f", "json"
    )
    lines = [
        line["text"] for b in json.loads(done.out)["pages"][0]["blocks"] for line in b["lines"]
    ]
    assert cer(TEXT, " ".join(lines)) < 0.02
    other = ROOT / "tests/stored/1/two-letters.horof"
    assert (
        "not a layout model"
        in horof("read", text, "--segment", f"layout:model={other}", code=4).err
    )


def piece(left, right, y, certainty):
    return Piece(np.array([[left, y], [right, y]], float), 10.0, 1.0, certainty=certainty)


def test_a_line_is_drawn_out_over_its_spaced_quotes_and_commas():
    line, below = piece(200, 600, 100, 0.9), piece(200, 640, 170, 0.9)
    stops = [piece(150, 170, 80, 0.6), piece(630, 650, 80, 0.6), piece(690, 700, 120, 0.5)]
    whole, other = with_stops([line, below, *stops])
    assert (whole.left, whole.right, other) == (150, 700, below)
    assert (whole.course[:, 1] == 100).all()


@pytest.mark.parametrize("apart", [(630, 650, 102), (700, 720, 80), (630, 700, 80), (630, 650, 60)])
def test_what_is_in_line_or_far_or_long_is_no_stop(apart):
    pieces = [piece(200, 600, 100, 0.9), piece(*apart, 0.6)]
    assert with_stops(pieces) == pieces


@pytest.mark.parametrize("sizes", [0, 1, 2])
def test_a_doubtful_line_is_offered_at_so_many_other_sizes(sizes):
    survey = Pipeline.load(segment=f"layout:sizes={sizes}").front.segmenter.survey(Picture(PAGE))
    longest = int(np.argmax([region.picture.size[0] for region in survey.regions]))
    widths = {look.picture.size[0] for look in second_looks(survey, longest, 1.0)}
    assert len(widths - {survey.regions[longest].picture.size[0]}) == sizes
