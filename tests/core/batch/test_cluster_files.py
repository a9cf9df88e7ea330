"""A cluster's worker gets every file that a recognizer needs, and no other."""

import pickle
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from horof_page.model import SHIPPED
from ocr_core import Pipeline
from ocr_core.batch import cluster
from ocr_core.choices import Choice
from ocr_core.inputs import Input
from ocr_core.io.sources import Source
from ocr_core.recognizers.files import files_of


def read_elsewhere(pipeline, path, gone):
    """As a worker does, on a machine that lacks the folder `gone`."""
    sample = Input(Source.file(path), pipeline.registry).page(1)
    sent = pickle.dumps(cluster._setup_of(pipeline))
    assert b"pathlib" not in sent  # one system's paths can't be made on another
    shutil.rmtree(gone)
    cluster._latest.clear()
    return cluster._read_remotely(pickle.loads(sent), *cluster._packed(sample), 1, "page").page()


def test_models_for_the_lines_the_language_and_the_layout(bangla, heading_file, tmp_path):
    (folder := tmp_path / "models").mkdir()
    own = {name: array for name, array in bangla.model.arrays.items() if "network/" in name}
    replace(bangla.model, arrays=own, kin={}).save(folder / "bare.horof")
    recognizer = replace(
        bangla.recognizer,
        model=folder / "bare.horof",
        language=Path(shutil.copy(bangla.recognizer.model, folder)),
        segment=Choice("layout", {"model": str(shutil.copy(SHIPPED, folder))}),
    )
    pipeline = Pipeline(recognizer, None, bangla.registry)
    expected = pipeline.read(Input(Source.file(heading_file), pipeline.registry).page(1))
    assert expected.text and read_elsewhere(pipeline, heading_file, folder) == expected


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
def test_a_recognizer_without_a_model(heading_file, tmp_path):
    (folder := tmp_path / "nothing").mkdir()
    reader = f"tesseract:languages=eng,program={shutil.which('tesseract')}"
    pipeline = Pipeline.load("bangla-print", line_reader=reader)
    assert read_elsewhere(pipeline, heading_file, folder).error is None


def test_which_options_name_files(bangla, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    for name in "ben", "mine", "table.csv", "data/list":
        (tmp_path / name).touch()
    options = {"language": "ben", "model": "mine", "table": "table.csv", "list": "data/list"}
    options |= {"program": shutil.which("sh") or sys.executable, "text": "ক" * 5000, "size": 2}
    recognizer = replace(bangla.recognizer, model=None, preprocess=[Choice("any", options)])
    assert set(files_of(recognizer)) == {"mine", "table.csv", "data/list"}
