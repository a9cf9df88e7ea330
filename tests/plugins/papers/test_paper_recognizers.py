"""The shipped models on the project's samples, and each recipe on a little data."""

import json
import shutil
from dataclasses import replace

import cv2
import numpy as np
import pytest
from scipy import fft, ndimage

from benchmarks.compose import Sheet
from horof_bangla_chaincode.chaincode import Chaincode
from horof_bangla_chaincode.cleaning import RestrictedMean, TrimHeadline
from horof_bangla_chaincode.perceptron import Perceptrons
from horof_bangla_chaincode.recipe import confusable_groups
from horof_bangla_dct.dct import dct_basis
from horof_bangla_dct.words import Words
from horof_glyphs.skeleton import thinned
from horof_hmm.decoders import Beam, BestPath
from horof_hmm.lexicon import Lexicon
from horof_hmm.training.distortion import distorted
from horof_kannada_implicit.pen import EvenPen
from horof_kannada_implicit.syllables import SYLLABLES
from horof_pen.drawing import drawn
from horof_print.synthesis.fonts import Font
from ocr_core import (
    Ink,
    Input,
    Model,
    Picture,
    Pipeline,
    Region,
    Registry,
    Source,
    States,
    Training,
    UnitModel,
    read,
)
from ocr_core.recognizers.request import Request
from support import FONTS, GLYPH_SAMPLES, SAMPLES, cer, grey, horof, truth


def sample(name):
    return Input(Source.file(SAMPLES / name)).page(1)


@pytest.mark.parametrize("recognizer", GLYPH_SAMPLES)
def test_shipped_models_read_their_samples(recognizer):
    name, model = GLYPH_SAMPLES[recognizer], Pipeline.load(recognizer).model
    assert cer(truth(name), horof("read", SAMPLES / name, "-r", recognizer).out) < 0.1
    assert "not stated" not in model.card["terms"]


def test_bangla_gmm_reads_a_page():
    assert cer(truth("contents.png"), read(SAMPLES / "contents.png", "bangla-gmm").text) < 0.2


def test_n_best():
    done = horof("read", SAMPLES / "bangla-letter.json", "-r", "bangla-chaincode", "-n", 3)
    texts, scores = zip(*(line.split("\t") for line in done.out.splitlines()), strict=True)
    assert (texts[0], len(set(texts))) == ("ক", 3)
    assert sorted(scores, reverse=True) == list(scores)


