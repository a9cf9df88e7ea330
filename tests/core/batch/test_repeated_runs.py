"""A run says the same each time, and reads each page once."""

import logging
import os
import shutil
from pathlib import Path

import docx
import pypdfium2
import pytest
from PIL import Image

import ocr_core
from ocr_core import Document, InputError, Page, Source
from ocr_core.batch.book import Book, PageRanges
from ocr_core.batch.plan import plan
from ocr_core.batch.report import Report
from ocr_core.registry import Registry
from support import ROOT, SAMPLES, grey, horof

OTHER = "The library opens at 9 every morning."


@pytest.fixture
def photos(heading, tmp_path):
    (folder := tmp_path / "photos").mkdir()
    heading[0].save(folder / "p1.png")
    Image.fromarray(grey("columns.jpg")[760:830, 350:900]).save(folder / "p2.png")
    return folder


@pytest.fixture
def book(photos, tmp_path):
    first, second = map(Image.open, sorted(photos.iterdir()))
    first.save(path := tmp_path / "scan.pdf", save_all=True, append_images=[second, first])
    return path


def found(*names):
    books = plan(list(map(str, names)), PageRanges(), Registry.installed())
    return [book.error or Path(book.source.name).name for book in books]


def sheets(path):
    return [sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(path)]


def test_a_walk_passes_over_results_wherever_they_are_taken(photos, tmp_path, cache, caplog):
    for name in "book.pdf", "book.json", "book.docx", "book.overlay.png":
        ocr_core.convert(photos, photos / name)
    copy = shutil.copytree(photos, tmp_path / "copy")
    assert found(photos) == found(copy) == ["p1.png", "p2.png"]
    assert "passed over" not in caplog.text
    (photos / "p2.png").unlink()
    assert found(photos) == ["p1.png"] and "book.pdf" in caplog.text
    shutil.rmtree(cache)
    assert found(copy) == ["p1.png", "p2.png"] and str(copy / "book.pdf") in caplog.text
    assert found(copy / "book.pdf") == ["book.pdf"]


def test_a_walk_passes_over_review_folders(photos, caplog):
    shutil.copytree(ROOT / "tests/stored/2/reviewed", review := photos / "work")
    (review / "training").mkdir()
    shutil.copy(photos / "p1.png", review / "training/a91cd4b6963b4fc0-1-1.png")
    assert found(photos) == ["p1.png", "p2.png"]
    assert "a91cd4b6963b4fc0/original" in caplog.text


def test_links_are_followed_once_or_named(photos, tmp_path, caplog):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    shutil.copy(photos / "p1.png", elsewhere / "p3.png")
    links = {"z": elsewhere, "a.png": "p2.png", "self": ".", "up": "..", "unplugged": "nowhere"}
    for name, target in links.items():
        (photos / name).symlink_to(target)
    assert found(photos) == ["p1.png", "p2.png", "p3.png"]
    assert str(photos / "up") in caplog.text and str(photos / "unplugged") in caplog.text
    assert found(photos, photos / "p1.png", elsewhere) == ["p2.png", "p3.png", "p1.png"]


def test_a_folder_that_cant_be_read_is_an_error(photos, monkeypatch):
    (locked := photos / "z").mkdir()
    entries = Path.iterdir

    def unless_locked(folder):
        if folder == locked:
            raise PermissionError(13, "Permission denied")
        return entries(folder)

    monkeypatch.setattr(Path, "iterdir", unless_locked)
    assert found(photos) == ["p1.png", "p2.png", f"{locked}: permission denied"]


def test_an_input_that_changes_leaves_nothing_in_the_journal(heading, photos, tmp_path):
    heading[0].save(last := photos / "p3.png", compress_level=0)
    own = last.read_bytes()

    def swap(done, total):
        if done == 1:
            shutil.copy(photos / "p2.png", last)

    assert ocr_core.convert(photos, tmp_path / "a.txt", jobs=1, progress=swap) == [str(last)]
    last.write_bytes(own)
    ocr_core.convert(last, tmp_path / "b.txt")
    assert (tmp_path / "b.txt").read_text("utf-8").strip() == heading[1]


def test_a_resumed_run_gives_the_same_warnings(tmp_path):
    ink = (SAMPLES / "bangla-letter.json").read_bytes()
    for number in range(1, 7):
        (tmp_path / f"p{number}.json").write_bytes(ink + b" " * number)
    first, second = (
        horof("read", ".", "--to", name, "-j", 1, cwd=tmp_path).err for name in ("a.txt", "b.txt")
    )
    assert second == f"horof: 6 of 6 pages were read before\n{first}"
    assert first.count("it is pen ink") == 1 and "p1.json to p6.json: it is pen ink" in first


