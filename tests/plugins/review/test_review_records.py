"""A review folder's records are checked as they are opened."""

import json
import shutil

import pytest

from horof_review.folder import Folder
from ocr_core import InputError
from support import ROOT


@pytest.mark.parametrize(
    ("name", "change", "said"),
    [
        ("document.json", {"pages": "two"}, "pages"),
        ("document.json", {"order": [1, 1]}, "order disagree"),
        ("bangla-print/1.corrections.json", {"lines": {"0": 7}}, "lines"),
    ],
)
def test_damage_is_named(tmp_path, name, change, said):
    [stored] = (ROOT / "tests/stored/3/reviewed").iterdir()
    path = shutil.copytree(stored, tmp_path / stored.name) / name
    path.write_text(json.dumps(json.loads(path.read_bytes()) | change))
    with pytest.raises(InputError, match=f"{path.name}: damaged .*{said}"):
        Folder.open(tmp_path / stored.name).draft(1)


def test_a_name_that_is_not_unicode_survives(tmp_path):
    Folder(tmp_path, name := "caf\udce9.png", 1, "bangla-print").save()
    assert Folder.open(tmp_path).parts[0].name == name