@pytest.mark.parametrize("scale", [0.3, 1, 6])
@pytest.mark.parametrize("inverted", [False, True])
def test_glyph_images_of_any_size_and_polarity(scale, inverted):
    pixels = cv2.resize(
        drawn(sample("bangla-letter.json")).pixels, None, None, scale, scale, cv2.INTER_AREA
    )
    assert read(~pixels if inverted else pixels // 2 + 100, "bangla-chaincode").text == "ক"


@pytest.mark.parametrize("recognizer", ["tamil-hmm", "tamil-sdtw"])
def test_tamil_ignores_stroke_order(recognizer):
    [path] = sample("tamil-symbol.inkml").strokes
    assert read(Ink((path[20:][::-1], path[:21][::-1])), recognizer).text == "ம"


def test_tamil_symbols_written_apart_become_a_word():
    [path] = sample("tamil-symbol.inkml").strokes
    line = Ink((path, path + np.array([150, 0]), path + np.array([450, 0])))
    pipeline = Pipeline.load("tamil-hmm", segment="pen-symbols")
    assert read(line, pipeline).text == "மம ம"


def test_kannada_gives_its_boundaries():
    assert SYLLABLES.encode("ಕೋ") == ["ಕೆ", "ೂ", "ೕ"]
    pixels = grey("kannada-character.png")
    [word] = read(pixels, "kannada-hmm").pages[0].words
    base, modifier = word.parts
    left, _, width, _ = cv2.boundingRect(255 - pixels)
    assert (base.unit, modifier.unit) == ("ಕಿ", "ೕ")
    assert 0.45 < (base.box.right - left) / width < 0.8
    assert 0 <= base.box.right - modifier.box.left <= 2  # the boundary leans with the glyph


def word_image(text, size):
    font = Font(FONTS / "NotoSansBengali-Regular.ttf")
    sheet = Sheet(500, 130, font, font)
    sheet.row([(text, 30, 0)], 85, size)
    return sheet.pixels


def test_a_word_is_misread_until_it_is_trained(tmp_path):
    word = "জলফড়িং"
    assert read(word_image(word, 47), "bangla-dct").text != word
    for size in 38, 44, 56:
        cv2.imwrite(str(tmp_path / f"{size}.png"), word_image(word, size))
        (tmp_path / f"{size}.gt.txt").write_text(word, "utf-8")
    horof("train", "bangla-dct", tmp_path, "--from", "bangla-dct", "-o", tmp_path / "more.horof")
    before, after = (
        Pipeline.load("bangla-dct"),
        Pipeline.load("bangla-dct", model=tmp_path / "more.horof"),
    )
    assert read(word_image(word, 47), after).text == word
    assert read(SAMPLES / "words.png", after).text == read(SAMPLES / "words.png", before).text
    old = before.model.arrays["gmm/means"]
    assert len(before.model.states.units) >= 2000
    assert np.array_equal(after.model.arrays["gmm/means"][: len(old)], old)


@pytest.mark.parametrize(
    ("name", "sizes", "most_errors"),
    [("bangla-dct", "renderings=2 dims=16", 0.2), ("bangla-gmm", "phrases=5 mixtures=1", 0.5)],
)
def test_gaussians_learn_from_pages_that_the_network_labels(tmp_path, name, sizes, most_errors):
    (tmp_path / "pages").mkdir()
    shutil.copy(SAMPLES / "river.jpg", tmp_path / "pages")
    settings = [f"--set={each}" for each in (f"unlabelled={tmp_path / 'pages'}", *sizes.split())]
    data = "--fonts", FONTS / "NotoSansBengali-Regular.ttf", "--text", SAMPLES / "river.gt.txt"
    horof("train", name, *data, *settings, "-o", tmp_path / "model")
    pipeline = Pipeline.load(name, model=tmp_path / "model")
    assert pipeline.model.card["data"]["model-labelled samples"] > 10
    assert cer(truth("river.jpg"), read(SAMPLES / "river.jpg", pipeline).text) < most_errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["model", "pages"]


def test_a_word_that_is_like_no_other_is_rejected():
    [page] = read(word_image("ঞ্ঝঔঢ়ঙঋঊ", 47), "bangla-dct").pages
    assert (page.text, len(page.unread)) == ("", 1)
    assert "left out 1 word that the model doesn't know" in page.warnings[0]


TURN = np.linspace(0, 6, 30)
SHAPES = {
    "ಕ": (np.column_stack([np.cos(TURN), np.sin(TURN)]) * 50,),
    "ಕು": (
        np.column_stack([np.cos(TURN), np.sin(TURN)]) * 50,
        np.array([[70.0, -50], [90, 50], [110, -50]]),
    ),
    "ಗು": (
        np.array([[-50.0, -50], [50, -50], [-50, 50], [50, 50]]),
        np.array([[70.0, -50], [90, 50], [110, -50]]),
    ),
}


@pytest.fixture(scope="module")
def shapes(tmp_path_factory):
    """HP's UNIPEN dialect, with class numbers in the names and a table of their texts."""
    folder, rng = tmp_path_factory.mktemp("shapes"), np.random.default_rng(0)
    for number, strokes in enumerate(SHAPES.values()):
        for trial in range(8):
            dense = [ndimage.zoom(s, (8, 1), order=1) for s in strokes]
            parts = [
                "\n".join(f"{x:.0f} {y:.0f} 0" for x, y in s + 200)
                for s in distorted(Ink(tuple(dense)), rng).strokes
            ]
            body = "".join(f".PEN_DOWN\n{part}\n.PEN_UP\n" for part in parts)
            (folder / f"{number:03}t{trial:02}.txt").write_text(
                f".VERSION 1.0\n.COORD X Y T\n.SEGMENT CHARACTER\n{body}"
            )
    (folder / "classes.tsv").write_text(
        "class\ttext\n" + "".join(f"{n}\t{t}\n" for n, t in enumerate(SHAPES)), "utf-8"
    )
    return folder


def test_the_tamil_papers_own_pipeline_in_one_command(shapes, tmp_path):
    stages = "--preprocess", "resample", "--features", "trajectory"
    horof(
        "train",
        "tamil-hmm",
        shapes,
        "-o",
        tmp_path / "m",
        *stages,
        "--set",
        "states=16",
        "--set",
        "mixtures=14",
        "--set",
        "variants=1",
    )
    rates = json.loads(
        horof("eval", shapes, "-r", "tamil-hmm", "--model", tmp_path / "m", "--json").out
    )
    assert (rates["accuracy"], rates["examples"]) == (1, 24)


@pytest.mark.parametrize(
    ("recognizer", "changes"),
    [
        ("bangla-strokes", {"settings": {"classes": 8, "copies": 2}}),
        ("bangla-chaincode", {"settings": {"hidden": 32, "sweeps": 40}}),
        ("kannada-hmm", {"settings": {"dims": 10, "copies": 1}}),
        ("kannada-hmm", {"settings": {"dims": 10, "copies": 1, "shared": False}}),
        ("kannada-hmm", {"features": "dct:step=4,down=10", "settings": {"dims": 10, "copies": 1}}),
        (
            "tamil-sdtw",
            {"preprocess": "even-strokes", "features": "stroke-shape", "settings": {"states": 3}},
        ),
    ],
    ids=[
        "strokes",
        "chaincode",
        "implicit",
        "whole",
        "DCT under Kannada's",
        "SDTW on Bangla strokes",
    ],
)
def test_recipes_learn_and_stages_mix(shapes, tmp_path, recognizer, changes):
    chosen = Request.of(recognizer, Registry.installed(), **changes).recognizer
    Training(recognizer=chosen, data=shapes, output=tmp_path / "m").run()
    pipeline = Pipeline.load(recognizer, model=tmp_path / "m")
    for text, strokes in SHAPES.items():
        assert (
            read(Ink(tuple(ndimage.zoom(s, (8, 1), order=1) for s in strokes)), pipeline).text
            == text
        )


def test_stroke_classes_come_from_labels_when_given(shapes, tmp_path):
    names = ["ring", "ring vee", "zed vee"]
    rows = [
        f"{p}\t{list(SHAPES)[int(p.name[:3])]}\t{names[int(p.name[:3])]}\n"
        for p in shapes.glob("*.txt")
    ]
    (tmp_path / "list.tsv").write_text("path\ttext\tstrokes\n" + "".join(rows), "utf-8")
    chosen = replace(
        Registry.installed().get("recognizers", "bangla-strokes"), features="stroke-shape"
    )
    Training(recognizer=chosen, data=tmp_path / "list.tsv", output=tmp_path / "m").run()
    states = Model.load(tmp_path / "m").states
    columns = {unit: states.model_of(i).columns.tolist() for i, unit in enumerate(states.units)}
    assert columns == {"ಕ": [0], "ಕು": [0, 1], "ಗು": [1, 2]}


def test_dct_against_scipy():
    frame = np.random.default_rng(0).random((90, 8))
    np.testing.assert_allclose(
        dct_basis(90, 90) @ frame @ dct_basis(8, 8).T, fft.dctn(frame, norm="ortho"), atol=1e-4
    )


def test_restricted_mean_keeps_pieces_apart():
    pixels = np.full((20, 21), 255, np.uint8)
    pixels[4:16, 3:10] = pixels[4:16, 11:18] = 0
    assert ndimage.label(cv2.blur(pixels, (3, 3)) < 128)[1] == 1
    assert ndimage.label(RestrictedMean().apply(Picture(pixels)).pixels < 128)[1] == 2


def test_a_long_headline_is_trimmed():
    pixels = np.full((60, 120), 255, np.uint8)
    pixels[5:9, 5:115] = 0
    cv2.circle(pixels, (30, 32), 24, 0, 4)
    assert TrimHeadline().apply(Picture(pixels)).size[0] < 70


@pytest.mark.parametrize("seed", range(5))
def test_thinning_keeps_pieces_and_holes(seed):
    ink = np.pad(
        ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(60, 60)), 3) > 0, 2
    )
    skeleton = thinned(ink.astype(np.uint8)) > 0
    assert ndimage.label(skeleton, np.ones((3, 3)))[1] == ndimage.label(ink, np.ones((3, 3)))[1]
    assert ndimage.label(~skeleton)[1] == ndimage.label(~ink)[1]
    assert not ndimage.binary_erosion(skeleton, np.ones((2, 3))).any()


