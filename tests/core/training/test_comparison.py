"""horof eval with several recognizers."""

import base64
import io
import json
import re
import shutil

import numpy as np
import pytest
from PIL import Image
from scipy import stats

from horof_bangla.script import BANGLA
from ocr_core import Box, Input, Source, read
from ocr_core.training.comparison.bootstrap import differences
from ocr_core.training.comparison.confusions import commonest
from ocr_core.training.comparison.lines import differing
from ocr_core.training.comparison.pictures import clipping
from ocr_core.training.comparison.trials import Output, ReadLine
from ocr_core.training.datasets import Example
from ocr_core.training.evaluation import Errors
from support import SAMPLES, horof

BOTH = "-r", "bangla-print", "-r", "tamil-print", "-j", 1


@pytest.fixture
def data(heading, heading_file, tmp_path):
    for number in range(6):
        shutil.copy(heading_file, tmp_path / f"{number}&.png")
        (tmp_path / f"{number}&.gt.txt").write_text(heading[1], "utf-8")
    return tmp_path


def picture_at(url):
    return Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))


def test_two_recognizers_in_one_table_and_a_report(data, heading, bangla):
    report = data / "report.html"
    head, first, second, verdict = horof("eval", data, *BOTH, "--html", report).out.splitlines()
    assert re.match("recognizer +CER +WER +accuracy +seconds", head)
    assert first.split()[:4] == ["bangla-print", "0.00%", "0.00%", "100.00%"]
    assert re.match(r"tamil-print .* \+[\d.]+% \(\+[\d.]+% to \+[\d.]+%\)", second)
    assert verdict == "bangla-print makes fewer errors than tamil-print, on 6 examples."
    page = report.read_text("utf-8")
    assert "0&amp;.png" in page
    urls = re.findall('src="(.*?)"', page)
    assert len(urls) == 6
    assert read(picture_at(urls[0]), bangla).text == heading[1]
    horof("eval", data, "-j", 1, "--html", report)
    assert "There are none" in report.read_text("utf-8")
    report.write_text(notes := "My notes" + report.read_text("utf-8"), "utf-8")
    horof("eval", data, "--html", report, code=6)
    assert report.read_text("utf-8") == notes


def test_json_has_counts_and_text(data, heading):
    (data / "0&.gt.txt").write_text(heading[1].replace("ম", "স", 1), "utf-8")
    found = json.loads(horof("eval", data, *BOTH, "--json", "--each").out)
    first, second = found["recognizers"]
    assert (first["character_edits"], first["characters"]) == (1, 6 * len(heading[1]))
    assert first["confusions"] == [{"truth": "স", "read": "ম", "times": 1}]
    assert [each["text"] for each in first["texts"]] == [heading[1]] * 6
    assert [each["accuracy"] for each in first["each"].values()] == [0, 1, 1, 1, 1, 1]
    [gap] = found["differences"]
    assert gap["cer"]["difference"] == pytest.approx(second["cer"] - first["cer"])


def test_models_pair_with_recognizers(data, bangla):
    shutil.copy(own := bangla.recognizer.model, copy := data / "copy.horof")
    assert "one --model for each" in horof("eval", data, *BOTH, "--model", own, code=2).err
    assert "may be chance" in horof("eval", data, "--model", own, "--model", copy, "-j", 1).out


def test_the_interval_is_that_of_scipy():
    random = np.random.default_rng(1)
    sizes = random.integers(20, 400, 40)
    one = random.binomial(sizes, random.uniform(0, 0.4, 40))
    other = one + random.binomial(sizes, 0.01)
    errors = ([Errors(e, n, 0, 1) for e, n in zip(s, sizes, strict=True)] for s in (one, other))
    found = differences(*errors)
    expected = stats.bootstrap(
        (one, other, sizes),
        lambda a, b, n: (b.sum() - a.sum()) / n.sum(),
        paired=True,
        method="percentile",
        random_state=0,
    )
    assert found["cer"].interval == pytest.approx(tuple(expected.confidence_interval), abs=2e-4)
    assert (found["cer"].is_significant, found["wer"].is_significant) == (True, False)


def test_a_few_examples_decide_nothing():
    right, wrong = Errors(0, 10, 0, 2), Errors(5, 10, 1, 2)
    assert differences([right], [wrong])["cer"].interval is None
    assert not differences([right] * 5, [wrong] * 5)["cer"].is_significant


def test_confusions_are_runs_of_edits():
    pairs = [("modern", "modem"), ("turn it", "tum it"), ("a b", "ab"), ("a whole line", "")]
    assert commonest(pairs, 5) == [("rn", "m", 2), (" ", "", 1)]


def output(*rows):
    """Of a page of three lines, from pairs of a row's number and its text."""
    lines = [ReadLine(1, Box(0, 10 * row, 90, 10 * row + 9), text) for row, text in rows]
    return Output(Example(SAMPLES, "one two three four five six"), "", lines, BANGLA)


def test_lines_are_matched_by_place():
    right = output((0, "one two"), (1, "three four"), (2, "five six"))
    other = output((2, "fire six"), (0, "one two"))
    assert [(p.box.top, p.truth, p.texts) for p in differing([right, other])] == [
        (10, "three four", ["three four", ""]),
        (20, "five six", ["five six", "fire six"]),
    ]
    assert [p.truth for p in differing([other, right])] == ["five six", "three four"]
    alone = output((0, "one two"), (1, "tree four"), (2, "five six"))
    assert [(p.truth, p.texts) for p in differing([alone])] == [("three four", ["tree four"])]


def test_ink_is_drawn():
    ink = Input(Source.file(SAMPLES / "tamil-symbol.inkml")).page(1)
    assert 0.01 < (np.array(picture_at(clipping(ink, None))) < 128).mean() < 0.3
