import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pypdfium2
import pytesseract
import pytest
from lxml import etree
from PIL import Image

from ocr_core import read
from support import SAMPLES, cer, grey, truth

COMMAND = shutil.which("horof-tesseract", path=Path(sys.executable).parent)
COLUMNS = Image.open(SAMPLES / "columns.jpg")


@pytest.fixture(autouse=True)
def the_one_changed_line(monkeypatch):
    monkeypatch.setattr(pytesseract.pytesseract, "tesseract_cmd", COMMAND)


def test_version_and_languages():
    assert pytesseract.get_tesseract_version().release >= (4, 1)
    assert {"ben", "eng", "kan", "osd", "tam"} <= set(pytesseract.get_languages())


def test_text_with_harmless_options():
    config = "--oem 1 --dpi 300 --tessdata-dir nowhere -c preserve_interword_spaces=1 quiet"
    text = pytesseract.image_to_string(COLUMNS, "ben+eng", config)
    assert cer(truth("columns.jpg"), text) < 0.01


def test_another_language():
    assert (
        cer(truth("tamil.jpg"), pytesseract.image_to_string(str(SAMPLES / "tamil.jpg"), "tam"))
        < 0.02
    )


def test_every_output_has_the_words(heading):
    image, text = heading
    data = pytesseract.image_to_data(image, output_type=pytesseract.Output.DICT)
    rows = zip(data["text"], data["left"], data["width"], data["level"], strict=True)
    assert [row[:3] for row in rows if row[3] == 5] == [
        (word.text, word.box.left, word.box.width) for word in read(image).pages[0].words
    ]
    assert (
        etree.fromstring(pytesseract.image_to_alto_xml(image)).xpath("//@CONTENT") == text.split()
    )
    plain, pdf, hocr = pytesseract.run_and_get_multiple_output(image, ["txt", "pdf", "hocr"])
    assert (
        plain.split()
        == etree.fromstring(hocr).xpath("//*[@class='ocrx_word']/text()")
        == text.split()
    )
    assert pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_range() == text


@pytest.mark.parametrize("clockwise", [0, 90, 180])
def test_orientation(clockwise):
    turned = COLUMNS.rotate(-clockwise, expand=True)
    found = pytesseract.image_to_osd(turned, output_type=pytesseract.Output.DICT)
    assert (found["orientation"], found["rotate"]) == (clockwise, -clockwise % 360)
    assert found["script"] == "Bengali" and found["orientation_conf"] > 14


def test_a_block_a_line_and_a_word():
    first_row = pytesseract.image_to_string(COLUMNS, config="--psm 6").splitlines()[1]
    assert first_row.startswith("ঋতু বদলের") and "শরৎকালে" in first_row
    line = next(read(COLUMNS).pages[0].lines)
    for part, mode in (line, 7), (line.words[1], 8):
        text = pytesseract.image_to_string(COLUMNS.crop(part.box), config=f"--psm {mode}")
        assert text == f"{part.text}\n"


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"config": "-c tessedit_char_whitelist=0123"}, "tessedit_char_whitelist"),
        ({"config": "makebox"}, "makebox"),
        ({"config": "--psm 5"}, "--psm 5"),
        ({"config": "--user-patterns p"}, "--user-patterns"),
        ({"lang": "ben+hin"}, "hin"),
        ({"lang": "ben+tam"}, "one language"),
    ],
)
def test_what_it_cannot_do_is_refused_by_name(heading, options, named):
    with pytest.raises(pytesseract.TesseractError, match=named):
        pytesseract.image_to_string(heading[0], **options)


def test_streams_and_lists(heading, heading_file, tmp_path):
    def run(*arguments, **more):
        return subprocess.run([COMMAND, *arguments], capture_output=True, **more)

    assert (
        run("stdin", "stdout", input=heading_file.read_bytes()).stdout.decode() == f"{heading[1]}\n"
    )
    (tmp_path / "list.txt").write_text(f"{heading_file}\n" * 2)
    assert run(tmp_path / "list.txt", "-").stdout.decode().split("\f") == [f"{heading[1]}\n"] * 2
    assert b"overwrite" in run(tmp_path / "list.txt", tmp_path / "list").stderr


def ocrmypdf(*arguments):
    """With no other program within reach."""
    env = os.environ | {"PATH": str(Path(sys.executable).parent)}
    command = [sys.executable, "-m", "ocrmypdf", "--output-type", "pdf", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=env)


def test_ocrmypdf_needs_no_tesseract_and_its_bangla_copies_out(tmp_path):
    pages = [Image.fromarray(np.rot90(grey("columns.jpg"), turns)) for turns in (0, 1)]
    pages[0].save(tmp_path / "scan.pdf", save_all=True, append_images=pages[1:], resolution=200)
    files = tmp_path / "scan.pdf", tmp_path / "out.pdf"
    done = ocrmypdf("--plugin", "horof_bridges.ocrmypdf", "-l", "ben+eng", "--rotate-pages", *files)
    assert done.returncode == 0, done.stderr
    for sheet in pypdfium2.PdfDocument(files[1]):
        assert sheet.get_width() > sheet.get_height()
        assert cer(truth("columns.jpg"), sheet.get_textpage().get_text_range()) < 0.01
    unchosen = ocrmypdf(*files)
    assert unchosen.returncode and "tesseract" in unchosen.stderr
