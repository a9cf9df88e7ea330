"""With no flag, each line goes to the installed recognizer that reads it best."""

import json
from collections import Counter
from itertools import pairwise, product

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.compose import noise
from ocr_core import Match, Picture, Pipeline, read
from ocr_core.reading.routing import CHANGE_COST, _best_path
from ocr_core.reading.selection import Team, team_for
from support import ROOT, SAMPLES, cer, grey, horof, installed, truth


def scrawled():
    """The sample is so neat that it reads as print."""
    pixels = grey("handwritten.jpg")
    y, x = np.indices(pixels.shape, np.float32)
    across, down = (3 * noise(pixels.shape, 16, seed) for seed in (0, 1))
    return cv2.remap(pixels, x + across, y + down, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)


def readers(document):
    return Counter(word.recognizer for page in document.pages for word in page.words)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        (SAMPLES / "river.jpg", "bangla-print"),
        (SAMPLES / "kannada.jpg", "kannada-print"),
        (SAMPLES / "tamil.jpg", "tamil-print"),
        (ROOT / "tests/faults/letters/assamese.png", "assamese-print"),
    ],
)
def test_a_page_reads_as_with_the_right_recognizer(path, name):
    chosen = read(path)
    assert (chosen.recognizer, readers(chosen).most_common(1)[0][0]) == ("auto", name)
    assert cer(read(path, name).text, chosen.text) < 0.01


def test_handwriting():
    assert cer(read(scrawled(), "bangla-hand").text, read(scrawled()).text) < 0.02


def test_another_script_upside_down():
    assert (
        cer(read(SAMPLES / "kannada.jpg").text, read(grey("kannada.jpg")[::-1, ::-1]).text) < 0.02
    )


def test_a_clean_page_loads_no_other_model(monkeypatch):
    loaded = []
    monkeypatch.setattr(Pipeline, "_load", lambda self, other: loaded.append(other.name))
    assert read(SAMPLES / "river.jpg", Pipeline.load()).text and not loaded


def strips(pixels, recognizer, words, height):
    """The first words of each line."""
    for line in read(pixels, recognizer).pages[0].lines:
        if len(own := line.words[:words]) == words:
            left, top, width, tall = cv2.boundingRect(np.concatenate([w.polygon for w in own]))
            strip = pixels[top : top + tall, max(left - 4, 0) : left + width + 4].astype(float)
            strip = (strip * 255 / np.percentile(strip, 60)).clip(0, 255).astype(np.uint8)
            yield cv2.resize(strip, None, None, height / tall, height / tall), [w.text for w in own]


def test_a_form_has_print_and_handwriting_on_one_line():
    form, expected = np.full((700, 1300), 255, np.uint8), []
    labels = strips(grey("columns.jpg"), "bangla-print", 3, 44)
    entries = strips(scrawled(), "bangla-hand", 4, 64)
    for row, ((label, printed), (entry, written)) in enumerate(zip(labels, entries, strict=False)):
        y, x = 60 + 120 * row, 90 + label.shape[1]
        form[y + 10 :, 60:][: len(label), : label.shape[1]] = label
        form[y:, x:][: len(entry), : entry.shape[1]] = entry
        expected += [(w, "bangla-print") for w in printed] + [(w, "bangla-hand") for w in written]
    found = {(word.text, word.recognizer) for word in read(form).pages[0].words}
    assert len(expected) > 25 and sum(map(found.__contains__, expected)) > 2 / 3 * len(expected)


def test_two_scripts_on_a_page_keep_their_languages(tmp_path):
    parts = [grey(name)[:420] for name in ("columns.jpg", "kannada.jpg")]
    width = max(part.shape[1] for part in parts)
    padded = [np.pad(part, ((0, 0), (0, width - part.shape[1])), "edge") for part in parts]
    cv2.imwrite(path := tmp_path / "two.png", np.vstack(padded))
    hocr = horof("read", path, "-f", "hocr").out
    assert "bn-BD" in hocr and "kn-IN" in hocr
    limited = json.loads(horof("read", path, "-f", "json", "-r", "bangla-print+bangla-hand").out)
    assert "kannada" not in json.dumps(limited["pages"][0]["blocks"])


def test_a_restricted_model_is_named_once_with_the_way_to_leave_it_out(tmp_path):
    for name in "ab":
        cv2.imwrite(tmp_path / f"{name}.jpg", scrawled())
    [said] = [line for line in horof("read", tmp_path).err.splitlines() if "commercial" in line]
    free = said.rpartition("-r ")[2]
    assert set(readers(read(tmp_path / "a.jpg", free))) == {"bangla-print"}
    assert "commercial" not in horof("read", tmp_path / "a.jpg", "-r", "bangla-hand").err


def test_a_stage_flag_changes_the_default_recognizer_alone():
    assert readers(read(scrawled(), decode="best-path")).keys() == {"bangla-print"}


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["-r", "bangla-print+"], "between two"),
        (["-r", "bangla-print+tamil-hmm"], "single glyphs"),
        (["-r", "bangla-print+bangla-hand", "--decode", "best-path"], "several recognizers"),
    ],
)
def test_a_choice_that_cannot_work_is_refused(flags, said):
    assert said in horof("read", SAMPLES / "river.jpg", *flags, code=2).err


PLUGIN = """
from dataclasses import replace
from horof_kannada import RECOGNIZERS
from ocr_core import hookimpl

@hookimpl
def register_recognizers(register):
    register("kannada-print", replace(RECOGNIZERS[0], auto=False))
    register("broken", replace(RECOGNIZERS[0], name="broken", decode="no-such-decoder"))
    register("mine", replace(RECOGNIZERS[0], name="mine"))
"""


def test_a_plugins_recognizer_is_chosen_and_a_broken_one_does_no_harm(tmp_path):
    env = installed(tmp_path, "my_plugin", PLUGIN)
    [page] = json.loads(horof("read", SAMPLES / "kannada.jpg", "-f", "json", env=env).out)["pages"]
    words = [word for block in page["blocks"] for line in block["lines"] for word in line["words"]]
    assert {word["recognizer"] for word in words} == {"mine"}
    assert cer(truth("kannada.jpg"), " ".join(word["text"] for word in words)) < 0.05


@given(st.lists(st.tuples(*[st.floats(0, 1)] * 3), min_size=1, max_size=5))
def test_the_stretches_of_a_line_are_shared_out_in_the_best_way(merits):
    def worth(path):
        changes = sum(a != b for a, b in pairwise(path))
        return (
            sum(row[index] for row, index in zip(merits, path, strict=True)) - CHANGE_COST * changes
        )

    best = max(map(worth, product(range(3), repeat=len(merits))))
    assert worth(_best_path(merits)) == pytest.approx(best)


@pytest.mark.parametrize("same_words", [True, False])
def test_a_recognizer_is_not_let_in_for_being_surer_of_the_same_words(bangla, same_words):
    sure = bangla.readings(Picture(grey("river.jpg")))[:3]
    hand, team = bangla.registry.get("recognizers", "bangla-hand"), Team(bangla.recognizer)

    def doubted(match):
        spans = tuple(span if same_words else span._replace(unit="ক") for span in match.spans)
        return Match(spans, 0.2)

    def ask(recognizer, regions):
        return [e._replace(recognizer=recognizer) for r in regions for e in sure if e.region is r]

    own = [each._replace(matches=list(map(doubted, each.matches))) for each in sure]
    assert (team_for(own, team, [hand], ask) == team) == same_words
