"""A quick network reads first, and the full one where that is in doubt."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.compose import broken
from horof_print.draft import CheckedDraft
from ocr_core import Model, Picture, Pipeline, Training, UsageError, read
from support import FONTS, SAMPLES, cer, grey, horof, truth

COLUMNS_PER_FRAME = 4


def line_of(chances):
    """Columns with two values: the chance of the only unit to a quick look, and to a full one."""
    return np.array(chances, np.float32).repeat(COLUMNS_PER_FRAME, axis=0)


def looking_at(row, seen=None):
    def scores(frames):
        chances = frames[::COLUMNS_PER_FRAME, row].clip(1e-6, 1 - 1e-6)
        if seen is not None:
            seen.append(len(chances))
        return np.log(np.column_stack([1 - chances, chances]))

    return scores


@given(st.lists(st.sampled_from([(0, 0)] * 9 + [(1, 1), (0.2, 1)]), min_size=1, max_size=90))
def test_each_doubt_gets_the_full_networks_score_in_its_own_place(chances):
    apart = [each for pair in chances for each in (pair, (0, 0))]
    scores = CheckedDraft(looking_at(0), looking_at(1))(line_of(apart))
    assert scores.argmax(axis=1).tolist() == [full for _, full in apart]


def test_a_unit_that_is_sure_but_for_its_frame_costs_nothing_more():
    seen = []
    CheckedDraft(looking_at(0), looking_at(1, seen))(line_of([(0, 0), (0.5, 0), (0.5, 1), (0, 0)]))
    assert not seen


def test_the_full_network_sees_little_of_a_clear_page(bangla):
    widths, lines = [], bangla.front.frames(Picture(grey("river.jpg")))
    counted = CheckedDraft(
        bangla.score.quick, lambda frames: widths.append(len(frames)) or bangla.score.full(frames)
    )
    for line in lines:
        counted(line)
    assert sum(widths) < 0.15 * sum(map(len, lines))


@pytest.mark.parametrize(("blur", "is_quick"), [(0.1, True), (3.2, False)])
def test_a_page_that_reads_poorly_goes_straight_to_the_full_network(blur, is_quick):
    pipeline, drafts = Pipeline.load(), []
    quick, full = pipeline.score.quick, pipeline.score.full
    pipeline.score = CheckedDraft(lambda frames: drafts.append(1) or quick(frames), full)
    page = pipeline.read(Picture(cv2.GaussianBlur(grey("river.jpg"), (0, 0), blur)))
    assert (lines := len(list(page.lines))) > 10
    assert (len(drafts) >= lines) == is_quick


def test_worn_print_reads_as_well_as_with_the_full_network_alone(bangla):
    alone, page = Pipeline.load(emissions="network:quick=false"), broken(grey("columns.jpg"), 0)
    assert not isinstance(alone.score, CheckedDraft)
    ours, full = (cer(truth("columns.jpg"), read(page, each).text) for each in (bangla, alone))
    assert ours < full + 0.004


def test_transcriptions_are_refused_in_place_of_being_ignored(bangla, tmp_path):
    recognizer = replace(bangla.recognizer, settings={"quick": True})
    training = Training(recognizer=recognizer, output=tmp_path / "m", base=bangla.model)
    with pytest.raises(UsageError, match="no DATA"):
        replace(training, data=SAMPLES).run()


def test_a_model_gains_one_and_keeps_the_rest(tmp_path, heading, heading_file):
    recognizer = "assamese-print"  # whose states are not the network's own
    (tmp_path / "text.txt").write_text(truth("river.jpg"), "utf-8")
    flags = "--fonts", FONTS, "--text", tmp_path / "text.txt", "--minutes", 0.01
    flags += "--set", "quick=true", "--set", f"unlabelled={SAMPLES / 'columns.jpg'}"
    horof("train", recognizer, *flags, "--from", recognizer, "-o", tmp_path / "m")
    before, after = Pipeline.load(recognizer).model, Model.load(tmp_path / "m")
    for name, is_same in ("network/onnx", True), ("network/quick", False):
        assert np.array_equal(before.arrays[name], after.arrays[name]) == is_same
    assert after.card["terms"] == before.card["terms"]
    text = read(heading_file, recognizer, model=tmp_path / "m").text
    assert text.strip().replace("ৰ", "র") == heading[1]


def test_other_features_are_refused_though_the_model_could_teach_with_its_own(bangla, tmp_path):
    taller = replace(bangla.recognizer, features="line-pixels:reach=3.5", settings={"quick": True})
    (text := tmp_path / "text.txt").write_text(truth("river.jpg"), "utf-8")
    training = Training(
        recognizer=taller, output=tmp_path / "m", base=bangla.model, fonts=[FONTS], texts=[text]
    )
    assert training.teacher().front.features == bangla.front.features
    with pytest.raises(UsageError, match="was trained on"):
        replace(training, minutes=0.01).run()


@pytest.mark.parametrize("shift", [-1, 1])
@pytest.mark.parametrize("place", range(22, 30))
def test_a_unit_that_the_two_place_a_frame_apart_is_read_once(place, shift):
    chances = np.zeros((50, 2))
    chances[20, 0] = 0.2
    chances[place, 0] = chances[place + shift, 1] = 1
    assert CheckedDraft(looking_at(0), looking_at(1))(line_of(chances)).argmax(axis=1).sum() == 1


def test_a_page_with_another_script_is_read_by_the_full_network():
    pipeline, page = Pipeline.load(), Picture(grey("quotations.jpg"))
    checked, pipeline.score = pipeline.read(page), pipeline.score.full
    assert pipeline.read(page) == checked
