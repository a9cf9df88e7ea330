"""Text, dirt, and text that can't be read."""

from dataclasses import replace
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from benchmarks.compose import Sheet
from horof_page.find.findings import Findings, Piece
from horof_page.model import SHIPPED, LayoutModel, layout_model
from horof_page.read import evidence
from horof_page.read.legibility import Verdict, log_odds, verdicts
from horof_page.read.survey import PageSurvey
from horof_print.synthesis.fonts import Font
from ocr_core import Match, Model, Picture, Reading, Span, read
from support import FONTS, ROOT, SAMPLES, cer, horof, truth

FAULTS = ROOT / "tests/faults/letters"
LINE = "গ্রামের কৃষকেরা তখন নৌকায় করে ওপারে যান"


def sheet():
    """Three lines, with room under them."""
    font = Font(FONTS / "NotoSansBengali-Regular.ttf")
    page = Sheet(900, 700, font, font)
    for y in 80, 130, 180:
        page.row([(LINE, 100, 0)], y, 30)
    return page


def reading(region, text, confidence, least=0.35):
    words = [tuple(Span(u, at, at + 1) for at, u in enumerate(word)) for word in text.split()]
    recognizer = SimpleNamespace(name="any", min_confidence=least, handwriting=False)
    return Reading(region, [Match(word, confidence) for word in words], 9, recognizer, None)


def judged(text, confidence, least):
    """The verdict on the last of the three lines, if it reads so."""
    pieces = [
        Piece(np.array([[100.0, y], [640, y]]), 6.3, 3000, certainty=0.95) for y in (69, 119, 169)
    ]
    survey = PageSurvey(Picture(sheet().pixels), Findings(pieces), layout_model())
    *others, last = survey.regions
    readings = [reading(region, LINE, 0.95, least) for region in others]
    return verdicts(survey, [*readings, reading(last, text, confidence, least)])[-1]


@pytest.mark.parametrize(
    ("text", "confidence", "least", "verdict"),
    [
        (LINE, 0.5, 0.35, Verdict.TEXT),
        (LINE, 0.5, 0.9, Verdict.UNREAD),
        (LINE, 0.05, 0.35, Verdict.UNREAD),
        (LINE, 0.05, 0, Verdict.TEXT),
        ("", 0, 0, Verdict.UNREAD),
    ],
    ids=["doubtful", "strict", "illegible", "all is wanted", "nothing"],
)
def test_a_line_is_kept_if_it_reads_well_enough_and_else_reported(text, confidence, least, verdict):
    assert judged(text, confidence, least) is verdict


@pytest.mark.parametrize(("least", "verdict"), [(0.35, Verdict.DIRT), (0, Verdict.TEXT)])
def test_grain_that_reads_as_letters_is_dirt_unless_all_is_wanted(least, verdict):
    pixels = sheet().pixels
    pixels[690:698, 300:340] = 255 * np.random.default_rng(0).integers(0, 2, (8, 40))
    pieces = [
        Piece(np.array([[100.0, 69], [640, 69]]), 6.3, 3000, certainty=0.95),
        Piece(np.array([[300.0, 694], [340, 694]]), 2.5, 150, certainty=0.78),
    ]
    survey = PageSurvey(Picture(pixels), Findings(pieces), layout_model())
    line, grain = survey.regions
    readings = [reading(line, LINE, 0.95, least), reading(grain, "কককক", 0.45, least)]
    assert verdicts(survey, readings) == [Verdict.TEXT, verdict]


@pytest.mark.parametrize(("text", "size"), [("[***]", 30), ("৭", 30), ("নদীর ঘাট", 14)])
def test_small_text_alone_is_kept(text, size):
    page = sheet()
    page.row([(text, 300, 0)], 260, size)
    [found] = read(page.pixels).pages
    assert found.text.split() == page.text.split() and not found.warnings


def test_specks_and_a_dithered_edge_are_not_text():
    page, random = sheet(), np.random.default_rng(0)
    for x, y in random.integers((0, 230), (900, 660), (60, 2)).tolist():
        cv2.circle(page.pixels, (x, y), 1 + x % 3, 0, -1)
    page.pixels[680:694] = 255 * (random.random((14, 900)) > 0.4)
    [found] = read(page.pixels).pages
    assert found.text.split() == page.text.split() and not found.unread


def test_a_pale_line_among_dark_ones_is_text():
    page = sheet()
    page.pixels[150:] = 255 - (255 - page.pixels[150:]) // 3
    assert read(page.pixels).text.split() == page.text.split()


def test_no_sign_of_text_counts_against_it():
    survey = PageSurvey(
        Picture(sheet().pixels),
        Findings([Piece(np.array([[100.0, 69], [640, 69]]), 6.3, 3000)]),
        layout_model(),
    )
    found = evidence.evidence_of(survey.found, [reading(survey.regions[0], "ক", 0.5)], (900, 700))
    weights, random = layout_model().legibility, np.random.default_rng(0)
    table = random.normal(weights["means"], weights["scales"], (200, len(weights["means"])))
    for raised in np.eye(table.shape[1])[: len(found.signs)]:
        assert (log_odds(weights, table + raised) >= log_odds(weights, table) - 1e-6).all()


def test_neighbours_are_the_same_in_batches_as_all_at_once(monkeypatch):
    random = np.random.default_rng(0)
    pieces = [
        Piece(np.array([[x, y], [x + 20 * size, y]]), size, 1)
        for x, y, size in random.uniform((0, 0, 2), (900, 4000, 8), (400, 3))
    ]
    courses, trust = evidence.Courses(pieces), random.random(400)
    batched = evidence._neighbours(courses, trust, trust)
    monkeypatch.setattr(evidence, "BATCH", 1000)
    np.testing.assert_allclose(batched, evidence._neighbours(courses, trust, trust), atol=1e-6)


def test_a_layout_model_without_the_network_gets_the_shipped_one(tmp_path):
    shipped = Model.load(SHIPPED)
    arrays = {name: a for name, a in shipped.arrays.items() if not name.startswith("legibility/")}
    replace(shipped, arrays=arrays).save(tmp_path / "earlier.horof")
    np.testing.assert_equal(
        LayoutModel(tmp_path / "earlier.horof").legibility, layout_model().legibility
    )


def test_the_network_can_be_fitted_and_used(tmp_path):
    model = tmp_path / "layout.horof"
    flags = "train-layout", "--fonts", FONTS, "--text", SAMPLES / "river.gt.txt", "-o", model
    flags += "--from", "shipped", "--minutes", 0, "--grouping-minutes", 0, "--legibility-pages", 5
    assert "--read-with" in horof(*flags, code=2).err
    horof(*flags, "--read-with", "bangla-print")
    own, shipped = LayoutModel(model), layout_model()
    assert not np.array_equal(own.legibility["hidden"], shipped.legibility["hidden"])
    np.testing.assert_equal(own.pieces, shipped.pieces)
    done = horof("read", SAMPLES / "columns.jpg", "--segment", f"layout:model={model}")
    assert cer(truth("columns.jpg"), done.out) < 0.02
