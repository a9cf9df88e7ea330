"""Lines are traced and cut in bulk. Each must come out as it would alone."""

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from horof_page.find import maps
from horof_page.find.choosing import _without_crowds
from horof_page.find.courses import Courses
from horof_page.find.findings import Findings, Piece
from horof_page.find.ground import Ground
from horof_page.find.scales import find
from horof_page.find.seams import across_spaces
from horof_page.find.tracing import _rules
from horof_page.imaging import Pyramid, runs
from horof_page.ink import labelled
from horof_page.kinds import Map
from horof_page.model import layout_model
from horof_page.read.legibility import Verdict, verdicts
from horof_page.read.strips import CENTRE_PX, Cutter
from horof_page.read.survey import PageSurvey
from ocr_core import Picture, Pipeline
from ocr_core.models.networks import open_network
from support import grey, second_looks

SEEDS = st.integers(0, 10_000).map(np.random.default_rng)


@given(SEEDS)
def test_heights_are_those_of_each_course_alone(random):
    sizes = random.integers(2, 6, 4)
    courses = [np.sort(random.uniform(-50, 900, (size, 2)), axis=0) for size in sizes]
    owners, x = random.integers(0, 4, 30), random.uniform(-200, 1100, 30)
    expected = [np.interp(at, *courses[owner].T) for owner, at in zip(owners, x, strict=True)]
    found = Courses([Piece(course, 5, 1) for course in courses]).heights(owners, x)
    np.testing.assert_allclose(found, expected, atol=1e-6)


@settings(max_examples=20)
@given(SEEDS)
def test_ridges_are_traced_along_their_crests(random):
    y, x = np.indices((90, 120)) + 0.5
    lines = [
        (row + random.random(), random.uniform(-0.04, 0.04), *random.integers([0, 70], [50, 120]))
        for row in (15, 45, 75)
    ]
    ridge = sum(
        np.exp(-0.5 * (y - row - slope * x) ** 2) * ((start < x) & (x < end))
        for row, slope, start, end in lines
    )
    courses = _rules(0.99 * ridge.astype(np.float32))
    for course, (row, slope, start, end) in zip(courses, lines, strict=True):
        np.testing.assert_allclose(course[:, 1], row + slope * course[:, 0], atol=0.15)
        np.testing.assert_allclose(course[[0, -1], 0], [start, end], atol=1)


@pytest.mark.parametrize("light", [0.3, 1])
def test_a_strip_is_the_same_whatever_is_cut_with_it(light):
    page = grey("columns.jpg")
    page = (page * np.where(np.arange(page.shape[1]) < page.shape[1] / 2, light, 1)).astype(
        np.uint8
    )
    pieces, cutter = find(layout_model().finder, Pyramid(page)).pieces, Cutter(Picture(page))
    assert len(pieces) > 20
    for piece, together in zip(pieces, cutter.strips(pieces), strict=True):
        [alone] = cutter.strips([piece])
        difference = abs(alone.picture.pixels.astype(int) - together.picture.pixels)
        assert difference.mean() < 2 and difference[alone.picture.pixels > 245].max() < 60
        np.testing.assert_allclose(alone.top, together.top)


def test_a_line_may_be_longer_than_opencv_can_sample_at_once():
    page = np.full((40, 9000), 255, np.uint8)
    page[19:21, 8900:8902] = 0
    [strip] = Cutter(Picture(page)).strips([Piece(np.array([[10, 20], [8990, 20.0]]), 1.5, 1)])
    rows, columns = np.nonzero(strip.picture.pixels < 100)
    assert strip.picture.size[0] > 32767 and abs(rows.mean() + 0.5 - CENTRE_PX) < 1
    assert abs(strip.edges_at([columns.mean() / strip.picture.size[0]])[0][0, 0] - 8901) < 1


@pytest.mark.parametrize("room", [1.0, 1.06, 1.5])
def test_room_shrinks_the_text_and_keeps_its_place(room):
    page = np.full((120, 400), 255, np.uint8)
    page[48:72, 300:304] = 0
    piece = Piece(np.array([[50, 60], [350, 60.0]]), 40 / 6, 1)
    [strip], [tight] = (Cutter(Picture(page), each).strips([piece]) for each in (room, 1.0))
    rows, columns = np.nonzero(strip.picture.pixels < 128)
    assert np.ptp(rows) + 1 == pytest.approx(24 / room, abs=1.5)
    top, bottom = strip.edges_at(np.array([(columns.mean() + 0.5) / strip.picture.size[0]]))
    assert top[0, 0] == pytest.approx(302, abs=1)
    assert (top[0, 1], bottom[0, 1]) == pytest.approx((tight.top[0, 1], tight.bottom[0, 1]))


