"""The user's files are theirs, and no text is left where they can't see it."""

import os
import stat
import time
from dataclasses import replace

import pytest
from PIL import Image

import ocr_core
from ocr_core import Block, Box, OutputError, Role, UsageError
from ocr_core.batch import journal
from ocr_core.batch.guard import Guard
from ocr_core.batch.journal import Journal
from ocr_core.batch.ledger import Work
from ocr_core.io.files import replacing
from ocr_core.training.datasets import load_examples
from support import grey, horof, installed, needs_posix

OTHER = "The library opens at 9 every morning."

# While the page is read, the user saves a file.
MEDDLER = """
from pathlib import Path
from ocr_core import hookimpl

class Meddler:
    takes = "image"
    def apply(self, sample):
        Path(__file__).with_name("heading.txt").write_text("typed meanwhile")
        return sample

@hookimpl
def register_preprocessors(register):
    register("meddler", Meddler)
"""


def other_image():
    return Image.fromarray(grey("columns.jpg")[760:830, 350:900])


def texts(folder):
    return {path.name: path.read_text("utf-8").strip() for path in folder.glob("*.txt")}


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture(scope="module")
def document(heading):
    return ocr_core.read(heading[0])


def test_a_typed_text_stays_and_the_other_name_is_kept_to(heading, heading_file, tmp_path):
    (tmp_path / "heading.txt").write_text("typed")
    for _ in range(2):
        assert "heading-2" in horof("read", heading_file, "-o", tmp_path).err
    assert texts(tmp_path) == {"heading.txt": "typed", "heading-2.txt": heading[1]}
    horof("read", heading_file, "-o", tmp_path, "--force")
    assert texts(tmp_path)["heading.txt"] == heading[1]


def test_the_other_name_is_not_another_inputs(heading, heading_file, tmp_path):
    (tmp_path / "heading.txt").write_text("typed")
    other_image().save(second := tmp_path / "heading-2.png")
    horof("read", heading_file, second, "-o", tmp_path)
    assert [texts(tmp_path)[f"heading-{n}.txt"] for n in (2, 3)] == [OTHER, heading[1]]


def test_a_corrected_file_is_refused_before_any_reading(heading, heading_file, tmp_path, cache):
    (path := tmp_path / "book.txt").write_text("a day's work")
    assert "--force" in horof("read", heading_file, "--to", path, code=6).err
    assert path.read_text() == "a day's work" and not list(cache.rglob("*.page"))
    horof("read", heading_file, "--to", path, "--force")
    assert texts(tmp_path) == {"book.txt": heading[1]}


def test_python_replaces_only_what_is_empty_or_its_own(document, heading, heading_file, tmp_path):
    (path := tmp_path / "book.txt").touch()
    path.chmod(0o600)
    private = 0o600 if os.name == "posix" else 0o666  # Windows has only a read-only flag
    ocr_core.write(document, path)
    ocr_core.convert(heading_file, path)
    for again in ocr_core.write, ocr_core.convert:
        given = document if again is ocr_core.write else heading_file
        path.write_text("corrected")
        with pytest.raises(OutputError, match="your own work"):
            again(given, path)
        assert path.read_text() == "corrected"
        again(given, path, force=True)
        assert (texts(tmp_path), mode(path)) == ({"book.txt": heading[1]}, private)


def test_a_scan_in_the_folder_is_an_input_even_with_force(heading, heading_file, tmp_path):
    heading[0].save(scan := tmp_path / "scan.pdf")
    with pytest.raises(UsageError, match="overwrite an input"):
        ocr_core.convert(tmp_path, scan, force=True)


def test_a_read_only_file_stays_even_with_force(document, heading_file, tmp_path):
    (path := tmp_path / "heading.txt").touch(0o444)
    with pytest.raises(OutputError, match="read-only"):
        ocr_core.write(document, path, force=True)
    horof("read", heading_file, "-o", tmp_path, "--force")
    assert not path.read_text() and (tmp_path / "heading-2.txt").exists()


