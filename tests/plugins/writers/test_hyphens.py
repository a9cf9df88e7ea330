"""Broken words are mended by the language model that read them."""

from dataclasses import replace

import numpy as np
import pytest

from horof_bangla.script import BANGLA
from ocr_core import Document, Model, Registry
from ocr_core.hmm.ngram import estimate
from ocr_core.models.model import in_part
from ocr_core.recognizers.hyphens import hyphenation
from ocr_core.scripts import language_units
from support import SAMPLES, horof
from typeset import document, lines, prose, written

PRINT = Registry.installed().get("recognizers", "bangla-print")
# The shipped language model joins the first, and keeps the hyphen of the second.
FIRST, SECOND = ("সর-", "কারের"), ("বাবা-", "মায়ের")


@pytest.fixture
def contrary(tmp_path):
    """A model file whose language model has it the other way round."""
    model = Model.load(PRINT.model)
    index = {unit: place for place, unit in enumerate(language_units(model.states.units))}
    symbols = np.array([index[unit] for unit in BANGLA.encode("সর-কারের বাবামায়ের " * 50)])
    arrays = {k: model.arrays[k] for k in model.arrays if not k.startswith(("language/", "kin/"))}
    arrays |= in_part("language", estimate(symbols, len(index), 5, min_count=1))
    replace(model, arrays=arrays, kin={}).save(path := tmp_path / "contrary.horof")
    return path


def read_by(recognizer):
    """A stored result with both words broken inside a page, and the second between pages too."""
    text = (
        f"{lines(1)} {FIRST[0]}\n{FIRST[1]} {lines(1, 9)} {SECOND[0]}\n{SECOND[1]} {lines(2, 18)}"
    )
    result = document(
        [prose(f"{text} {SECOND[0]}", 200, full=True)],
        [prose(f"{SECOND[1]} {lines(2, 40)}\nশেষ।", 200, indent=0)],
    )
    stored = written(result, "json").replace(
        b'"recognizer":""', f'"recognizer":"{recognizer.name}"'.encode()
    )
    pages = Document.from_json(stored, "").pages
    pages = [replace(p, hyphenation=tuple(hyphenation(p, [recognizer]))) for p in pages]
    return written(replace(result, pages=pages), "json")


def mended(stored):
    text = written(Document.from_json(stored, ""), "txt:clean=true").decode()
    return [word for word in text.split() if word.endswith((FIRST[1], SECOND[1]))]


@pytest.mark.parametrize("name", ["bangla-print", "mine"])
def test_another_model_decides(contrary, name):
    stored = read_by(replace(PRINT, name=name, model=contrary))
    assert mended(stored) == ["সর-কারের", "বাবামায়ের", "বাবামায়ের"]
    contrary.write_bytes(PRINT.model.read_bytes())
    assert mended(stored) == ["সর-কারের", "বাবামায়ের", "বাবা-মায়ের"]
    contrary.unlink()
    assert mended(stored) == ["সর-কারের", "বাবামায়ের", "বাবা-মায়ের"]


@pytest.mark.parametrize("name", ["bangla-print", "mine"])
def test_an_installed_model_is_found_without_its_path(name):
    stored = read_by(replace(PRINT, name=name))
    assert mended(stored) == ["সরকারের", "বাবা-মায়ের", "বাবা-মায়ের"]
    assert b".horof" not in stored


def test_a_word_is_mended_by_its_own_recognizer():
    stored = read_by(Registry.installed().get("recognizers", "tamil-print"))
    assert mended(stored)[0] == "সর-কারের"


def test_an_old_result_of_an_unknown_recognizer_is_mended_by_its_language():
    result = document([prose(f"{lines(2)} {FIRST[0]}\n{FIRST[1]} {lines(1, 30)}\nশেষ।", 200)])
    assert mended(written(replace(result, recognizer="mine"), "json")) == ["সরকারের"]


def test_the_command_records_the_model_as_it_was_named(contrary):
    flags = "--model", contrary.name, "-f", "json"
    read = horof("read", SAMPLES / "words.png", *flags, cwd=contrary.parent).out
    [page] = Document.from_json(read.encode(), "").pages
    assert [(each.script, each.model) for each in page.hyphenation] == [("bangla", contrary.name)]