def test_chain_codes_of_a_rectangle():
    pixels = np.full((30, 40), 255, np.uint8)
    pixels[5:15, 5:35] = 0
    region = Region.whole(Picture(pixels))
    assert Chaincode(blocks=1, downsample=False).extract(region)[0] * 40 == pytest.approx(
        [58, 0, 18, 0]
    )
    sizes = [
        Chaincode(blocks=b, downsample=d).extract(region).size
        for b, d in ((5, False), (7, False), (7, True))
    ]
    assert sizes == [100, 196, 64]


def test_the_bends_of_a_hole_turn_the_other_way():
    def turns(thickness):
        pixels = cv2.rectangle(np.full((60, 80), 255, np.uint8), (10, 10), (69, 49), 0, thickness)
        features = Chaincode(blocks=1, downsample=False, bends=4)
        return sorted(features.extract(Region.whole(Picture(pixels)))[0, 4:])

    # Each of the corners' four right angles is seen from four points.
    assert turns(cv2.FILLED) == pytest.approx([0, 4 * 2 * np.pi / (60 + 40)])
    inner, outer = turns(3)
    assert inner == pytest.approx(outer, rel=0.05)


def test_an_even_pen_takes_out_the_slant_and_discounts_a_tail():
    ladder = [[[30, 20], [30, 80]], [[70, 20], [70, 80]], *([[30, y], [70, y]] for y in (20, 80))]

    def ink(lines, slant=0.0, **options):
        points = (np.array(lines) @ [[1, 0], [slant, 1]]).astype(np.int32)
        pixels = cv2.polylines(np.full((140, 140), 255, np.uint8), list(points), False, 0, 3)
        left, top, width, height = cv2.boundingRect(~pixels)
        glyph = Picture(np.pad(pixels[top:, left:][:height, :width], 3, constant_values=255))
        return EvenPen(**options).apply(glyph).pixels < 128

    assert ink(ladder, 0.3).shape[1] > 1.3 * ink(ladder).shape[1]
    assert ink(ladder, 0.3, upright=True).shape[1] == pytest.approx(ink(ladder).shape[1], abs=4)

    def shift(**options):
        plain, tailed = (ink(s, **options) for s in (ladder, [*ladder, [[50, 80], [50, 110]]]))
        feet = [np.flatnonzero(each.mean(axis=1) > 0.5)[-1] / len(each) for each in (plain, tailed)]
        return abs(feet[0] - feet[1])

    assert shift(by_moments=True) < shift() / 3


