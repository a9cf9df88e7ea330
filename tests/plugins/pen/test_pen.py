import json
import tarfile

import numpy as np
import pytest
import torch
from pomegranate.gmm import GeneralMixtureModel
from scipy import optimize, stats

from horof_bangla_strokes.density import scorer_of, softened
from horof_bangla_strokes.dirichlet import Dirichlet, StrokeDistribution
from horof_bangla_strokes.letter_hmm import letter_hmm
from horof_bangla_strokes.preprocess import EvenStrokes
from horof_bangla_strokes.shape import extremum_points, shape
from horof_hmm.training.baum_welch import baum_welch
from horof_tamil_hmm_sdtw.preprocess import Resample
from horof_tamil_hmm_sdtw.symbols import SYMBOLS, TAMIL_SYMBOLS
from horof_tamil_hmm_sdtw.trajectory import Trajectory, derivative, direction_angle, polynomial_fit
from ocr_core import Ink, Input, InputError, Region, Source
from support import SAMPLES, SHARED, horof, needs_shared

STROKES = [[[10, 0], [10, 20], [30, 50]], [[0, 5], [40, 5]]]
FILES = {
    "json": json.dumps({"strokes": STROKES}),
    "json of objects": json.dumps([[{"x": x, "y": y} for x, y in s] for s in STROKES]),
    "uci": "CHARACTER_NAME: A\nSTROKE_COUNT: 2\n X Y STYLUS_STATE STROKE\nPEN_DOWN\n10 0 1 1\n"
    "10 20 1 1\n30 50 1 1\nPEN_UP 0\nPEN_DOWN\n0 5 1 2\n40 5 1 2\nPEN_UP 0\nEND_CHARACTER: A\n",
    "hp unipen": ".VERSION 1.0 0\n.COORD X Y T\n.SEGMENT CHARACTER\n.PEN_DOWN\n10 0 7\n10 20 0\n"
    "30 50 0\n.PEN_UP\n.PEN_DOWN\n0 5 0\n40 5 0\n.PEN_UP\n",
    "unipen": '.VERSION 1.0\n.COORD Y X\n.SEGMENT CHARACTER 1-3:1 OK "ক"\n.PEN_DOWN\n9 9\n.PEN_UP\n'
    ".PEN_DOWN\n50 10\n30 10\n0 30\n.PEN_UP\n1 1\n.PEN_DOWN\n45 0\n45 40\n7 7\n",
    "inkml": '<ink xmlns="http://www.w3.org/2003/InkML"><trace>10 0,\'0\'20,"20"10</trace>'
    "<traceGroup><trace>0 5 T, 40 *</trace></traceGroup></ink>",
}


