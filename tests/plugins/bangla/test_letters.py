"""Signs and letters that people check first, other scripts, and confidence."""

import re
from dataclasses import replace

import numpy as np
import pytest
import torch
from PIL import Image
from rapidfuzz.distance import Levenshtein

from benchmarks.compose import Sheet, broken
from horof_hmm.grammar import TextGrammar
from horof_print.corpus import Corpus
from horof_print.emissions import Network
from horof_print.language import language_model
from horof_print.synthesis.fonts import Font
from horof_print.training.export import quantised
from horof_print.training.network import LineNetwork
from horof_print.training.self_labelling import _may_lack_a_mark
from ocr_core import Match, Model, Picture, Pipeline, Registry, Rival, Span, read
from ocr_core.scripts import language_units, model_units
from ocr_core.stages import Reading
from support import FONTS, ROOT, SAMPLES, grey, horof, truth

FAULTS = ROOT / "tests/faults/letters"


def page_and_truth(name, recognizer="bangla-print"):
    [page] = read(FAULTS / f"{name}.png", recognizer).pages
    return page, (FAULTS / f"{name}.gt.txt").read_text("utf-8")


@pytest.mark.parametrize(
    "name",
    [
        "clock-visarga",
        "signed-numbers",
        "footnotes-2",
        "rare-conjuncts",
        "lookalikes",
        "contacts",
        "stamp",
        "card",
        "part-numbers",
        "spaced-heading",
    ],
)
def test_as_printed(name):
    page, expected = page_and_truth(name)
    # A gap before a danda may be a space or the face's own bearing.
    assert page.text.replace(" ॥", "॥").split() == expected.replace(" ॥", "॥").split()
    assert not page.warnings


@pytest.mark.parametrize("name", ["show-through", "show-through-only"])
@pytest.mark.parametrize("recognizer", ["auto", "bangla-print", "bangla-hand"])
def test_the_back_of_the_leaf_reads_as_nothing(name, recognizer):
    page, expected = page_and_truth(name, recognizer)
    assert len(page.text.split()) == len(expected.split())
    assert recognizer == "bangla-hand" or page.text.split() == expected.split()
    assert not page.unread and not (page.text and page.warnings)


def test_a_hasanta_that_shows_has_a_joiner_wherever_that_changes_the_print():
    page, expected = page_and_truth("zwnj")
    assert page.text.split() == re.sub("\u200c(?![ক-হ])", "", expected).split()
    assert page.text.count("\u200c") == 3


@pytest.mark.parametrize(
    ("recognizer", "marked", "plain", "is_passed_over"),
    [
        ("bangla-print", "আহ্\u200cম", "আহম", True),
        ("bangla-print", "তা’আ", "তাআ", True),
        ("bangla-print", "কফ়ির", "কফির", True),
        ("bangla-print", "বড়ই", "বডই", False),
        ("tamil-print", "அவர்க", "அவரக", False),
    ],
)
def test_the_language_model_passes_over_a_rare_mark(recognizer, marked, plain, is_passed_over):
    pipeline = Pipeline.load(recognizer)
    script, units = pipeline.front.script, pipeline.model.states.units
    grammar = TextGrammar(units, script, pipeline.model.ngram, 1)
    one, other = (
        grammar.after(grammar.start(), list(map(units.index, script.encode(text))))
        for text in (marked, plain)
    )
    assert (one == other) == is_passed_over


@pytest.mark.parametrize("sentence", ["হতে পারে।", "কে বলল?", "চলে যাও!"])
def test_a_quote_that_the_image_favours_closes_after_a_stop(bangla, sentence):
    column = {unit: index for index, unit in enumerate(bangla.model.states.units, 1)}
    units = bangla.front.script.encode(sentence)
    chances = np.full((2 * len(units) + 2, len(column) + 1), 1e-9)
    chances[1::2, 0] = 1
    chances[range(0, 2 * len(units), 2), [column[unit] for unit in units]] = 1
    chances[-2, [0, column["’"]]] = 0.45, 0.55
    assert bangla.search(np.log(chances))[-1].spans[-1].unit == "’"


def test_raised_numbers_are_marked():
    page, _ = page_and_truth("footnotes-2")
    assert "".join(word.text[place] for word in page.words for place in word.raised) == "১২৩৪৫৬৭৮"


def test_foreign_words_give_a_warning_and_no_junk():
    page, expected = page_and_truth("foreign-words")
    assert page.text.split() == re.sub("[\u0600-\u097f](?<!।)", "", expected).split()
    assert "in another script" in page.warnings[0] and page.unread


