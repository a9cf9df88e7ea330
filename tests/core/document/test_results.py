"""JSON results: whatever a page holds comes back, and a damaged one is refused."""

import io
import json
from dataclasses import replace

import numpy as np
import pytest

from ocr_core import Block, Box, Document, InputError, Line, Page, Word
from ocr_core.document.page import Alternative, Cell, Origin, Part, Role
from ocr_core.document.results import page_from_json, page_to_json
from support import ROOT

BOX = Box(1, 2, 30, 40)
WORD = Word("নদী", BOX.corners, 0.5, (Alternative("নদি", 0.25),), (Part("ন", BOX),), (2,))
CELL = Block((Line((WORD,), BOX.corners),), Role.CELL, cell=Cell(1, 0, 0, 2, 1))
PAGE = Page((CELL,), 50, 60, insets=((1, Block((), Role.PICTURE, outline=BOX.corners)),))


def written(document):
    document.write_json(stream := io.BytesIO())
    return stream.getvalue()


def is_within(old, new):
    if isinstance(old, dict):
        return all(is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


@pytest.mark.parametrize("brief", [False, True])
def test_a_page_comes_back_with_its_types(brief):
    assert repr(page_from_json(page_to_json(PAGE, brief=brief))) == repr(PAGE)


@pytest.mark.parametrize("name", ["joined.json", "structure.json"])
def test_a_stored_result_is_written_again_with_all_that_it_had(name):
    path = ROOT / "tests/stored/1" / name
    assert is_within(json.loads(path.read_bytes()), json.loads(written(Document.load(path))))


def test_a_file_name_that_is_not_unicode_survives(tmp_path):
    name = b"caf\xe9.png".decode("utf-8", "surrogateescape")
    page = replace(PAGE, origin=Origin(name, 2), error=f"{name}: cut short")
    (tmp_path / "a.json").write_bytes(written(Document((page,), name, "bangla-print")))
    back = Document.load(tmp_path / "a.json")
    assert (back.source, [*back.pages]) == (name, [page])


def test_numbers_of_numpy_are_stored_as_numbers():
    page = replace(PAGE, width=np.int32(50), dpi=np.float32(300))
    assert page_from_json(page_to_json(page)) == replace(PAGE, dpi=300)


def test_a_value_of_the_wrong_kind_is_refused_with_its_place(tmp_path):
    content = written(Document((PAGE,), "a.png", "bangla-print"))
    (tmp_path / "a.json").write_bytes(content.replace(b'"confidence":0.5', b'"confidence":"high"'))
    with pytest.raises(InputError, match=r"a\.json: .*damaged.*words\[0\]\.confidence"):
        Document.load(tmp_path / "a.json")