def test_warnings_of_a_kind_share_a_line(caplog):
    report = Report()
    for name, page, count in ("b.pdf", 4, 1), *(("a.pdf", n, 2) for n in (7, 2, 1, 3)):
        report.add(name, page, f"{count} line{'s' * (count > 1)} of text could not be read")
    writer = logging.getLogger("horof_writers")
    with report.gathering("b.pdf"):
        for page in 5, 6, 5:
            writer.warning("a picture of page %d is left out: %s", page, "b.pdf: no such file")
            writer.warning("%s, page %d: its old text is damaged", "b.pdf", page + 2)
        writer.warning("%s: its old text is damaged (page %s)", "a.pdf", "8, 9")
    report.give([Book(Source(name), Path(), length=9) for name in ("a.pdf", "b.pdf")])
    assert caplog.messages == [
        "a.pdf, pages 1-3, 7; b.pdf, page 4: 9 lines of text could not be read",
        "a.pdf, pages 8-9; b.pdf, pages 7-8: its old text is damaged",
        "b.pdf, pages 5-6: a picture is left out: b.pdf: no such file",
    ]


def test_to_gives_the_pages_asked_for_under_their_own_numbers(book, tmp_path):
    horof("read", book, "--pages", 2, "--to", tmp_path / "a.pdf", "--to", tmp_path / "a.json")
    assert sheets(tmp_path / "a.pdf") == [OTHER]
    assert [page.number for page in Document.load(tmp_path / "a.json").pages] == [2]


def test_results_are_inputs(heading, book, photos, tmp_path):
    horof("read", "scan.pdf", "photos/p2.png", "-o", "out", "-f", "json", cwd=tmp_path)
    whole, single = tmp_path / "out/scan.json", tmp_path / "out/p2.json"
    single.write_text(single.read_text("utf-8"), "utf-16")
    assert horof("read", whole, "--pages", 2).out.strip() == OTHER
    horof("read", whole, single, "--pages", "-2", "--to", tmp_path / "all.pdf")
    assert sheets(tmp_path / "all.pdf") == [OTHER, heading[1], OTHER]
    ocr_core.convert(whole, tmp_path / "part.pdf", pages="2")
    assert sheets(tmp_path / "part.pdf") == [OTHER]
    assert "scan-2" not in horof("read", whole, "-o", tmp_path / "out", "-f", "docx").err
    assert OTHER in [each.text for each in docx.Document(tmp_path / "out/scan.docx").paragraphs]
    assert "-r is for reading" in horof("read", whole, "-r", "tamil-print", code=2).err


@pytest.mark.parametrize("damage", [('"number":2', '"number":"x"'), ('"number":2', '"number":1')])
def test_a_damaged_result_is_named(tmp_path, damage):
    pages = tuple(Page((), 9, 9, number) for number in (1, 2))
    ocr_core.write(Document(pages), path := tmp_path / "a.json")
    path.write_text(path.read_text().replace(*damage))
    with pytest.raises(InputError, match=r"a\.json: "):
        ocr_core.convert(path, tmp_path / "a.txt")


def test_a_result_takes_no_pictures_from_another_photo(photos, tmp_path):
    ocr_core.convert(photos / "p1.png", result := tmp_path / "a.json")
    shutil.copy(photos / "p2.png", photos / "p1.png")
    with pytest.raises(InputError, match="no longer the file that was read"):
        ocr_core.convert(result, tmp_path / "a.pdf")
    assert ocr_core.convert(result, tmp_path / "a.docx") == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--clean --to a.docx", "--clean is for plain text"),
        ("-n 2 -f json", "-n is for plain text"),
        ("-n 2 --reflow", "can't go with"),
        ("-f md --to a.txt", "format md"),
        ("--force", "-o or --to"),
    ],
)
def test_no_flag_is_dropped(heading_file, tmp_path, flags, cause):
    assert cause in horof("read", heading_file, *flags.split(), cwd=tmp_path, code=2).err


def test_quoted_paths_and_names_that_are_not_utf_8(heading, heading_file, tmp_path):
    try:
        path = heading_file.rename(tmp_path / os.fsdecode(b"caf\xe9.png"))
    except (OSError, UnicodeError):
        pytest.skip("this file system has only Unicode names")
    horof("read", f'"{path}"', "-o", f'"{tmp_path}"', "-f", "json", "-f", "pdf")
    assert path.with_suffix(".txt").read_text("utf-8").strip() == heading[1]
    assert not horof("read", tmp_path, "--to", tmp_path / "a.txt").err.count("warning")