def test_assamese_has_its_recognizer_and_no_model_of_its_own():
    page, expected = page_and_truth("assamese", "assamese-print")
    assert (page.text.split(), page.warnings) == (expected.split(), ())
    models = {
        Registry.installed().get("recognizers", f"{s}-print").model for s in ("assamese", "bangla")
    }
    assert len(models) == 1


@pytest.mark.parametrize(
    ("image", "used", "named"),
    [
        (FAULTS / "assamese.png", "bangla", "assamese"),
        (SAMPLES / "river.jpg", "assamese", "bangla"),
        (SAMPLES / "kannada.jpg", "bangla", "kannada"),
        (SAMPLES / "tamil.jpg", "bangla", "tamil"),
        (SAMPLES / "river.jpg", "tamil", "bangla"),
    ],
)
def test_the_warning_names_the_recognizer_to_use(image, used, named):
    assert re.findall(r"-r (\S+)", horof("read", image, "-r", f"{used}-print").err) == [
        f"{named}-print"
    ]


def test_confidence_foretells_the_mistakes_within_a_factor_of_two():
    """On synthetic wear, which is heavy enough to make some."""
    chances, wrong = [], []
    for seed in range(6):
        words = list(read(broken(grey("columns.jpg"), seed)).pages[0].words)
        edits = Levenshtein.editops([word.text for word in words], truth("columns.jpg").split())
        places = {edit.src_pos for edit in edits if edit.tag != "insert"}
        chances += [word.confidence for word in words]
        wrong += [place in places for place in range(len(words))]
        assert all(w.confidence + sum(a.confidence for a in w.alternatives) < 1.001 for w in words)
    doubts, wrong = 1 - np.array(chances), np.array(wrong)
    assert wrong.sum() > 20 and 0.5 < doubts.sum() / wrong.sum() < 2
    assert doubts[wrong].mean() > 4 * doubts[~wrong].mean()


def test_of_two_words_that_look_as_clear_the_known_one_is_trusted_more(bangla):
    words = (bangla.front.script.encode(word) for word in ("ভর্তি", "ভতির্ন"))
    matches = [Match(tuple(Span(unit, 0, 1) for unit in units), 0.95) for units in words]
    known, new = bangla.calibration.applied([Reading(None, matches, 1, None, None)])[0].matches
    assert 1 - new.confidence > 3 * (1 - known.confidence)


def test_a_rival_costs_more_confidence_than_doubt_alone(bangla):
    alone = Match(tuple(Span(unit, 0, 1) for unit in "কলম"), 0.8)
    contested = Match(alone.spans, 0.8, (Rival(tuple("কমল"), 0.2),))
    plain, rivalled = bangla.calibration.applied(
        [Reading(None, [alone, contested], 1, None, None)]
    )[0].matches
    assert plain.confidence > rivalled.confidence


def test_answers_come_likeliest_first(tmp_path):
    Image.fromarray(broken(grey("kannada.jpg")[::2, ::2], 0)).save(tmp_path / "page.png")
    (tmp_path / "words").write_text(", ".join(truth("kannada.jpg").split()[::2]), "utf-8")
    flags = "-r", "kannada-print", "--words", tmp_path / "words", "-n", "5"
    words = horof("read", tmp_path / "page.png", *flags).out.split("\n\n")
    chances = [
        [float(chance) for chance in word.split()[1::2]] for word in words if " " not in word
    ]
    assert max(map(len, chances)) > 2
    assert all(each == sorted(each, reverse=True) for each in chances)


def test_a_model_without_calibration_keeps_its_decoders_confidence(bangla):
    arrays = {k: v for k, v in bangla.model.arrays.items() if not k.startswith("calibration/")}
    plain = Pipeline(bangla.recognizer, replace(bangla.model, arrays=arrays), bangla.registry)
    words = [list(read(grey("columns.jpg"), each).pages[0].words) for each in (plain, bangla)]
    assert [w.text for w in words[0]] == [w.text for w in words[1]]
    assert [w.confidence for w in words[0]] != [w.confidence for w in words[1]]


def test_eight_bits_keep_the_odds_however_the_logits_drift(bangla):
    lines = bangla.front.frames(Picture(grey("columns.jpg")))[:12]
    network = LineNetwork(lines[0].shape[1], len(bangla.model.states))
    network.restore(bangla.model.part("weights"))
    with torch.no_grad():
        network.states.weight -= 2  # the same for every state
        whole = np.concatenate(lines)
        exact = network.eval()(torch.tensor(whole.T[None, None])).log_softmax(2)[0].numpy()
    arrays = {"network/onnx": quantised(network, lines)}
    scores = Network().scorer(Model(bangla.model.states, arrays))(whole)
    assert abs(scores - exact)[(exact > -8) & (exact < -1)].mean() < 0.5


