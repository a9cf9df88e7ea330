"""What the decoder makes of the mark for a word in another script."""

import numpy as np
import pytest

from ocr_core.scripts import FOREIGN


def words_of(pipeline, units, foreign_chance=1.0):
    names = ["", *pipeline.model.states.units]
    chances = np.full((3 * len(units) + 1, len(names)), 1e-6, np.float32)
    chances[:, 0] = 1
    for frame, unit in zip(range(1, len(chances), 3), units, strict=True):
        own = foreign_chance if unit == FOREIGN else 1
        chances[frame, [names.index(unit), 0]] = own, 1 - own + 1e-6
    return ["".join(match.units) for match in pipeline.search(np.log(chances))]


@pytest.mark.parametrize(("chance", "words"), [(0.7, ["বই", FOREIGN, "বই"]), (0.3, ["বই", "বই"])])
def test_the_image_decides_whether_there_is_one(bangla, chance, words):
    assert words_of(bangla, f"বই {FOREIGN} বই", chance) == words


def test_it_does_not_take_its_meaning_in_brackets_with_it(bangla):
    assert words_of(bangla, f"{FOREIGN}(বই) ({FOREIGN})") == [FOREIGN, "(বই)", f"({FOREIGN})"]
