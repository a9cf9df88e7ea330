"""Files with several images, and other inputs that must neither be dropped nor refused."""

import io
import os
import subprocess
import tracemalloc

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from ocr_core import Input, InputError, Source
from support import horof, needs_program

LEVELS = [40, 120, 200]


def saved(kind, images, **options):
    if kind == "HEIF":
        pytest.importorskip("pillow_heif").register_heif_opener()
    stream = io.BytesIO()
    images[0].save(stream, kind, save_all=True, append_images=images[1:], **options)
    return stream.getvalue()


def plain(level, side=64):
    return Image.new("RGB", (side, side), (level,) * 3)


def levels(content):
    opened = Input(Source("photo", content=content))
    return [opened.page(number + 1).pixels.mean() for number in range(len(opened))]


@pytest.mark.parametrize("kind", ["GIF", "WEBP", "PNG", "MPO", "HEIF"])
def test_each_frame_is_a_page(kind):
    assert levels(saved(kind, list(map(plain, LEVELS)))) == pytest.approx(LEVELS, abs=3)


def test_a_heics_primary_image_comes_first():
    content = saved("HEIF", list(map(plain, LEVELS)), primary_index=1)
    assert levels(content) == pytest.approx([120, 40, 200], abs=3)


def test_a_jpegs_other_images_are_named_unless_they_are_maps(caplog):
    gain_map = plain(120)
    gain_map.encoderinfo = {"xmp": b'<x hdrgm:Version="1.0"/>'}
    assert len(levels(saved("MPO", [plain(40), gain_map]))) == 1
    assert not caplog.text
    assert len(levels(saved("MPO", [plain(40), plain(120, side=16)]))) == 1
    assert "photo: image 2 of it" in caplog.text


def test_a_jpeg_whose_later_images_were_cut_off_is_still_read():
    content = saved("MPO", list(map(plain, LEVELS)))
    assert levels(content[: content.index(b"\xff\xd8\xff", 2)]) == pytest.approx([40], abs=3)


@pytest.mark.parametrize("kind", ["PNG", "GIF", "MPO"])
def test_a_pdf_shows_each_frame_with_its_text(kind, heading, tmp_path):
    blank = Image.new("L", heading[0].size, 255)
    (tmp_path / "frames").write_bytes(saved(kind, [blank, heading[0]]))
    horof(
        "read", tmp_path / "frames", "--to", tmp_path / "a.pdf", "--to", tmp_path / "a.txt", "-j1"
    )
    assert heading[1] in (tmp_path / "a.txt").read_text("utf-8")
    pages = pypdfium2.PdfDocument(tmp_path / "a.pdf")
    assert [np.array(page.render().to_pil()).min() < 128 for page in pages] == [False, True]


@needs_program("c44")
@pytest.mark.parametrize("name", ["বই/পাতা.djvu".encode(), b"caf\xe9/page.djvu"])
def test_a_djvu_file_of_any_name_in_any_locale(name, tmp_path, monkeypatch):
    plain(120).save(tmp_path / "page.ppm")
    subprocess.run(["c44", "page.ppm", "page.djvu"], cwd=tmp_path, check=True)
    os.renames(tmp_path / "page.djvu", path := tmp_path / os.fsdecode(name))
    monkeypatch.setenv("LC_ALL", "C")
    assert Input(Source.file(path)).page(1).size == (64, 64)


@pytest.mark.parametrize("first", [".DATA_ID mine", ".X_DIM 400", ".MY_OWN 1", ".PAD Wacom"])
def test_unipen_may_start_with_any_statement(first):
    content = f"{first}\n.COORD X Y\n.PEN_DOWN\n1 2\n3 4\n.PEN_UP\n".encode()
    assert Input(Source("ink", content=content)).page(1).strokes[0].shape == (2, 2)


@pytest.mark.parametrize(
    ("start", "point", "end"),
    [
        ("[[", "[1,2],", "[1,2]]]"),
        ("<ink>", "<trace>1 2</trace>", "</ink>"),
        ("CHARACTER_NAME: a\nPEN_DOWN\n", "1 2 1\n", "END_CHARACTER"),
    ],
)
def test_too_much_ink_is_refused_before_it_is_parsed(start, point, end):
    content = (start + point * 1_300_000 + end).encode()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="more points than the limit"):
            Input(Source("ink", content=content)).page(1)
        assert tracemalloc.get_traced_memory()[1] < 4 * len(content)
    finally:
        tracemalloc.stop()
