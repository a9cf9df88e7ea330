"""Kinds of page, each made from a sample and read whole."""

import json

import cv2
import numpy as np
import pytest

from benchmarks.compose import photographed
from ocr_core import read
from support import ROOT, SAMPLES, SHARED, cer, grey, horof, needs_shared, truth

PAGE, TEXT = grey("columns.jpg"), truth("columns.jpg")
PAPER = int(np.median(PAGE))
WORDS = json.loads((ROOT / "tests/columns.words.json").read_text("utf-8"))


def scaled(factor, page=PAGE):
    return cv2.resize(
        page, None, None, factor, factor, cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    )


def skewed(degrees):
    page = np.pad(PAGE, 200, constant_values=PAPER)
    turn = cv2.getRotationMatrix2D((820, 640), degrees, 1)
    return cv2.warpAffine(page, turn, page.shape[::-1], borderValue=PAPER)


def with_banner():
    page = PAGE.copy()
    page[40:175, 250:1000] = 255 - page[40:175, 250:1000]
    return page


def picture(rows, columns, seed=0):
    blots = np.random.default_rng(seed).integers(0, 230, (rows // 14, columns // 14), np.uint8)
    return cv2.resize(blots, (columns, rows), interpolation=cv2.INTER_CUBIC)


def with_furniture():
    page = np.pad(PAGE, ((0, 420), (0, 0)), constant_values=PAPER)
    page[900:1250, 350:900] = picture(350, 550)
    cv2.rectangle(page, (40, 180), (1200, 850), 30, 3)
    cv2.line(page, (620, 200), (620, 700), 30, 2)
    for x, y in np.random.default_rng(0).integers((0, 860), (1240, 1300), (80, 2)).tolist():
        cv2.circle(page, (x, y), 1 + x % 2, 40, -1)
    return page


KINDS = {
    "sideways": lambda: np.rot90(PAGE, 1),
    "upside down": lambda: np.rot90(PAGE, 2),
    "the other way sideways": lambda: np.rot90(PAGE, 3),
    "skewed": lambda: skewed(-7),
    "very skewed and upside down": lambda: skewed(160),
    "light on dark": lambda: 255 - PAGE,
    "a dark banner": with_banner,
    "black borders": lambda: np.pad(PAGE, ((40, 300), (150, 25))),
    "faded": lambda: (150 + PAGE * 0.3).astype(np.uint8),
    "curled in a shadow": lambda: photographed(PAGE, curl=0.04, degrees=-2),
    "100 dpi": lambda: scaled(0.55),
    "600 dpi": lambda: scaled(3.3),
    "rules, a picture and specks": with_furniture,
}


@pytest.mark.parametrize("kind", KINDS)
def test_kinds_of_page(kind):
    assert cer(TEXT, read(KINDS[kind]()).text) < 0.025


def test_a_spread_is_read_page_by_page():
    spread = np.hstack([PAGE[:800], grey("contents.png")])
    expected = TEXT.rsplit("The", 1)[0] + truth("contents.png")
    spread[760:, :1240] = PAPER
    assert cer(expected, read(spread).text) < 0.03


@pytest.mark.parametrize("factor", [0.45, 2.5])
def test_text_much_smaller_or_larger_than_the_body(factor):
    big = scaled(1.5)
    line = scaled(1.5 * factor, PAGE[760:830, 370:870])
    foot = np.full((len(line), big.shape[1] + 100), PAPER, np.uint8)
    foot[:, 50 : 50 + line.shape[1]] = line
    page = np.vstack([np.pad(big, ((0, 0), (50, 50)), constant_values=PAPER), foot])
    last = TEXT.splitlines()[-1]
    assert cer(f"{last} {last}", " ".join(read(page).text.split()[-14:])) < 0.05


def test_a_curled_contents_page_is_read_row_by_row():
    lines = read(photographed(grey("contents.png"), curl=0.05)).pages[0].lines
    expected = [line.split() for line in truth("contents.png").splitlines() if line]
    assert [line.text.split()[-1] for line in lines] == [row[-1] for row in expected]


def test_a_title_page_on_a_table():
    page = np.full((1500, 1100), PAPER, np.uint8)
    page[200:400, 100:1000] = scaled(1.5, PAGE[30:180, 300:940])[:200, :900]
    page[1200:1298, 200:900] = scaled(1.4, PAGE[760:830, 370:870])
    cv2.rectangle(page, (190, 1195), (910, 1300), 30, 3)
    cv2.circle(page, (550, 1120), 78, 30, 6)
    lines = TEXT.splitlines()
    assert cer(f"{lines[0]} {lines[-1]}", read(photographed(page, curl=0)).text) < 0.05


def test_paragraphs():
    blocks = read(SAMPLES / "river.jpg").pages[0].blocks
    expected = truth("river.jpg").strip().split("\n\n")
    assert [len(block.lines) for block in blocks] == [len(p.splitlines()) for p in expected]


@pytest.mark.parametrize(
    "page",
    [
        np.full((900, 700), 255, np.uint8),
        np.zeros((900, 700), np.uint8),
        np.zeros((1, 1), np.uint8),
        np.full((3, 900), 200, np.uint8),
        photographed(np.full((900, 700), 255, np.uint8)),
        picture(700, 700),
        np.random.default_rng(0).integers(0, 256, (900, 700), np.uint8),
        (230 + PAGE[:, ::-1] * 0.1).astype(np.uint8),
    ],
    ids=["white", "black", "a pixel", "a sliver", "photo", "picture", "noise", "show-through"],
)
def test_no_text_yields_nothing(page):
    assert read(page).text == ""


@pytest.mark.parametrize("quarters", range(4))
def test_word_boxes_are_in_the_inputs_pixels(quarters):
    found = {word.text: word for word in read(np.rot90(PAGE, quarters)).pages[0].words}
    texts, checked = [text for text, _ in WORDS], 0
    for text, (left, top, right, bottom) in WORDS:
        if texts.count(text) == 1 and text in found:
            mask = np.zeros_like(PAGE)
            mask[top:bottom, left:right] = 1
            x, y, width, height = cv2.boundingRect(np.ascontiguousarray(np.rot90(mask, quarters)))
            slack = 0.8 * min(width, height, 40) + 4
            assert found[text].box == pytest.approx((x, y, x + width, y + height), abs=slack), text
            checked += 1
    assert checked > 80


def test_a_smudged_word_is_among_the_least_confident():
    page = PAGE.copy()
    left, top, right, bottom = dict(map(tuple, WORDS))["কৃষকেরা"]
    page[top:bottom, left:right] = cv2.GaussianBlur(page[top:bottom, left:right], (0, 0), 3.2)
    doubtful = sorted(read(page).pages[0].words, key=lambda word: word.confidence)[:3]
    centres = [np.mean(word.polygon, axis=0) for word in doubtful]
    assert any(left < x < right and top < y < bottom for x, y in centres)


@needs_shared
def test_real_pages():
    rates = json.loads(horof("eval", SHARED / "data/pages/bangla", "--json").out)
    assert rates["cer"] <= 0.01


def test_spare_cores_change_nothing(tmp_path):
    cv2.imwrite(str(tmp_path / "large.png"), np.tile(scaled(0.6), (3, 3)))
    one, three = (horof("read", tmp_path / "large.png", "-f", "json", "-j", n).out for n in (1, 3))
    assert one == three and one.count('"text":"(telescope)"') == 9
