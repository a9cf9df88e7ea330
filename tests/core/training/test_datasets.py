import runpy
import unicodedata

import pytest

from horof_bangla.script import BANGLA
from ocr_core import InputError
from ocr_core.io.typed import listed_words
from ocr_core.training.datasets import load_examples
from ocr_core.training.evaluation import Errors
from support import SHARED, horof, needs_shared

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
        PLAIN.replace("\u09cb", "\u09be\u09c7").encode(),
        PLAIN.replace("\t", ",").encode(),
        f'sep=;\nMy pages;\n\npath;text;\n"a.png"; "{TEXT}";'.encode(),
        f'Lines of 1971\n"path"\t"text"\t"n"\n"a.png"\t"{TEXT}"\t7'.encode(),
        PLAIN.replace(TEXT, '"' + TEXT.replace(" ", "\n") + '"').encode(),
    ],
    ids=[
        "bom",
        "utf-16",
        "crlf",
        "header",
        "quoted",
        "nfd",
        "precomposed",
        "joiners",
        "halves",
        "csv",
        "title",
        "numbers",
        "breaks",
    ],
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


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        ('path,text\na,"ক, ""খ"""\nb,গ; ঘ', ['ক, "খ"', "গ; ঘ"]),
        ('path\ttext\na\t"ক\nb\tখ"\nc\t"গ"', ['"ক', 'খ"', '"গ"']),
        ("path;text\na;ক, খ\nb;", ["ক, খ"]),
        ("path;text;writer, if known\na;ক, খ;গ\n", ["ক, খ"]),
    ],
)
def test_quotes_and_separators_in_a_text(tmp_path, content, texts):
    (tmp_path / "list.csv").write_text(content, "utf-8")
    assert [example.text for example in load_examples(tmp_path / "list.csv")] == texts


@pytest.mark.parametrize("row", ["a,ক, খ", 'a,"ক\nb,খ'])
def test_a_row_that_could_be_read_in_two_ways(tmp_path, row):
    (tmp_path / "list.csv").write_text(f"path,text\n{row}", "utf-8")
    with pytest.raises(InputError, match=r"list\.csv: line \d"):
        load_examples(tmp_path / "list.csv")


@pytest.mark.parametrize("name", ["a.txt", "a.png.gt.txt", "a.png.txt", "A.GT.TXT", "a.gt.txt.txt"])
def test_names_of_transcriptions(tmp_path, name):
    for other, text in {"a.png": "", "b.png": "", "b.txt": "গ", "b.gt.txt": "খ", name: "ক"}.items():
        (tmp_path / other).write_text(text, "utf-8")
    found = [(example.path.name, example.text) for example in load_examples(tmp_path)]
    assert found == [("a.png", "ক"), ("b.png", "খ")]


def test_neither_a_result_nor_an_empty_file_is_a_transcription(heading_file):
    folder = heading_file.parent
    horof("read", heading_file, "-o", folder)
    assert "Horof may have written it" in horof("eval", folder, code=3).err
    heading_file.with_suffix(".gt.txt").write_text("\ufeff \n", "utf-8")
    assert "its transcription is empty" in horof("eval", folder, code=3).err


@pytest.mark.parametrize(
    "content",
    [
        "রহিম\nক'রে\n১,২০০",
        "রহিম,ক'রে, ১,২০০;",
        """["রহিম", "ক'রে", "১,২০০"]""",
        "“রহিম”;‘ক'রে’\t'১,২০০'",
    ],
)
def test_lists_of_words(tmp_path, content):
    (tmp_path / "words").write_text(content, "utf-8")
    assert listed_words(tmp_path / "words") == ["রহিম", "ক'রে", "১,২০০"]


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


@pytest.mark.parametrize(
    "lost", ["???", "???? ??, 1971?", "Memo no. 5 is for ???? only", "?", "ক\ufffd"]
)
def test_letters_that_became_question_marks_are_refused(lost, heading_file, tmp_path):
    heading_file.with_suffix(".gt.txt").write_text(lost, "utf-8")
    (tmp_path / "list.tsv").write_text(f"path\ttext\nheading.png\t{lost}\n", "utf-8")
    for data in tmp_path, tmp_path / "list.tsv":
        with pytest.raises(InputError, match="question marks in place of its letters"):
            load_examples(data)


def test_real_question_marks_stay(tmp_path):
    texts = ["কে ???", "What???", "?"]
    rows = "".join(f"a.png\t{text}\n" for text in texts)
    (tmp_path / "list.tsv").write_text(f"path\ttext\n{rows}", "utf-8")
    assert [example.text for example in load_examples(tmp_path / "list.tsv")] == texts


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("quoted", ['"{}"', "'{}'", "“{}”", '"""{}"""'])
def test_a_path_may_be_in_quotes(quoted, separator, heading_file, tmp_path):
    table = f"path{separator}text\n{quoted.format(heading_file)}{separator}নদী\n"
    (tmp_path / "list.csv").write_text(table, "utf-8")
    assert [example.path for example in load_examples(tmp_path / "list.csv")] == [heading_file]
