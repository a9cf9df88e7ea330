"""Vowel signs that hang below the strip that the line network sees."""

import numpy as np
import pytest

from horof_page.hanging import hangs_out
from ocr_core import Match, Picture, Region, Span, read
from ocr_core.legibility import Reading
from ocr_core.low_marks import deep_letters, with_low_marks
from support import ROOT


def test_signs_under_a_dot_are_read():
    """The page is set in two weights of Noto Serif Bengali."""
    expected = "পড়ুয়া ছেলেটি নাড়ু খেতে ভালোবাসে। ঝাড়ুদার এলে চিঠিটা আগে পড়ুন।"
    text = read(ROOT / "tests/low-marks.png").text
    assert text.replace("ড়ু", "ড়").split() == 2 * expected.replace("ড়ু", "ড়").split()
    assert text.count("ড়ু") >= 7  # of 8; the first look alone finds 3


def reading(bangla, word, confidence=0.9, start=0):
    units = bangla.front.script.encode(word)
    spans = tuple(Span(unit, at, at + 1) for at, unit in enumerate(units, start))
    return Reading(None, [Match(spans, confidence)], 20)


@pytest.mark.parametrize(("word", "places"), [("বড়", [0.05]), ("উদ্ধত", [0.1]), ("নাড়ু", [])])
def test_only_a_deep_letter_without_a_sign_is_looked_under(bangla, word, places):
    assert deep_letters(reading(bangla, word)) == places


@pytest.mark.parametrize(
    ("first", "lower", "how", "is_taken"),
    [
        ("পড়ন", "পড়ুন", {}, True),
        ("উদ্ধত", "উদ্ধৃত", {}, True),
        ("নাড়্", "নাড়ু", {}, True),
        ("পড়ন", "পড়ুন", {"confidence": 0.3}, False),
        ("পড়ন", "পড়ুন", {"start": 10}, False),
        ("পড়ন", "গড়ুন", {}, False),
        ("পড়ন", "পুড়ন", {}, False),
        ("পড়ুন", "পড়ন", {}, False),
        ("কষ্ট", "কষ্ট্", {}, False),
    ],
)
def test_a_lower_look_only_adds_signs(bangla, first, lower, how, is_taken):
    [match] = with_low_marks(reading(bangla, first), reading(bangla, lower, **how)).matches
    units = [span.unit for span in match.spans]
    assert units == bangla.front.script.encode(lower if is_taken else first)


@pytest.mark.parametrize(("place", "hangs"), [(0.25, True), (0.75, False)])
def test_only_ink_under_the_letter_asks_for_the_look(place, hangs):
    pixels = np.full((48, 200), 255, np.uint8)
    pixels[16:32, ::3] = pixels[40:, 48:52] = 0
    assert hangs_out(Region.whole(Picture(pixels)), [place]) == hangs