@needs_posix
def test_replacing_keeps_permissions_and_links(tmp_path):
    (path := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(path)
    with replacing(link) as stream:
        assert stat.S_IMODE(os.fstat(stream.fileno()).st_mode) == 0o600
        stream.write(b"new")
    assert (link.is_symlink(), path.read_text(), mode(path)) == (True, "new", 0o600)


@pytest.mark.parametrize(("umask", "expected"), [(0o022, 0o644), (0o002, 0o664), (0o077, 0o600)])
@needs_posix
def test_a_new_file_has_the_permissions_of_any_other(tmp_path, umask, expected):
    before = os.umask(umask)
    try:
        with replacing(tmp_path / "new") as stream:
            stream.write(b"new")
    finally:
        os.umask(before)
    assert mode(tmp_path / "new") == expected


def test_other_pages_and_another_photo_of_the_name_keep_both(heading, tmp_path):
    heading[0].save(path := tmp_path / "p.tif", save_all=True, append_images=[other_image()])
    for pages in "1", "2", "1":
        horof("read", path, "-o", tmp_path, "--pages", pages)
    other_image().save(path)
    horof("read", path, "-o", tmp_path)
    assert texts(tmp_path) == {"p.txt": heading[1], "p-2.txt": OTHER, "p-3.txt": OTHER}


def test_a_file_saved_during_the_run_stays(heading, heading_file, tmp_path):
    env, flags = installed(tmp_path, "meddler", MEDDLER), ["--preprocess", "meddler", "--force"]
    horof("read", heading_file, "-o", tmp_path, *flags, env=env)
    assert texts(tmp_path) == {"heading.txt": "typed meanwhile", "heading-2.txt": heading[1]}
    other_image().save(heading_file)
    horof("read", heading_file, "--to", tmp_path / "heading.txt", *flags, env=env, code=6)
    assert texts(tmp_path)["heading.txt"] == "typed meanwhile"


def test_a_file_saved_while_its_successor_is_written_stays(document, tmp_path):
    class Slow:
        def write_at(self, document, stream, original, path):
            (tmp_path / "a.txt").write_text("typed")

    with pytest.raises(OutputError, match="your own work"):
        Guard().write(Slow(), tmp_path / "a.txt", document, None, Work())
    assert texts(tmp_path) == {"a.txt": "typed"}


def test_pictures_beside_a_file_are_guarded_and_stale_ones_go(document, heading_file, tmp_path):
    def write(pictures, **options):
        figure = Block((), Role.PICTURE, outline=Box(0, 0, 90, 90).corners)
        page = document.pages[0].with_blocks([figure] * pictures)
        whole = replace(document, pages=(page,))
        ocr_core.write(whole, tmp_path / "a.md", original=heading_file, **options)
        return sorted((tmp_path / "a.md.files").iterdir())

    assert len(write(3)) == 3
    first, second = write(2)
    second.write_bytes(b"retouched")
    with pytest.raises(OutputError, match=second.name):
        write(2)
    assert write(1, force=True) == [first, second] and second.read_bytes() == b"retouched"


def test_each_file_of_a_one_page_format_is_guarded(heading_file, tmp_path):
    (path := tmp_path / "a.0002.page.xml").write_text("corrected")
    with pytest.raises(OutputError, match=path.name):
        ocr_core.convert([heading_file] * 2, tmp_path / "a.page.xml")
    assert list(tmp_path.glob("*.xml")) == [path]


@needs_posix
def test_the_journal_is_private_and_none_lies_beside_the_results(heading_file, tmp_path, cache):
    for name in ".horof-journal", ".book.horof-journal":
        (tmp_path / name).write_text("the text, from an earlier release")
    ocr_core.convert(heading_file, tmp_path / "book.txt")
    assert {path.name for path in tmp_path.iterdir()} == {"heading.png", "book.txt"}
    assert list(cache.rglob("*.page"))
    assert {mode(path) for path in cache.rglob("*")} == {0o700, 0o600}


def test_the_journal_keeps_what_was_used_last(monkeypatch, cache):
    def kept():
        own.prune()
        return sorted(path.stem for path in cache.rglob("*.page"))

    own = Journal()
    for days in 1, 2, 3, 31:
        own.store("a", days, b"page")
        os.utime(cache / f"journal/a-{days}.page", (0, time.time() - days * 24 * 3600))
    assert kept() == ["a-1", "a-2", "a-3"]
    monkeypatch.setattr(journal, "KEPT_BYTES", 2 * journal.BLOCK_BYTES)
    assert own.page("a", 3) == b"page"
    assert kept() == ["a-1", "a-3"]


def test_a_cache_that_cant_be_made_costs_no_result(heading, heading_file, tmp_path):
    env = {"HOROF_CACHE": str(heading_file / "cache")}
    assert "can't be resumed" in horof("read", heading_file, "-o", tmp_path, env=env).err
    assert texts(tmp_path) == {"heading.txt": heading[1]}


def test_a_result_is_no_transcription_but_a_typed_text_is(heading_file, tmp_path):
    other_image().save(tmp_path / "typed.png")
    ocr_core.convert(heading_file, tmp_path / "heading.txt")
    (tmp_path / "typed.txt").write_text(OTHER)
    assert [example.path.name for example in load_examples(tmp_path)] == ["typed.png"]
