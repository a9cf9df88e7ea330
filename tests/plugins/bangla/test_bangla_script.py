import re
import unicodedata
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from horof_bangla.script import BANGLA
from ocr_core import UnwritableText


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        ("কি", "ি ক"),
        ("কোঁ", "ে ক া ঁ"),
        ("নৌ", "ে ন ৗ"),
        ("স্ত্রী", "স ্ত ্র ী"),
        ("র্থে", "ে থ র্"),
        ("র্ধ্ব", "ধ ্ব র্"),
        ("র্য", "য র্"),
        ("র\u200d্যা", "র ্য া"),
        ("অ্যা", "অ ্য া"),
        ("ড়ি", "ি ড়"),
        ("দিক্", "ি দ ক ্"),
        ("ক্\u200cত", "ক ্ ত"),
        ("ঊঋঐঔৎঽ৳", "ঊ ঋ ঐ ঔ ৎ ঽ ৳"),
    ],
)
def test_drawn_order(text, drawn):
    assert BANGLA.encode(text) == drawn.split()
    assert BANGLA.decode(drawn.split()) == text
    assert all(BANGLA.may_follow(*pair) for pair in pairwise([" ", *drawn.split(), " "]))


@pytest.mark.parametrize("text", ["া", "ক িি", "ಕ"])
def test_what_is_not_bangla_is_refused(text):
    with pytest.raises(UnwritableText, match=r"U\+0"):
        BANGLA.encode(text)


marks = [unit for unit in BANGLA.units if unicodedata.category(unit[-1])[0] == "M" or len(unit) > 1]
any_units = st.lists(st.sampled_from(marks) | st.sampled_from("কযরঅই a।"), max_size=12)


@given(any_units)
def test_any_units_decode_to_well_formed_text(units):
    text = BANGLA.decode(units)
    assert unicodedata.is_normalized("NFC", text)
    assert not re.search("(?<![ক-হ়])[া-ৌ]", text)
    assert not re.search("(^|[ a।])[ঁং্]", text)