@pytest.mark.parametrize("by_moments", [False, True])
def test_dots_and_filled_loops_stay_bold_and_strokes_do_not(by_moments):
    plain = cv2.circle(np.full((80, 80), 255, np.uint8), (40, 40), 28, 0, 7)

    def gain(*blot):
        glyph = Picture(cv2.circle(plain.copy(), *blot, 0, cv2.FILLED) if blot else plain)
        thin, bold = (EvenPen(by_moments=by_moments, blots=b).apply(glyph) for b in (False, True))
        return (bold.pixels < 128).sum() - (thin.pixels < 128).sum()

    assert gain() == 0 and gain((40, 40), 3) > 15 and gain((40, 16), 11) > 40


@pytest.mark.parametrize(
    ("text", "count"), [("নদীর", 1), ("নদী,", 2), ("নদী!", 2), ("‘নদী’", 3), ("(নদী)", 3)]
)
def test_marks_are_split_off_their_word(text, count):
    regions = Words(marks=True).segment(Picture(word_image(f"ছোট {text}", 47)))
    assert [region.continues for region in regions] == [False, False, *[True] * (count - 1)]


def test_a_comma_under_the_headline_is_split_off():
    pixels = np.full((60, 140), 255, np.uint8)
    pixels[15:19, 10:112] = pixels[38:50, 110:116] = 0
    for stem in range(14, 105, 15):
        pixels[15:42, stem : stem + 4] = 0
    line = Region.whole(Picture(pixels), (26, 9))
    word, comma = Words(marks=True).of_line(line)
    assert (word.picture.size[0], comma.picture.size[0]) == (100 + 8, 6 + 8)


