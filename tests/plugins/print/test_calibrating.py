"""Where a newly trained model's confidence comes from."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from horof_print.training import recipe
from horof_print.training.calibrating import judged
from horof_print.training.self_labelling import labelled_once, labelled_spares
from ocr_core import Picture, Training
from support import FONTS, SAMPLES, grey


@pytest.fixture
def calibrated(bangla, tmp_path):
    """As if it had been trained from an overconfident model of some script."""

    def calibrate(script, trained_on, on_real_pages=True):
        kept = (k for k in bangla.model.arrays if on_real_pages or k != "calibration/words")
        base = replace(
            bangla.model, script=script, arrays={k: bangla.model.arrays[k] for k in kept}
        )
        base = replace(base, arrays={**base.arrays, "calibration/weights": 9 * np.eye(10)[0]})
        sources = {"fonts": [FONTS], "texts": [SAMPLES / "river.gt.txt"]}
        training = Training(
            recognizer=bangla.recognizer, output=tmp_path / "m", base=base, **sources
        )
        _, press = recipe.rendering(training, bangla.front.script, recipe.Settings())
        arrays = recipe._calibration(training, bangla.model, press, trained_on)
        return arrays["calibration/weights"], recipe.rendered_lines(press, training, 300)

    return calibrate


@pytest.mark.parametrize(("script", "on_real_pages"), [("tamil", True), ("bangla", False)])
def test_it_is_fitted_on_rendered_lines_unless_real_ones_of_the_script_were_had(
    bangla, calibrated, script, on_real_pages
):
    weights, lines = calibrated(script, 5000, on_real_pages)
    evidence, right = judged(bangla, lines)
    assert (1 / (1 + np.exp(evidence @ weights))).sum() == pytest.approx((~right).sum(), rel=0.3)


@pytest.mark.parametrize(("script", "trained_on"), [("bangla", 5000), ("tamil", 100)])
def test_it_stays_in_the_same_script_or_after_a_moments_training(calibrated, script, trained_on):
    assert calibrated(script, trained_on)[0][0] == 9


def test_a_word_in_another_script_is_no_mistake(bangla):
    regions = next(bangla.front.layouts(Picture(grey("quotations.jpg"))))
    readings = [each for each in bangla.read_regions(regions) if each.matches]
    assert any(match.is_foreign for each in readings for match in each.matches)
    lines = [(each.region, [u for m in each.matches for u in (*m.units, " ")]) for each in readings]
    assert judged(bangla, lines)[1].all()


def test_the_files_that_it_is_fitted_on_are_not_trained_on(bangla, tmp_path, heading):
    """A blank file must not shift the count."""
    (pages := tmp_path / "pages").mkdir()
    for number in range(13):
        whole, (width, height) = heading[0], heading[0].size
        odd = {3: Image.new("L", whole.size, 255), 11: whole.crop((0, 0, width // 3, height))}
        odd.get(number, whole).save(pages / f"{number:02}.png")
    training = Training(recognizer=bangla.recognizer, output=tmp_path / "m", base=bangla.model)
    trained = labelled_once(training, pages, bangla, (), spare_some=True)
    [[spare]] = labelled_spares(training, pages, ())
    assert [sum(line.units.count(" ") + 1 for line in lines) for lines in trained] == [3] * 11
    assert " " not in spare.units


def test_it_is_fitted_again_with_a_new_quick_network(bangla, tmp_path, monkeypatch, heading_file):
    (pages := tmp_path / "pages").mkdir()
    for number in range(12):
        shutil.copy(heading_file, pages / f"{number}.png")
    fits = []

    def fit(books, pipeline):
        fits.append((len(books), pipeline.model.arrays["network/quick"].tobytes()))
        return {"calibration/weights": np.ones(4)}

    monkeypatch.setattr(recipe, "calibration_on", fit)
    recognizer = replace(bangla.recognizer, settings={"quick": True, "unlabelled": str(pages)})
    sources = {"fonts": [FONTS], "texts": [SAMPLES / "river.gt.txt"], "base": bangla.model}
    model = Training(recognizer=recognizer, output=tmp_path / "m", minutes=0.01, **sources).run()
    assert fits == [(1, model.arrays["network/quick"].tobytes())]
    assert model.arrays["calibration/weights"].tolist() == [1] * 4
    assert sorted(path.name for path in tmp_path.glob("m*")) == ["m"]
