"""The examples of docs/recognizers.md."""

import re

import numpy as np
import pytest

from horof_hmm.training.embedded import Densities, Plan, Transcribed, train_chains
from ocr_core import Model
from support import ROOT, SAMPLES, horof, installed, needs_tesseract, truth

GLYPH, TEXT = SAMPLES / "kannada-character.png", truth("kannada-character.png").strip()


@pytest.fixture
def env(tmp_path):
    manual = (ROOT / "docs/recognizers.md").read_text("utf-8")
    return installed(
        tmp_path, "horof_mine", "\n".join(re.findall("```python\n(.*?)```", manual, re.S))
    )


def labelled(folder, *pairs):
    rows = [("path", "text"), *pairs]
    (folder / "data.tsv").write_text("".join(f"{path}\t{text}\n" for path, text in rows), "utf-8")
    return folder / "data.tsv"


@needs_tesseract
def test_another_engine(env, heading, heading_file):
    env |= {"OMP_THREAD_LIMIT": "1"}
    assert (
        horof("read", heading_file, "--line-reader", "my-tesseract", env=env).out.strip()
        == heading[1]
    )


def test_ones_own_emission_model(env, heading_file, tmp_path):
    data, model = labelled(tmp_path, (heading_file, "ಅ"), (GLYPH, TEXT)), tmp_path / "m"
    own = "--emissions", "full-normal", "--set", "dims=8", "--set", "copies=2"
    horof("train", "kannada-hmm", data, *own, "-o", model, env=env)
    assert (Model.load(model).has("full"), Model.load(model).has("gmm")) == (True, False)
    assert horof("read", GLYPH, "-r", "kannada-hmm", "--model", model, env=env).out.strip() == TEXT


def test_a_recipe(env, heading_file, tmp_path):
    data, model = labelled(tmp_path, (heading_file, "ক"), (GLYPH, "খ")), tmp_path / "m"
    horof("train", "letters", data, "-o", model, env=env)
    done = horof("read", GLYPH, heading_file, "-r", "letters", "--model", model, env=env)
    assert sorted(done.out.split()) == ["ক", "খ"]


def test_a_fitted_model_aligns_by_its_own_scores():
    """Its states tell frames by their sign, which Gaussians of these sizes wouldn't."""
    frames = np.array([[-9.0], [-0.1], [0.1], [0.2], [0.3], [0.4]], np.float32)

    def fit(states, projection):
        return {"sizes": np.array([weights.sum() for _, weights in states])}

    def scorer(states, arrays):
        return lambda frames: -50.0 * np.hstack([frames > 0, frames < 0])

    samples, densities = [Transcribed(frames, (0, 1))] * 3, Densities(fit, scorer)
    trained = train_chains(samples, [1, 1], Plan(), densities=densities)
    assert trained.arrays["sizes"] == pytest.approx([6, 12], abs=0.01)