def test_confusable_groups():
    confusion = 50 * np.eye(6)
    confusion[0, 3], confusion[3, 4], confusion[2, 1], confusion[5, 0] = 9, 8, 7, 0.1
    assert confusable_groups(confusion, 3) == [[0, 3, 4], [1, 2]]


def test_the_grid_by_moments_ignores_a_slant():
    upright = np.array([[[30, 10], [30, 90]], [[30, 50], [80, 50]], [[80, 10], [80, 90]]])

    def density(slant, by_moments):
        lines = (upright @ [[1, 0], [slant, 1]]).astype(np.int32)
        pixels = cv2.polylines(np.full((100, 140), 255, np.uint8), list(lines), False, 0, 3)
        counts = Chaincode(by_moments=by_moments).extract(Region.whole(Picture(pixels)))
        return counts.reshape(-1, 4).sum(axis=1) / counts.sum()

    by_box, by_moments = (abs(density(0.35, m) - density(0, m)).sum() for m in (False, True))
    assert by_moments < by_box / 3


@pytest.mark.parametrize(
    ("say", "expected"), [(0, [4, 2, 2]), (0.5, [2.5, 3.5, 2]), (1, [1, 5, 2])]
)
def test_the_second_stage_decides_within_its_group(say, expected):
    first, second = (np.log([[1.0] * len(odds), odds]) for odds in ([4, 2, 2], [1, 5]))
    arrays = {"mlp/first/0": first, "mlp/group0/0": second, "mlp/groups": np.array([0, 0, -1])}
    score = Perceptrons(say).scorer(Model(States.classes("abc"), arrays))
    assert 8 * np.exp(score(np.zeros((1, 1)))[0]) == pytest.approx(expected)


def test_a_committee_takes_the_geometric_mean_of_members_that_each_see_their_view():
    first, member = np.zeros((3, 2)), np.array([[np.log(16), 0], [0, 0]])
    arrays = {"mlp/first/0": first, "mlp/view0/0": member, "mlp/groups": np.array([-1, -1])}
    model = Model(States.classes("ab"), arrays | {"committee/views": np.array([[1, 2]])})
    assert np.exp(Perceptrons().scorer(model)(np.array([[9.0, 1.0]]))[0]) == pytest.approx(
        [0.8, 0.2]
    )


def test_each_view_of_a_frame_is_the_histograms_of_one_shape_and_grid():
    region = Region.whole(Picture(grey("kannada-character.png")))
    whole = Chaincode(by_moments=True, also_by_box=True, also_skeleton=True)
    alone = (
        Chaincode(by_moments=True),
        Chaincode(),
        replace(whole, shape="skeleton", also_skeleton=False),
    )
    for view, each in zip(whole.views, alone, strict=True):
        np.testing.assert_array_equal(whole.extract(region)[:, view], each.extract(region))


@pytest.mark.parametrize(("forward", "expected"), [(False, "one path"), (True, "many paths")])
def test_forward_sums_over_paths(forward, expected):
    many = UnitModel(np.zeros(4, int), np.full(4, 1 / 4), np.full((4, 4), 1 / 8), np.full(4, 1 / 2))
    one = UnitModel.chain(np.zeros(1, int), np.array([0.3]))
    search = Lexicon(forward).search(
        Model(States.of(["many paths", "one path"], [many, one]), {}), None
    )
    assert search(np.zeros((3, 1)))[0].spans[0].unit == expected


@pytest.mark.parametrize(
    "decoder", [Beam(weight=0.0, bonus=0.0), BestPath()], ids=["beam", "best-path"]
)
def test_a_decoder_takes_the_likeliest_well_formed_reading(bangla, decoder):
    """A vowel sign can't follow a digit."""
    units = bangla.model.states.units
    scores = np.full((5, len(units) + 1), -40.0)
    scores[::2, 0] = 0
    for frame, unit, score in (1, "৩", -0.3), (1, "ত", -1.5), (3, "া", 0):
        scores[frame, units.index(unit) + 1] = score
    [match] = decoder.search(bangla.model, bangla.front.script)(scores)
    assert [span.unit for span in match.spans] == ["ত", "া"]