@pytest.mark.parametrize("mark", "):,")
def test_a_word_whose_mark_was_overruled_is_no_label(bangla, mark):
    sheet = Sheet(700, 130, *[Font(FONTS / "NotoSansBengali-Regular.ttf")] * 2)
    sheet.row([(f"নদীর নাম{mark} পদ্মা", 30, 0)], 85, 40)
    [reading] = bangla.readings(Picture(sheet.pixels))
    assert not any(_may_lack_a_mark(reading, bangla))
    first, marked, last = reading.matches
    overruled = reading._replace(matches=[first, Match(marked.spans[:-1], 1.0), last])
    assert list(_may_lack_a_mark(overruled, bangla)) == [False, True, False]


def in_doubt(pipeline, before, one, other, after):
    """What is read where the image slightly favours `one` unit over the `other`, or the blank."""
    column = {unit: index for index, unit in enumerate(["", *pipeline.model.states.units])}
    encode = pipeline.front.script.encode
    frames = [{unit: 1} for unit in encode(before + "x")[:-1]] + [{one: 0.52, other: 0.48}]
    frames += [{unit: 1} for unit in encode("x" + after)[1:]]
    chances = np.full((2 * len(frames), len(column)), 1e-9)
    chances[1::2, 0] = 1
    for row, frame in zip(chances[::2], frames, strict=True):
        row[[column[unit] for unit in frame]] = list(frame.values())
    words = ([span.unit for span in match.spans] for match in pipeline.search(np.log(chances)))
    return " ".join(map(pipeline.front.script.decode, words))


@pytest.mark.parametrize(
    ("before", "one", "other", "after"),
    [
        ("সেই ১", "৯", "৩", "৭১ সালে"),
        ("সেই ", "১", "৭", "৯৭১ সালে"),
        ("in 20", "2", "7", "0 and"),
        ("মোট ১০০", "০", "", " টাকা"),
        ("মোট ১", ".", "", "৫০ টাকা"),
        ("মোট ১", ".", ",", "০০০ টাকা"),
        ("মোট ১৯", " ", "", "৭১ টাকা"),
        ("মান ", "-", "", "৫ হলে"),
        ("মান ", ".", "", "৫ হলে"),
        ("(ঘ) i, ii", "i", "", " ও"),
        ("(", "v", "x", "iii) নদী"),
        ("World War I", "I", "V", " ended"),
    ],
)
def test_only_the_image_chooses_between_numerals(bangla, before, one, other, after):
    assert in_doubt(bangla, before, one, other, after) == before + one + after
    assert in_doubt(bangla, before, other, one, after) == before + other + after


@pytest.mark.parametrize(
    ("before", "wrong", "right", "after"),
    [("the v", "x", "i", "llage is"), ("the vi", "I", "l", "lage"), ("সেই ১৯", "8", "৪", "৭ সালে")],
)
def test_what_is_no_numeral_is_still_mended(bangla, before, wrong, right, after):
    assert in_doubt(bangla, before, wrong, right, after) == before + right + after


@pytest.fixture(scope="module")
def taught(tmp_path_factory):
    """A grammar from prose without a dot, a digit or a sign."""
    path = tmp_path_factory.mktemp("prose") / "prose.txt"
    path.write_text(" ".join(re.findall("[ঁ-ৎ]+।?", truth("river.jpg")) * 200), "utf-8")
    script = Registry.installed().get("scripts", "bangla")
    units = model_units(script)
    arrays = language_model(Corpus(script, [path]), language_units(units), 6)
    grammar = TextGrammar(units, script, Model(None, arrays).ngram, 1)

    def cost(before, unit):
        context = grammar.after(grammar.start(), list(map(units.index, script.encode(before))))
        return -grammar.advance(context, units.index(unit))[0]

    return cost


@pytest.mark.parametrize(("before", "unit"), [("www", "."), ("www.x.co", "m"), ("১২.", "১")])
def test_a_language_model_learns_what_its_text_lacks(taught, before, unit):
    assert taught(before, unit) < 3


@pytest.mark.parametrize("unit", "☑λঔ")
def test_a_unit_that_no_text_has_can_be_read(taught, unit):
    assert 4 < taught("নদী", unit) < 8


@pytest.mark.parametrize(("gap", "expected"), [(1, ["নতুনঘাস"]), (9, ["নতুন", "ঘাস"])])
def test_spaced_syllables_are_parted_where_the_gap_is_wider(bangla, gap, expected):
    units = ["", *bangla.model.states.units]
    frames = [*"ন ", "", *"তু ", "", *"ন ", *[""] * gap, *"ঘা ", "", "স"]
    scores = np.log(np.eye(len(units), dtype=np.float32)[list(map(units.index, frames))] + 1e-12)
    words = ("".join(span.unit for span in match.spans) for match in bangla.search(scores))
    assert list(words) == expected
