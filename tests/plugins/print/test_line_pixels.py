"""What the line network sees of a strip, and that a model keeps the view that it learnt on."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from horof_print.features import LinePixels
from horof_print.training.descent import weights_of
from horof_print.training.network import LineNetwork
from ocr_core import Picture, Pipeline, Region, Training, UsageError
from support import grey


def strip(low_row=None):
    pixels = np.full((52, 64), 255, np.uint8)
    pixels[16:32, ::3] = 0
    if low_row:
        pixels[low_row : low_row + 2, 30:34] = 0
    return Region.whole(Picture(pixels), (24, 40 / 6))


@given(st.integers(44, 50))
def test_rows_below_show_a_low_mark_and_leave_the_letters_alone(row):
    letters, deep = LinePixels().extract(strip()), LinePixels(below=8).extract(strip(row))
    assert np.array_equal(LinePixels().extract(strip(row)), letters)
    assert np.array_equal(deep[:, :40], letters)
    assert deep[30:34, row - 4 : row - 2].sum() == deep[:, 40:].sum() == 8


@given(st.floats(0, 52), st.floats(2, 30), st.integers(0, 16))
def test_rows_below_are_at_the_same_scale(centre, spread, below):
    region = replace(strip(), spread=(centre, spread))
    width, height = LinePixels(below=below).extract(region).shape
    assert (width, height) == (pytest.approx(64 * 40 / 6 / spread, rel=0.1, abs=4), 40 + below)


@given(st.floats(0.5, 1.5))
def test_a_squeezed_line_keeps_its_rows_and_the_place_of_its_ink(squeeze):
    whole, squeezed = (LinePixels(below=8, squeeze=s).extract(strip(46)) for s in (1.0, squeeze))
    assert squeezed.shape == (pytest.approx(squeeze * len(whole), abs=2), 48)
    low = squeezed[:, 40:].sum(axis=1)
    assert np.average(np.arange(len(low)) + 0.5, weights=low) == pytest.approx(len(low) / 2, abs=1)


@pytest.mark.parametrize(
    "stage", [{"features": "line-pixels:squeeze=0"}, {"segment": "layout:room=0"}]
)
def test_a_size_of_nothing_is_refused(stage):
    with pytest.raises(UsageError, match=r"is from 0\.\d+ to"):
        Pipeline.load(**stage)


def test_a_network_starts_from_one_that_saw_fewer_rows_or_more():
    torch.manual_seed(0)
    shallow, deep, again = (LineNetwork(height, 5).eval() for height in (40, 48, 40))
    deep.restore(weights_of(shallow))
    again.restore(weights_of(deep))
    line = torch.rand(1, 1, 48, 64)
    assert torch.equal(again(line[:, :, :40]), shallow(line[:, :, :40]))
    torch.testing.assert_close(deep(line), shallow(line[:, :, :40]), atol=2e-3, rtol=0)


def test_the_shipped_network_scores_frames_without_rows_below(bangla):
    region = max(
        next(bangla.front.layouts(Picture(grey("river.jpg")))), key=lambda r: r.slenderness
    )
    deep, shallow = (
        [span.unit for match in bangla.search(bangla.score(frames)) for span in match.spans]
        for frames in (bangla.front.features.extract(region), LinePixels().extract(region))
    )
    assert len(deep) > 30 and shallow == deep


def trained_with(model, **options):
    features = {"name": "line-pixels", "height": 40, "reach": 3.0, **options}
    return replace(model, stages={**model.stages, "features": features})


@pytest.mark.parametrize("features", ["line-pixels", "line-pixels:height=40,reach=3.0"])
@pytest.mark.parametrize("options", [{}, {"below": 8}, {"squeeze": 0.9}])
def test_options_that_are_not_chosen_are_the_models(bangla, tmp_path, features, options):
    recognizer = replace(bangla.recognizer, features=features)
    model = trained_with(bangla.model, **options)
    assert Pipeline(recognizer, model, bangla.registry).front.features == LinePixels(**options)
    training = Training(recognizer=recognizer, output=tmp_path / "m", base=model)
    assert training.front.features == LinePixels(**options)


def test_chosen_rows_below_hold_for_training_and_are_refused_for_reading(bangla, tmp_path):
    recognizer = replace(bangla.recognizer, features="line-pixels:below=0")
    model = trained_with(bangla.model, below=8)
    training = Training(recognizer=recognizer, output=tmp_path / "m", base=model)
    assert (training.front.features.below, training.teacher().front.features.below) == (0, 8)
    with pytest.raises(UsageError, match="was trained on"):
        Pipeline(recognizer, model, bangla.registry)
