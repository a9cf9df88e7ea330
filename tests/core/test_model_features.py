"""A model keeps the features that it was trained on, whatever the recognizer's are now."""

from dataclasses import replace

import pytest

from ocr_core import Pipeline, Training, UsageError


def with_reach(model, reach):
    features = {"name": "line-pixels", "height": 40, "reach": reach}
    return replace(model, stages={**model.stages, "features": features})


@pytest.mark.parametrize("features", ["line-pixels", "line-pixels:height=40,reach=3.0"])
@pytest.mark.parametrize("reach", [3.0, 3.2])
def test_plain_features_take_the_models_options(bangla, tmp_path, features, reach):
    recognizer, model = (
        replace(bangla.recognizer, features=features),
        with_reach(bangla.model, reach),
    )
    assert Pipeline(recognizer, model, bangla.registry).front.features.reach == reach
    training = Training(recognizer=recognizer, output=tmp_path / "m", base=model)
    assert training.front.stages()["features"]["reach"] == reach


def test_chosen_options_hold_for_training_and_are_refused_for_reading(bangla, tmp_path):
    recognizer = replace(bangla.recognizer, features="line-pixels:reach=2.8")
    model = with_reach(bangla.model, 3.2)
    training = Training(recognizer=recognizer, output=tmp_path / "m", base=model)
    assert (training.front.features.reach, training.teacher().front.features.reach) == (2.8, 3.2)
    with pytest.raises(UsageError, match="was trained on"):
        Pipeline(recognizer, model, bangla.registry)
