import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
import pytesseract
import pytest
from lxml import etree
from ocrmypdf import BadArgsError, ocr
from PIL import Image

from horof_bridges.worker import Worker
from ocr_core import HorofError, read
from support import ROOT, SAMPLES, cer, grey, needs_program, truth

COMMAND = shutil.which("horof-tesseract", path=Path(sys.executable).parent)
FAULTS = ROOT / "tests/faults/files"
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


def test_orientation_finds_the_script():
    image = str(FAULTS / "kannada-upside-down.jpg")
    found = pytesseract.image_to_osd(image, output_type=pytesseract.Output.DICT)
    assert (found["orientation"], found["script"]) == (180, "Kannada")


def run(*arguments, **more):
    return subprocess.run([COMMAND, *arguments], capture_output=True, **more)


def test_a_line_has_all_that_was_found(heading):
    image, text = heading
    twice = Image.fromarray(np.vstack([np.asarray(image)] * 2))
    assert pytesseract.image_to_string(twice, config="--psm 7") == f"{text} {text}\n"


def test_the_resolution_sizes_the_pdf_and_results_replace_files(heading, heading_file, tmp_path):
    (tmp_path / "out.txt").write_text("typed")
    done = run(heading_file, tmp_path / "out", "--dpi", "36", "pdf", "txt", "hocr")
    assert (done.returncode, done.stderr) == (0, b"")
    sheet = pypdfium2.PdfDocument(tmp_path / "out.pdf")[0]
    assert sheet.get_size() == tuple(2 * side for side in heading[0].size)
    assert (tmp_path / "out.txt").read_text("utf-8") == f"{heading[1]}\n"
    assert b"scan_res 36 36" in (tmp_path / "out.hocr").read_bytes()


def test_what_has_no_effect_is_named(heading_file):
    flags = "-l tam -l ben --oem 0 --tessdata-dir x --psm 4 -c tessedit_pageseg_mode=6 -c a=1 batch"
    done = run(heading_file, "-", *flags.split(), text=True, encoding="utf-8")
    named = done.stderr.strip().partition("no effect: ")[2].split(", ")
    assert sorted(named) == ["--oem 0", "--psm 4", "--tessdata-dir", "-l tam", "a", "batch"]


def test_a_block_a_line_and_a_word():
    first_row = pytesseract.image_to_string(COLUMNS, config="--psm 6").splitlines()[1]
    assert first_row.startswith("ঋতু বদলের") and "শরৎকালে" in first_row
    line = next(read(COLUMNS).pages[0].lines)
    for part, mode in (line, 7), (line.words[1], 8):
        text = pytesseract.image_to_string(COLUMNS.crop(part.box), config=f"--psm {mode}")
        assert text == f"{part.text}\n"


def test_the_languages_limit_the_choice_of_recognizers(monkeypatch):
    def is_read(**options):
        return cer(truth("tamil.jpg"), pytesseract.image_to_string(str(page), **options)) < 0.05

    page = SAMPLES / "tamil.jpg"
    assert is_read() and is_read(lang="ben+tam") and not is_read(lang="ben")
    monkeypatch.setenv("HOROF_RECOGNIZER", "bangla-print")
    assert not is_read()


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"config": "-c tessedit_char_whitelist=0123"}, "tessedit_char_whitelist"),
        ({"config": "-c tessedit_char_blacklist=0"}, "tessedit_char_blacklist"),
        ({"config": "makebox"}, "makebox"),
        ({"config": "--psm 5"}, "--psm 5"),
        ({"config": "--user-patterns p"}, "--user-patterns"),
        ({"lang": "ben+tha"}, "tha"),
    ],
)
def test_what_it_cannot_do_is_refused_by_name(heading, options, named):
    with pytest.raises(pytesseract.TesseractError, match=named):
        pytesseract.image_to_string(heading[0], **options)


def test_streams_and_lists(heading, heading_file, tmp_path):
    assert (
        run("stdin", "stdout", input=heading_file.read_bytes()).stdout.decode() == f"{heading[1]}\n"
    )
    (tmp_path / "list.txt").write_text(f'{heading_file}\n"{heading_file}"\n')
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


