"""What the decoder makes of the mark for a word in another script."""

import pytest

from ocr_core.scripts import FOREIGN
from support import scores_for


def words_of(pipeline, units, foreign_chance=1.0):
    doubtful = {FOREIGN: foreign_chance, "": 1 - foreign_chance + 1e-9}
    frames = (doubtful if unit == FOREIGN else {unit: 1} for unit in units)
    return ["".join(match.units) for match in pipeline.search(scores_for(pipeline, *frames))]


@pytest.mark.parametrize(("chance", "words"), [(0.7, ["বই", FOREIGN, "বই"]), (0.3, ["বই", "বই"])])
def test_the_image_decides_whether_there_is_one(bangla, chance, words):
    assert words_of(bangla, f"বই {FOREIGN} বই", chance) == words


def test_it_does_not_take_its_meaning_in_brackets_with_it(bangla):
    assert words_of(bangla, f"{FOREIGN}(বই) ({FOREIGN})") == [FOREIGN, "(বই)", f"({FOREIGN})"]
