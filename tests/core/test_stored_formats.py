"""What users stored with a release must open in every later one. Add samples; never edit them."""

from horof_review.folder import Folder
from ocr_core import Document, Pipeline, read
from support import ROOT, SAMPLES

STORED = ROOT / "tests/stored/1"


def test_a_result():
    [page] = Document.load(STORED / "review/bangla-print/1.json").pages
    assert (page.text, page.width, page.dpi) == ("বারো মাস", 640, 300)
    assert [(w.box, w.confidence, w.alternatives) for w in page.words] == [
        ((10, 5, 90, 45), 0.5, (("বারে", 0.25),)),
        ((100, 5, 170, 45), 1, ()),
    ]


def test_corrections():
    folder = Folder.open(STORED / "review")
    assert (folder.name, folder.corrections("bangla-print", 1)) == ("পাতা.png", {0: "বারো মাসের"})


def test_a_model_and_its_recognizer_file():
    pipeline = Pipeline.load(STORED / "two-letters.toml")
    assert read(SAMPLES / "bangla-letter.json", pipeline).text == "ক"
    assert read(SAMPLES / "tamil-symbol.inkml", pipeline).text == "ம"
