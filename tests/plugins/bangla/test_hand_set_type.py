"""How the renderer imitates metal type that was set by hand."""

from dataclasses import replace
from random import Random

import cv2
import numpy as np
import pytest

from horof_bangla import PRINT_HABITS
from horof_print.synthesis.fonts import EM, Font
from horof_print.synthesis.typesetting import Style, typeset
from support import FONTS


@pytest.fixture(scope="module")
def plain():
    font = Font(FONTS / "NotoSansBengali-Regular.ttf")
    return Style(font, font)


@pytest.mark.parametrize(("word", "tails"), [("কলম", 0), ("ক(ল", 1), ("ক(ল)(", 3)])
def test_only_letters_with_a_tail_get_room_before_them(plain, word, tails):
    roomy = replace(plain, tail_room=0.5)
    usual, wider = (typeset(word, style, Random(0)).shape[1] / EM for style in (plain, roomy))
    assert 0.14 * tails <= wider - usual <= 0.51 * tails


@pytest.mark.parametrize("seed", range(4))
def test_hairlines_change_the_weight_of_strokes_and_keep_them_in_place(plain, seed):
    before = typeset("প্রত্যুষে", plain, Random(seed))
    after = typeset("প্রত্যুষে", replace(plain, hairlines=True), Random(seed))
    assert (after[before == 255] < 230).any() and (after[before == 255] > 0).mean() > 0.95
    assert not after[cv2.dilate(before, np.ones((3, 3))) == 0].any()


@pytest.mark.parametrize(("word", "drops"), [("চল্", True), ("চ্\u200cল", True), ("চল্লা", False)])
def test_an_old_virama_can_hang_lower(plain, word, drops):
    usual, old = (
        max(np.flatnonzero(typeset(word, style, Random(i)).any(axis=1))[-1] for i in range(20))
        for style in (plain, replace(plain, ticks=PRINT_HABITS["ticks"]))
    )
    assert (old > usual) == drops
