"""Running handwriting. Without ../shared the hand is synthetic: a font redrawn with a pen."""

import json
import shutil
from functools import reduce
from itertools import chain
from random import Random

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from horof_bangla.script import BANGLA
from horof_print.features import ink_spread
from horof_print.synthesis.typesetting import Style
from horof_print.training.handwriting.pen import PenFont, penned
from horof_print.training.handwriting.scraps import (
    HEIGHT,
    SPREAD,
    Scrap,
    abreast,
    scrap_of,
    slanted,
)
from horof_print.training.handwriting.splicing import LetterCase, cropped_letter
from horof_print.training.handwriting.wear import struck_out
from ocr_core import Box, Model, Picture, Pipeline, Region, read
from support import FONTS, SAMPLES, SHARED, cer, horof, needs_shared, truth

PAGE = SAMPLES / "handwritten.jpg"
APART = ["া", "ে", "ৈ", "্য"]


@pytest.fixture(scope="module")
def hand():
    return Pipeline.load("bangla-hand")


def written(text):
    pen = PenFont(FONTS / "NotoSansBengali-Regular.ttf")
    return penned(text, Style(pen, pen, word_space=0.5), Random(0))


def clipped(ink):
    left, top, width, height = cv2.boundingRect(ink)
    return np.pad(~ink[top : top + height, left : left + width], 3, constant_values=255)


def test_a_photographed_page_of_ruled_paper(tmp_path):
    done = horof("read", PAGE, "-r", "bangla-hand", "-o", tmp_path, "-f", "docx", "-f", "hocr")
    assert "left out" not in done.err
    text = (tmp_path / "handwritten.txt").read_text("utf-8")
    assert cer(truth(PAGE.name), text) < 0.03
    assert len(list(filter(None, text.splitlines()))) == 5
    assert text.split()[0] in (tmp_path / "handwritten.hocr").read_text("utf-8")


@pytest.mark.parametrize("zoom", [1, 4])
@pytest.mark.parametrize("text", ["আমার", "বাতাস", "না", "নদীর ধারে একটি ছোট গ্রাম আছে"])
def test_a_word_or_a_line_that_fills_its_picture(hand, text, zoom):
    assert read(cv2.resize(clipped(written(text)), None, None, zoom, zoom), hand).text == text


def test_a_clipping_is_read_in_one_piece_however_wide_its_gap(hand):
    pixels = clipped(abreast([written("না"), written("কলম")], [110, 0]))
    assert len(hand.readings(Picture(pixels))) == 1


def test_a_line_that_slopes_through_its_picture_stays_one_line(hand):
    text = "নদীর ধারে একটি ছোট গ্রাম আছে আমার"
    words = [np.roll(written(word), 7 * i - 21, axis=0) for i, word in enumerate(text.split())]
    [reading] = hand.readings(Picture(pixels := clipped(abreast(words, [60] * len(words)))))
    assert len(reading.matches) == len(words) and cer(text, read(pixels, hand).text) < 0.1


def test_two_short_lines_are_not_taken_for_one(hand):
    lines = [np.pad(written(word), ((0, 0), (0, 200)))[16:80, :200] for word in ("আমার", "কলম")]
    assert read(clipped(np.vstack(lines)), hand).text.split() == ["আমার", "কলম"]


def test_a_word_that_is_scribbled_out_is_not_read(hand):
    scribbled = reduce(struck_out, map(Random, range(4)), written("পুরনো"))
    words = [written("আমার"), scribbled, written("কলম")]
    assert read(clipped(abreast(words, [25] * 3)), hand).text == "আমার কলম"


def test_one_stroke_strikes_a_word_out(hand):
    struck = written("পুরনো").copy()
    left, _, width, _ = cv2.boundingRect(struck)
    middle = round(ink_spread(struck)[0])
    cv2.line(struck, (left, middle + 5), (left + width, middle), 255, 2, cv2.LINE_AA)
    words = [written("আমার"), struck, written("কলম")]
    [page] = read(pixels := clipped(abreast(words, [25] * 3)), hand).pages
    assert page.text == "আমার কলম"
    assert page.warnings == ("left out 1 struck-out or illegible word; -f overlay shows where",)
    [box] = map(Box.around, page.unread)
    assert 0.3 < box.left / pixels.shape[1] < 0.5 < box.right / pixels.shape[1] < 0.75