def test_a_rule_beside_the_text_is_erased_and_a_danda_is_not():
    page = np.full((120, 300), 255, np.uint8)
    page[:, 44:47] = page[48:72, 248:251] = 0
    [strip] = Cutter(Picture(page)).strips([Piece(np.array([[50, 60], [252, 60.0]]), 6, 1)])
    inked = np.flatnonzero(strip.picture.pixels.min(axis=0) < 128)
    assert inked.size and inked.min() > 0.9 * strip.picture.size[0]


def test_tiles_give_the_maps_of_the_whole_page():
    network, page = layout_model().finder, np.tile(grey("columns.jpg")[200:840:2, :1024:2], 3)
    assert page.shape[1] > maps.TILE
    whole = network.run(None, {"page": maps.centred(page)[None, None]})[0][0]
    ridges = [expit(each[Map.RIDGE_UPPER]) for each in (whole, maps._tiled(network, page))]
    np.testing.assert_allclose(*ridges, atol=0.2)


def test_a_line_through_pictures_of_its_size_is_not_text():
    """Seen from afar, two photographs side by side pass for a word."""
    corners = np.array([[0, 100], [180, 100], [180, 300], [0, 300]])
    pieces = [Piece(np.array([[50, 200], [550, 200.0]]), 35, 1, certainty=0.95)]
    found = Findings(pieces, pictures=[corners + np.array([x, 0]) for x in (40, 380)])
    pixels = np.full((400, 600), 255, np.uint8)
    blots = np.random.default_rng(1).integers(0, 230, (14, 13), np.uint8)
    pixels[100:300, 40:220] = pixels[100:300, 380:560] = cv2.resize(blots, (180, 200))
    survey = PageSurvey(Picture(pixels), found, layout_model())
    assert verdicts(survey, [*Pipeline.load("bangla-print").read_regions(survey.regions)]) == [
        Verdict.DIRT
    ]


@pytest.mark.parametrize("gap", [4, 8])
def test_a_stroke_between_two_pieces_is_in_one_strip_only(gap):
    pixels = np.full((60, 300), 255, np.uint8)
    pixels[22:38, [20, 21, 98, 99, 100 + gap, 101 + gap, 200, 201]] = 0
    ends = (20, 100), (100 + gap, 202)
    pieces = [Piece(np.array([[left, 30.0], [right, 30.0]]), 40 / 6, 1) for left, right in ends]
    for strip in Cutter(Picture(pixels)).strips(pieces):
        assert len(runs(strip.picture.pixels.min(axis=0) < 128)) == 2


def test_only_a_word_or_a_half_legible_line_is_tried_at_other_sizes():
    pieces = [Piece(np.array([[20.0, y], [end, y]]), 5, 1) for y, end in ((30, 70), (90, 600))]
    survey = PageSurvey(
        Picture(grey("river.jpg")), Findings(pieces, [], [], [], []), layout_model()
    )

    def sizes(index, confidence):
        return len({look.picture.size for look in second_looks(survey, index, confidence)})

    assert sizes(1, 0.1) + 2 == sizes(1, 0.6) == sizes(0, 0.1)


@pytest.mark.parametrize(
    ("above", "between", "joins"),
    [((0, 600), [], True), ((0, 300), [], False), ((0, 600), [(311, 319)], False)],
    ids=["spanned", "a gutter", "a raised number in the gap"],
)
def test_a_line_is_joined_over_a_gap_that_its_neighbours_span(above, between, joins):
    def piece(left, right, y, spread=5):
        return Piece(np.array([[left, y], [right, y]], float), spread, 1, certainty=0.95)

    lines = [piece(0, 300, 100), piece(330, 600, 100), piece(*above, 65), piece(0, 600, 135)]
    lines += [piece(*ends, 96, 3) for ends in between]
    ground = Ground((200, 600), 0.5)
    for line in lines:
        ground.cover(line, 1.5)
    found = across_spaces(lines, ground)
    assert (len(lines) - len(found), found[0].right) == ((1, 600) if joins else (0, 300))


