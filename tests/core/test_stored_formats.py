"""What users stored with a release must open in every later one. Add samples; never edit them."""

import numpy as np

from horof_review.folder import Folder
from ocr_core import Document, Match, Model, Pipeline, Span, read
from ocr_core.stages import Reading
from support import ROOT, SAMPLES, cer, truth

STORED = ROOT / "tests/stored/1"


def test_a_result():
    [page] = Document.load(STORED / "review/bangla-print/1.json").pages
    assert (page.text, page.width, page.dpi) == ("বারো মাস", 640, 300)
    assert [(w.box, w.confidence, w.alternatives) for w in page.words] == [
        ((10, 5, 90, 45), 0.5, (("বারে", 0.25),)),
        ((100, 5, 170, 45), 1, ()),
    ]


def test_a_result_from_before_roles_has_paragraphs():
    [page] = Document.load(STORED / "review/bangla-print/1.json").pages
    assert [(b.role, b.cell, b.lines[0].baseline) for b in page.all_blocks] == [
        ("paragraph", None, ())
    ]


def test_a_result_with_structure():
    [page] = Document.load(STORED / "structure.json").pages
    assert [(block.role, block.level) for block in page.all_blocks[:2]] == [
        ("picture", 0),
        ("heading", 1),
    ]
    assert [block.cell for block in page.tables[0].cells] == [
        (1, 0, 0, 1, 2),
        (1, 1, 0, 1, 1),
        (1, 1, 1, 1, 1),
    ]
    assert page.text == "নদী\n\nঘাট\n\t১২"
    assert (page.blocks[0].lines[0].baseline, len(page.unread)) == (((10, 55), (90, 55)), 1)


def test_a_result_of_joined_inputs_with_a_raised_number():
    [page] = Document.load(STORED / "joined.json").pages
    assert page.origin == ("photos/p2.png", 3)
    assert [(word.text, word.raised) for word in page.words] == [("নদীর", ()), ("ঘাট১২", (3, 4))]


def test_corrections():
    folder = Folder.open(STORED / "review")
    assert folder.name == "পাতা.png"
    assert folder.draft(1).texts == ["বারো মাসের"]


def test_a_model_and_its_recognizer_file():
    pipeline = Pipeline.load(STORED / "two-letters.toml")
    assert read(SAMPLES / "bangla-letter.json", pipeline).text == "ক"
    assert read(SAMPLES / "tamil-symbol.inkml", pipeline).text == "ம"


def test_a_model_with_a_quick_network():
    """To its quick network a black bar is perhaps a letter, and to its full one surely."""
    pipeline = Pipeline.load(model=STORED / "two-networks.horof")
    scores = pipeline.score(np.pad(np.ones((4, 40)), ((60, 60), (0, 0))))
    assert [[span.unit for span in match.spans] for match in pipeline.search(scores)] == [["ক"]]
    assert scores[0, 2] < -9 and pipeline.score.quick(np.ones((4, 40))).argmax() == 0


def test_a_recognizer_file_that_turns_the_quick_network_off(heading, heading_file):
    assert read(heading_file, STORED / "without-quick.toml").text == heading[1]


def test_a_model_that_squeezes_lines_and_knows_words():
    """Its odds on a word are 1 more than the word's count: 8, 2 and 0."""
    pipeline = Pipeline.load(model=STORED / "known-words.horof")
    matches = [Match((Span("ক", 0, 1),) * length, 0.6) for length in (1, 2, 3)]
    calibrated = pipeline.calibration.applied([Reading(None, matches, 1, None, None)])[0].matches
    assert [round(match.confidence, 2) for match in calibrated] == [0.9, 0.75, 0.5]
    assert pipeline.front.features.squeeze == 0.5


def test_a_review_folder_of_several_files_with_a_mended_layout():
    [path] = (STORED.with_name("2") / "reviewed").iterdir()
    folder = Folder.open(path)
    first, second = map(folder.readings().draft, folder.order)
    assert (folder.name, folder.place, folder.locate(2)[0].name) == ("নদীর বই", (2, 0), "দুই.jpg")
    assert (first.done, first.page.blocks[0].level, first.page.blocks[0].fixed) == (True, 2, True)
    assert (second.read_by, second.corrections[0].marks) == ("assamese-print", (1,))
    assert all(line.confirmed for line in first.corrections.values())


def test_a_review_folder_with_a_replaced_word_and_a_conflict():
    [path] = (STORED.with_name("3") / "reviewed").iterdir()
    folder = Folder.open(path)
    draft, [conflict] = folder.draft(1), folder.conflicts.values()
    assert [i for i, line in draft.corrections.items() if not line.confirmed] == [4]
    assert conflict == (1, draft.lines[0].polygon, "নদীর পাড়ের পাঠাগার")
    assert folder.contents == ["a91cd4b6963b4fc0"]


def test_a_model_and_a_recognizer_file_that_name_ridges_get_layout():
    assert Model.load(STORED / "with-ridges.horof").stages["segment"] == {"name": "layout"}
    pipeline = Pipeline.load(STORED / "with-ridges.toml")
    assert [each.name for each in pipeline.recognizer.choices("segment")] == ["layout"]
    assert cer(truth("columns.jpg"), read(SAMPLES / "columns.jpg", pipeline).text) < 0.01