def test_the_language_model_is_shared_and_the_terms_are_shown(hand):
    assert not Model.load(hand.recognizer.model).has("language")
    assert hand.model.ngram.symbols == len(hand.model.states.units)
    listing = json.loads(horof("plugins", "--json").out)["recognizers"]
    marked = [r["name"] for r in listing if "BanglaWriting" in " ".join(r["terms"])]
    assert marked == ["bangla-hand"] and "not for commercial use" in horof("plugins").out


def test_a_hand_is_learnt_into_a_model_that_stands_alone(tmp_path):
    for path in SAMPLES.glob("handwritten.*"):
        shutil.copy(path, tmp_path)
    own = tmp_path / "own.horof"
    done = horof(
        "train", "bangla-hand", tmp_path, "--from", "bangla-hand", "--minutes", 0.05, "-o", own
    )
    assert "held-back" in done.err
    assert Model.load(own).has("language") and Model.load(own).has("book-language")
    text = horof("read", PAGE, "-r", "bangla-hand", "--model", own).out
    assert cer(truth(PAGE.name), text) < 0.05


def test_training_needs_a_model_to_start_from(tmp_path):
    assert "--from" in horof("train", "bangla-hand", SAMPLES, "-o", tmp_path / "m", code=2).err


@pytest.mark.parametrize(
    ("word", "letters"),
    [("বিদ্যালয়ে", "িব দ ্য া ল ে য়"), ("কর্মী", "ক মর্ী"), ("চাঁদ,", "চ াঁ দ ,")],
)
def test_words_part_only_where_an_upright_cut_can(word, letters):
    assert (
        list(map("".join, LetterCase(BANGLA, APART).letters(BANGLA.encode(word))))
        == letters.split()
    )


def test_letters_of_some_words_are_spliced_into_another(hand):
    case = LetterCase(BANGLA, APART)
    for word in "কলম", "আকাশ", "তবলা", "সময়":
        case.cut_up(Scrap(written(word), BANGLA.encode(word)), hand)
    letters, parts = zip(*case.spelled(BANGLA.encode("সকাল"), Random(0)), strict=True)
    assert list(chain(*letters)) == BANGLA.encode("সকাল")
    assert read(clipped(abreast(parts, [-1] * len(parts))), hand).text == "সকাল"


@settings(max_examples=15, deadline=None)
@given(st.floats(-0.5, 0.5), st.floats(0.6, 2))
def test_a_scrap_is_upright_and_of_one_size(slant, zoom):
    bars = np.zeros((70, 120), np.uint8)
    bars[15:55, [x + d for x in (20, 60, 100) for d in range(4)]] = 255
    pixels = cv2.resize(~slanted(bars, slant), None, None, zoom, zoom)
    ink = scrap_of(Region.whole(Picture(pixels)), []).ink
    np.testing.assert_allclose(ink_spread(ink), (HEIGHT / 2, 1.05 * SPREAD), atol=0.8)
    assert np.count_nonzero(ink.max(axis=0) > 128) < 24


@pytest.mark.parametrize("light", [False, True])
def test_a_lone_letter_gets_the_pen_of_a_line(light):
    ring = cv2.circle(np.zeros((200, 200), np.uint8), (100, 100), 80, 255, 2)
    ink = cropped_letter(ring if light else ~ring)
    assert 2 < ink[len(ink) // 2].sum() / 255 / 2 < 3.6


@needs_shared
def test_real_pages():
    pages = SHARED / "data/pages/handwritten"
    assert json.loads(horof("eval", pages, "-r", "bangla-hand", "--json").out)["cer"] < 0.08


@needs_shared
def test_print_names_the_recognizer_for_handwriting():
    pages = sorted((SHARED / "data/pages/handwritten").glob("*.jpg"))[1::4]
    assert "reads better with -r bangla-hand" in horof("read", *pages, "-r", "bangla-print").err
