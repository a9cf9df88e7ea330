"""The words that confidence goes by, against counting them."""

import math
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr_core.models.vocabulary import STEP, Vocabulary, counted

WORDS = st.text("কখা-1", max_size=5)


@given(st.lists(st.tuples(WORDS, st.integers(1, 10**6))), WORDS)
def test_a_word_is_as_familiar_as_its_rarest_part(text, word):
    counts = Counter()
    for each, count in text:
        for part in re.findall("[কখা]+", each):
            counts[part] += count
    rarest = min((counts[part] for part in re.findall("[কখা]+", word)), default=0)
    found = Vocabulary(counted(text)).familiarity(word)
    assert found == pytest.approx(math.log1p(rarest), abs=STEP / 2) and bool(found) == bool(rarest)


def test_arrays_that_dont_fit_are_refused():
    with pytest.raises(ValueError, match="don't fit"):
        Vocabulary({"words": np.arange(3, dtype=np.uint32)})
