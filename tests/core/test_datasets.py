import runpy
import unicodedata

import pytest

from horof_bangla.script import BANGLA
from ocr_core import InputError
from ocr_core.datasets import load_examples
from ocr_core.evaluation import Errors
from support import SHARED, needs_shared

TEXT = "বড় সময়ে কোথায় “যাও”"
PLAIN = f"path\ttext\na.png\t{TEXT}\n"


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("\n", "\r\n\r\n\t\r\n").encode(),
        f"Writer\t TEXT\tPath \n7\t{TEXT}\ta.png".encode(),
        f'"path"\t"text"\n"a.png"\t"{TEXT}"'.encode(),
        unicodedata.normalize("NFD", PLAIN).encode(),
        PLAIN.replace("য\u09bc", "\u09df").encode(),
        PLAIN.replace("সম", "স\u200cম\u200d\u200b").encode(),
    ],
    ids=["bom", "utf-16", "crlf", "header", "quoted", "nfd", "precomposed", "joiners"],
)
def test_lists_as_people_save_them(tmp_path, content):
    (tmp_path / "list.tsv").write_bytes(content)
    [example] = load_examples(tmp_path / "list.tsv")
    assert (example.path, BANGLA.normalise(example.text)) == (tmp_path / "a.png", TEXT)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_bijoy_text_is_named(tmp_path, encoding):
    (tmp_path / "a.png").touch()
    (tmp_path / "a.gt.txt").write_text("Avwg evsjvq Mvb MvB, †Zvgv‡K fv‡jvevwm", encoding)
    with pytest.raises(InputError, match=r"a\.gt\.txt.*Bijoy"):
        load_examples(tmp_path)


def test_a_transcription_with_no_image(tmp_path):
    (tmp_path / "a.gt.txt").write_text("ক", "utf-8")
    with pytest.raises(InputError, match=r"a\.gt\.txt: no input"):
        load_examples(tmp_path)


@needs_shared
def test_eval_agrees_with_the_reference_scorer():
    reference = runpy.run_path(str(SHARED / "tools/score.py"))["errors"]
    pair = "‘নাম ঃ রাম’ — ( ১ ) এল ।\nকে ? ৳ ৫ + ২", "'নামঃ বাম' -- (১) এল। কে? ৳৫ + ২"
    errors = Errors.between(*pair, BANGLA)
    assert (
        errors.character_edits,
        errors.characters,
        errors.word_edits,
        errors.words,
    ) == reference(*pair)
