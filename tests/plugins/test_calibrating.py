"""Where a newly trained model's confidence comes from, when there are no real pages."""

from dataclasses import replace

import numpy as np
import pytest

from horof_print.training import recipe
from horof_print.training.calibrating import judged
from ocr_core import Training
from support import FONTS, SAMPLES


@pytest.fixture
def calibrated(bangla, tmp_path):
    """As if it had been trained from an overconfident model of some script."""

    def calibrate(script, trained_on):
        base = replace(bangla.model, script=script)
        base = replace(base, arrays={**base.arrays, "calibration/weights": 9 * np.eye(10)[0]})
        sources = {"fonts": [FONTS], "texts": [SAMPLES / "river.gt.txt"]}
        training = Training(
            recognizer=bangla.recognizer, output=tmp_path / "m", base=base, **sources
        )
        _, press = recipe.rendering(training, bangla.front.script, recipe.Settings())
        [weights] = recipe._calibration(training, bangla.model, [], press, trained_on).values()
        return weights, recipe.rendered_lines(press, training, 300)

    return calibrate


def test_from_another_script_it_is_fitted_on_rendered_lines(bangla, calibrated):
    weights, lines = calibrated("tamil", 5000)
    evidence, right = judged(bangla, lines)
    assert (1 / (1 + np.exp(evidence @ weights))).sum() == pytest.approx((~right).sum(), rel=0.3)


@pytest.mark.parametrize(("script", "trained_on"), [("bangla", 5000), ("tamil", 100)])
def test_it_stays_in_the_same_script_or_after_a_moments_training(calibrated, script, trained_on):
    assert calibrated(script, trained_on)[0][0] == 9
