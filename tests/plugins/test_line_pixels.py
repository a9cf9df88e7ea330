"""What the line network sees of a strip, and that a model keeps the view that it learnt on."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from horof_print.features import LinePixels
from ocr_core import Picture, Pipeline, Region, Training, UsageError


def strip(low_row=None):
    pixels = np.full((48, 64), 255, np.uint8)
    pixels[16:32, ::3] = 0
    if low_row:
        pixels[low_row : low_row + 2, 30:34] = 0
    return Region.whole(Picture(pixels), (24, 40 / 6))


@given(st.integers(44, 46))
def test_depth_brings_a_low_mark_into_view_and_leaves_the_letters_alone(row):
    letters = LinePixels().extract(strip())
    assert np.array_equal(LinePixels().extract(strip(row)), letters)
    gained = LinePixels(depth=3.6).extract(strip(row)) - letters
    assert gained[30:34, 36:].sum() == gained.sum() == pytest.approx(8 / 1.4, rel=0.35)


@given(st.floats(0, 48), st.floats(0.1, 30), st.floats(0, 6))
def test_depth_never_changes_the_shape(centre, spread, depth):
    region = replace(strip(), spread=(centre, spread))
    assert LinePixels(depth=depth).extract(region).shape == LinePixels().extract(region).shape


def trained_with(model, **options):
    features = {"name": "line-pixels", "height": 40, "reach": 3.0, **options}
    return replace(model, stages={**model.stages, "features": features})


@pytest.mark.parametrize("features", ["line-pixels", "line-pixels:height=40,reach=3.0"])
@pytest.mark.parametrize("options", [{}, {"depth": 3.4}])
def test_a_depth_that_is_not_chosen_is_the_models(bangla, tmp_path, features, options):
    recognizer = replace(bangla.recognizer, features=features)
    model = trained_with(bangla.model, **options)
    assert Pipeline(recognizer, model, bangla.registry).front.features == LinePixels(**options)
    training = Training(recognizer=recognizer, output=tmp_path / "m", base=model)
    assert training.front.features == LinePixels(**options)


def test_a_chosen_depth_holds_for_training_and_is_refused_for_reading(bangla, tmp_path):
    recognizer = replace(bangla.recognizer, features="line-pixels:depth=0.0")
    model = trained_with(bangla.model, depth=3.4)
    training = Training(recognizer=recognizer, output=tmp_path / "m", base=model)
    assert (training.front.features.depth, training.teacher().front.features.depth) == (0, 3.4)
    with pytest.raises(UsageError, match="was trained on"):
        Pipeline(recognizer, model, bangla.registry)