def test_the_network_is_spared_blank_margins():
    class Watched:
        def run(self, outputs, inputs):
            self.seen = inputs["page"].size
            return layout_model().finder.run(outputs, inputs)

    network, text = Watched(), grey("river.jpg")[200:840:2, :1024:2]
    text = np.where(text > 170, 255, text).astype(np.uint8)
    alone = maps.maps_of(network, Pyramid(text), 1)
    framed = maps.maps_of(network, Pyramid(np.pad(text, 160, constant_values=255)), 1)
    assert network.seen < framed.pixels.size / 2
    assert (framed.on_lines != np.pad(alone.on_lines, 40)).sum() < 0.1 * alone.on_lines.sum()


def test_quick_doubling_gives_the_same_maps():
    export = pytest.importorskip("horof_print.training.export")
    from horof_page.training.doubling import with_quick_doubling

    random, graph = np.random.default_rng(0), export.Graph()
    page = random.random((1, 1, 6, 10), np.float32)
    wide = graph.add("Conv", "page", random.random((3, 1, 1, 1), np.float32))
    large = graph.add("Resize", wide, "", np.array([1, 1, 2, 2], np.float32), mode="nearest")
    last = graph.add("Conv", large, random.random((2, 3, 3, 3), np.float32))
    plain = export.eight_bit(graph.model({"page": page.shape, last: [1, 2, 10, 18]}), page[0])
    quick = with_quick_doubling(plain)
    results = [open_network(each.tobytes()).run(None, {"page": page}) for each in (plain, quick)]
    assert len(quick) != len(plain)
    np.testing.assert_array_equal(*results)


@pytest.mark.parametrize(
    ("certainty", "confidence", "is_tried"),
    [(0.4, 0.0, False), (0.4, 0.2, True), (0.7, 0.0, True), (0.0, 0.0, True)],
)
def test_an_unlikely_piece_that_read_as_nothing_is_left_at_that(certainty, confidence, is_tried):
    piece = Piece(np.array([[20.0, 30], [60, 30]]), 5, 1, certainty=certainty)
    pixels = np.full((60, 100), 255, np.uint8)
    pixels[22:38, 20:60:4] = 0
    survey = PageSurvey(Picture(pixels), Findings([piece]), layout_model())
    assert bool(second_looks(survey, 0, confidence)) == is_tried


@given(SEEDS)
def test_pieces_of_ink_are_measured_as_opencv_does(random):
    mask = (random.random(random.integers(1, 30, 2)) < random.random()).astype(np.uint8)
    _, expected, stats, _ = cv2.connectedComponentsWithStats(mask)
    labels, boxes, areas = labelled(mask)
    np.testing.assert_array_equal(labels, expected)
    np.testing.assert_array_equal(boxes[:, :2], stats[1:, :2])
    np.testing.assert_array_equal(boxes[:, 2:] - boxes[:, :2], stats[1:, 2:4])
    np.testing.assert_array_equal(areas, stats[1:, 4])


@pytest.mark.parametrize("light", [False, True])
@pytest.mark.parametrize("bend", [0, 4])
def test_ink_at_the_edge_of_a_picture_does_not_run_on_past_it(light, bend):
    pixels = np.full((24, 300), 255, np.uint8)
    pixels[:, 148:152] = 0
    piece = Piece(np.array([[0, 12.0], [75, 12 + bend], [300, 12]]), 6, 100, light=light)
    [strip] = Cutter(Picture(~pixels if light else pixels)).strips([piece])
    assert (strip.picture.pixels.min(axis=1) < 128).sum() == pytest.approx(24 * 40 / 36, abs=2)


@pytest.mark.parametrize(
    ("spread", "ink", "stays"),
    [(16.0, 40, True), (16.0, 400, False), (80.0, 40, False)],
    ids=["dots", "small text", "the labels of a chart"],
)
def test_a_large_line_gives_way_to_small_text_but_not_to_its_own_dots(spread, ink, stays):
    large = Piece(np.array([[0, 50.0], [600, 50]]), spread, 9000, certainty=0.9)
    courses = (np.array([[x, 40.0], [x + 20, 40]]) for x in (100, 300, 500))
    small = [Piece(course, 2, ink, certainty=0.9) for course in courses]
    assert (large in _without_crowds([large, *small])) == stays