def test_a_worker_runs_commands_until_one_fails(heading, heading_file, tmp_path):
    worker = Worker()
    for name in "ab":
        [warning] = worker.run([str(heading_file), str(tmp_path / name), "-c", f"{name}=1"], 100)
        assert warning.endswith(f"no effect: {name}")
        assert (tmp_path / f"{name}.txt").read_text("utf-8") == f"{heading[1]}\n"
    (tmp_path / "list.txt").touch()
    with pytest.raises(HorofError, match="names no image"):
        worker.run([str(tmp_path / "list.txt"), str(tmp_path / "c")], 100)
    assert not worker.is_alive


def with_plugin(source, folder, *flags):
    command = [sys.executable, "-m", "ocrmypdf", "--plugin", "horof_bridges.ocrmypdf", "-l", "ben"]
    command += *flags, "--sidecar", folder / "out.txt", source, folder / "out.pdf"
    done = subprocess.run(command, capture_output=True, text=True)
    pages = [] if done.returncode else (folder / "out.txt").read_text("utf-8").split("\f")
    return done.stderr, pages


def test_ocrmypdf_skips_a_page_that_is_too_large(tmp_path):
    said, pages = with_plugin(FAULTS / "page-then-long-strip.pdf", tmp_path, "--output-type", "pdf")
    assert "is skipped" in said and "32400" in said and "Traceback" not in said
    assert len(pages[0].split()) > 10 and pages[1] == "[skipped page]"


@needs_program("gs")
def test_ocrmypdf_makes_a_pdf_a_with_a_blank_page(tmp_path):
    said, pages = with_plugin(FAULTS / "text-then-blank.pdf", tmp_path, "--output-type", "pdfa")
    assert [bool(page.strip()) for page in pages] == [True, False], said
    pdf = pikepdf.open(tmp_path / "out.pdf")
    assert pdf.open_metadata().pdfa_status == "2B"
    assert all(each.read_raw_bytes() for each in pdf.objects if isinstance(each, pikepdf.Stream))


def test_ocrmypdf_honours_the_timeout_and_the_mode(tmp_path):
    COLUMNS.save(scan := tmp_path / "scan.pdf", resolution=200)
    said, pages = with_plugin(scan, tmp_path, "--output-type=pdf", "--tesseract-timeout=0.01")
    assert "timeout" in said and pages == ["[skipped page]"]
    _, [text] = with_plugin(scan, tmp_path, "--output-type=pdf", "--tesseract-pagesegmode=6")
    assert "শরৎকালে" in text.splitlines()[1]


def test_ocrmypdf_passes_on_the_users_words(heading_file, tmp_path, monkeypatch):
    commands, run_in = [], Worker.run
    monkeypatch.setattr(Worker, "run", lambda *given: commands.append(given[1]) or run_in(*given))
    (words := tmp_path / "words.txt").write_text("হরফ\n", "utf-8")
    Image.open(heading_file).save(scan := tmp_path / "scan.pdf", resolution=200)
    options = {"plugins": ["horof_bridges.ocrmypdf"], "output_type": "pdf", "use_threads": True}
    assert ocr(scan, tmp_path / "out.pdf", user_words=words, **options) == 0
    [command] = commands
    assert command[command.index("--user-words") + 1] == str(words)


@pytest.mark.parametrize(
    ("option", "value", "named"),
    [
        ("user_words", "nowhere.txt", "nowhere.txt"),
        ("user_patterns", "p", "--user-patterns"),
        ("tesseract_config", ["digits"], "--tesseract-config"),
        ("tesseract_oem", 0, "--tesseract-oem"),
        ("tesseract_thresholding", "sauvola", "--tesseract-thresholding"),
        ("tesseract_pagesegmode", 5, "--tesseract-pagesegmode 5"),
    ],
)
def test_ocrmypdf_refuses_by_name(tmp_path, option, value, named):
    files = FAULTS / "text-then-blank.pdf", tmp_path / "out.pdf"
    with pytest.raises(BadArgsError, match=named):
        ocr(*files, plugins=["horof_bridges.ocrmypdf"], output_type="pdf", **{option: value})
