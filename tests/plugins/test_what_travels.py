"""A result says that Horof made it, and holds nothing that its reader can't see."""

import io

import pikepdf
import pytest
from PIL import Image

from ocr_core import Document, Page, write
from pdfs import searchable, with_old_words
from support import ROOT, SAMPLES

FAULTS = ROOT / "tests/faults"
BLANK = Document((Page((), 420, 420),))


def opened(content):
    return pikepdf.open(io.BytesIO(content))


@pytest.mark.parametrize(
    "content", [with_old_words([]), (SAMPLES / "words.png").read_bytes()], ids=["pdf", "png"]
)
def test_a_pdf_names_its_maker(content):
    assert str(opened(searchable(BLANK, content)).docinfo.Horof).startswith("Horof ")


def test_a_png_names_its_maker(tmp_path):
    write(BLANK, tmp_path / "a.overlay.png", "overlay", original=with_old_words([]))
    write(BLANK, tmp_path / "a.page.xml", "page", original=with_old_words([]))
    assert [Image.open(path).info["Software"] for path in tmp_path.rglob("*.png")] == ["Horof"] * 2