def opened(text, encoding="utf-8"):
    return Input(Source("ink", content=text.encode(encoding)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_strokes(kind, encoding):
    ink = opened(FILES[kind].replace("\n", "\r\n"), encoding).page(1)
    assert [stroke.tolist() for stroke in ink.strokes] == STROKES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"strokes": []}', "empty"),
        ('{"strokes": [[[3, 4], [3, 4]]]}', "single point"),
        ('{"strokes": [[[3, "x"]]]}', "numbers"),
        ('{"strokes": [[[3, NaN], [1, 2]]]}', "numbers"),
        ('{"strokes": [[[3, 4', "JSON"),
        (json.dumps([[[i, i] for i in range(100_001)]]), "limit of 100,000"),
        ("<ink><trace></trace></ink>", "empty"),
        ('<!DOCTYPE ink [<!ENTITY a "1 2">]><ink><trace>&a;</trace></ink>', "entities"),
        (".VERSION 1.0\n.INCLUDE ../secret\n", "includes"),
        ('.VERSION 1.0\n.SEGMENT WORD 0-9 ? "a"\n.PEN_DOWN\n1 2\n', "not among"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_ink_gets_its_cause(text, cause):
    with pytest.raises(InputError, match=f"^ink: .*{cause}"):
        opened(text).page(1)


def test_an_image_for_a_pen_recognizer():
    done = horof("read", SAMPLES / "words.png", "-r", "bangla-strokes", code=3)
    assert "words.png: bangla-strokes reads pen ink only" in done.err


def test_stages_that_cannot_meet():
    done = horof("read", "x", "-r", "bangla-strokes", "--segment", "layout", code=2)
    assert "'layout' takes images, not pen ink" in done.err


@needs_shared
def test_other_producers_files(tmp_path):
    with tarfile.open(SHARED / "data/ink-formats/samples.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    paths = [
        *tmp_path.glob("unipen_r01*/data/**/*.dat"),
        *tmp_path.glob("inkml/*"),
        *tmp_path.glob("*lipitk/usr0/*"),
    ]
    books = {path.name: Input(Source.file(path)) for path in paths}
    assert all(
        book.page(number + 1).strokes for book in books.values() for number in range(len(book))
    )
    assert [books["app0032.dat"].page(n).label for n in (1, 2, 3)] == ["9", "8", "7"]
    assert (len(books["hpb2-an.dat"]), books["000001t02.txt"].page(1).label) == (408, "1")


def test_the_papers_preprocessing():
    ink = Ink((np.array([[5.0, 5], [5, 5], [5, 15], [5, 55]]), np.array([[30.0, 30]])))
    line, dot = EvenStrokes().apply(ink).strokes
    np.testing.assert_allclose(line, [[0, y] for y in range(0, 101, 10)], atol=1e-9)
    assert dot.tolist() == [[50, 50]]
    [path] = Resample().apply(ink).strokes
    assert (len(path), path.min(), round(path.max(), 1)) == (60, 0, 1)


def test_stroke_features_of_a_corner():
    corner = np.array([[0.0, 0], [0, 10], [0, 20], [0, 30], [10, 30]])
    assert extremum_points(corner).tolist() == [[0, 0], [0, 30], [10, 30]]
    assert shape(corner).tolist() == [0.25, 0, 0, 0, 0, 0, 0.75, 0, 2, 18, 40]


def test_trajectory_features_of_a_cubic():
    t = np.arange(-6.0, 7) / 3
    points = np.column_stack([t, t**3 + 2 * t**2])
    np.testing.assert_allclose(polynomial_fit(points)[6], [1, 0, 0, 2, 0, 1], atol=1e-9)
    assert derivative(points)[6, 0] == pytest.approx(1 / 3)
    assert direction_angle(np.array([[0.0, 0], [-1, -1]]))[0] == pytest.approx(1.25 * np.pi)


@pytest.mark.parametrize("way", [1, -1])
def test_curvature_tells_which_way_the_pen_turns(way):
    turn = way * np.linspace(0, 4, 30)
    arc = Ink((np.column_stack([np.cos(turn), np.sin(turn)]),))
    assert Trajectory("curvature").extract(Region.whole(arc))[4:-4] == pytest.approx(way)


@pytest.mark.parametrize("stage", [EvenStrokes(by_moments=True), Resample(by_moments=True)])
def test_moments_take_out_place_and_proportions(stage):
    turn = np.linspace(0, 2 * np.pi, 200)
    for size in [30, 30], [40, 25]:
        ring = stage.apply(Ink((np.column_stack([np.cos(turn), np.sin(turn)]) * size + 500,)))
        low, high = ring.strokes[0].min(axis=0), ring.strokes[0].max(axis=0)
        # A ring's radius is √2 deviations, and 3.5 of them make the unit.
        assert (high - low) / (high + low) == pytest.approx([2**1.5 / 3.5] * 2, rel=0.13)


def two_stroke_classes(apart):
    rng = np.random.default_rng(0)

    def drawn(kind):
        return np.r_[np.full(8, 1 / 8), rng.normal([kind * apart, 0, 50], 3)]

    rows = (torch.tensor(np.array([drawn(kind) for _ in range(200)])) for kind in (0, 1))
    return [StrokeDistribution(300, 0.1).fit(each).freeze() for each in rows], drawn


def test_a_letters_transitions_are_counted_in_writing_order():
    strokes, drawn = two_stroke_classes(apart=50)
    samples = [np.array([drawn(kind) for kind in path]) for path in ([0, 0, 1], [0, 1], [1])]
    for iterations in 0, 2:
        model = letter_hmm(
            np.arange(2), strokes, np.full(2, 0.5), samples, iterations=iterations, smoothing=1e-6
        )
        assert model.transitions == pytest.approx(np.array([[1, 2], [0, 0]]) / 3, abs=1e-4)
        assert [*model.start, *model.end] == pytest.approx([2 / 3, 1 / 3, 0, 1], abs=1e-4)


def test_pomegranates_baum_welch_agrees_with_hmmlearns():
    """The classes overlap, so that counting misplaces strokes."""
    strokes, drawn = two_stroke_classes(apart=4)
    samples = [np.array([drawn(kind) for kind in path]) for path in [[0, 1, 1], [1]] * 30]
    start, trained = (
        letter_hmm(np.arange(2), strokes, np.full(2, 0.5), samples, iterations=n, smoothing=1e-9)
        for n in (0, 1)
    )
    scores = [
        np.column_stack([s.log_probability(torch.tensor(x)) for s in strokes]) for x in samples
    ]
    expected, _ = baum_welch(start, scores, prior=0)
    assert trained.transitions == pytest.approx(expected.transitions, abs=1e-5)
    assert abs(trained.transitions - start.transitions).max() > 0.01


@pytest.mark.parametrize("alphas", [[0.4, 0.7, 2], [30, 5, 12, 80]])
def test_dirichlet_against_scipy(alphas):
    shares = np.random.default_rng(0).dirichlet(alphas, 4000)
    fitted = Dirichlet(np.ones(len(alphas))).fit(shares)
    best = optimize.minimize(
        lambda logs: -stats.dirichlet.logpdf(shares.T, np.exp(logs)).mean(),
        np.log(alphas),
        tol=1e-9,
    )
    np.testing.assert_allclose(fitted.alphas, np.exp(best.x), rtol=2e-3)
    np.testing.assert_allclose(fitted.alphas, alphas, rtol=0.08)
    np.testing.assert_allclose(
        fitted.log_probability(shares), stats.dirichlet.logpdf(shares.T, fitted.alphas.numpy())
    )


def test_dirichlets_work_in_a_pomegranate_mixture():
    rng, truth = np.random.default_rng(0), [[9, 2, 2], [2, 2, 9]]
    shares = torch.tensor(np.vstack([rng.dirichlet(alphas, 1500) for alphas in truth]))
    mixture = GeneralMixtureModel([Dirichlet([3, 2, 1]), Dirichlet([1, 2, 3])]).fit(shares)
    np.testing.assert_allclose(
        [part.alphas.tolist() for part in mixture.distributions], truth, rtol=0.15
    )


def test_dots_and_zero_shares_are_safe_and_scored_alike_without_torch():
    frames = np.array([shape(np.array([[5.0, 5]]))] * 3 + [shape(np.array([[0.0, 0], [9, 0]]))])
    rows = torch.tensor(softened(frames, 0.03))
    dots = StrokeDistribution(most=300, ridge=3).fit(rows[:3])
    parameters = {
        "alphas": dots.shares.alphas,
        "means": dots.place.means,
        "covariances": dots.place.covs,
    }
    score = scorer_of(
        {k: v.numpy()[None] for k, v in parameters.items()} | {"smoothing": np.array(0.03)}
    )
    np.testing.assert_allclose(score(frames)[:, 0], dots.log_probability(rows))
    assert -np.inf < score(frames)[3, 0] < score(frames)[0, 0] < np.inf


def test_tamil_symbols_compose():
    assert len(set(SYMBOLS)) == 156
    drawn = ["ெ", "க", "ா", "டு", " ", "ை", "க", " ", "ெ", "ப", "ள", "7"]
    assert TAMIL_SYMBOLS.decode(drawn[:7]) == "கொடு கை"
    assert TAMIL_SYMBOLS.encode("கொடு கை பௌ7") == drawn
