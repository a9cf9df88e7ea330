"""Windows' own ways. `.ci/windows/check` runs those that need it under Wine."""

import ctypes
import io
import mimetypes
import subprocess
import sys
import threading
from types import SimpleNamespace

import docx
import pytest

import ocr_core
from horof_review.app import create_app
from horof_review.command import _listening
from horof_review.desk import Desk
from ocr_core import OutputError
from ocr_core.batch.ledger import Ledger, Work
from ocr_core.io import windows
from ocr_core.io.files import replacing
from support import horof

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")


def test_wildcards_that_no_shell_has_expanded(heading, tmp_path):
    for name in "[a] 10.png", "[a] 9.png", "a 1.png":
        heading[0].save(tmp_path / name)
    horof("read", "[a]*.pn?", "--to", "all.json", cwd=tmp_path)
    pages = ocr_core.Document.load(tmp_path / "all.json").pages
    assert [page.origin.source for page in pages] == ["[a] 9.png", "[a] 10.png"]
    assert "*.jpg: no such file" in horof("read", "*.jpg", cwd=tmp_path, code=3).err


def test_convert_to_word_replaces_no_file(heading, heading_file):
    (mine := heading_file.with_suffix(".docx")).write_text("mine")
    subprocess.run([sys.executable, "-m", "horof_desktop", heading_file], check=True)
    made = docx.Document(str(heading_file.with_name("heading (2).docx")))
    assert (mine.read_text(), made.paragraphs[0].text) == ("mine", heading[1])


@on_windows
@pytest.mark.parametrize("name", ["nul.txt", "COM1.docx", "aux .v2.md", "a:b.txt", "what?.txt"])
def test_names_that_are_no_files(heading_file, name):
    with pytest.raises(OutputError, match="Windows doesn't allow"):
        ocr_core.convert(heading_file, f"{heading_file.parent}\\{name}")
    assert list(heading_file.parent.iterdir()) == [heading_file]


@on_windows
def test_a_stem_that_is_a_device():
    assert [*map(windows.allowed_stem, ["Con", "console"])] == ["_Con", "console"]


@on_windows
def test_a_file_that_another_program_holds(tmp_path):
    (path := tmp_path / "book.docx").write_text("old")
    with path.open() as held:
        with pytest.raises(OutputError, match="such as Word"), replacing(path) as stream:
            stream.write(b"new")
        assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
        with replacing(path) as stream:
            stream.write(b"new")
            threading.Timer(0.05, held.close).start()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["new"]


def test_a_damaged_ledger_is_replaced(tmp_path, cache):
    Ledger().close()
    (cache / "ledger/files.sqlite").write_bytes(b"damaged" * 999)
    Ledger().note(tmp_path / "a.txt", "", Work())
    assert Ledger().may_have_written(tmp_path / "a.txt")


@pytest.mark.parametrize(("code_page", "garbles"), [(437, True), (65001, False)])
def test_a_console_that_would_garble_a_pipe(monkeypatch, code_page, garbles):
    """Simulated, since Wine has no PowerShell."""
    kernel = SimpleNamespace(GetConsoleOutputCP=lambda: code_page)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(windows, "sys", SimpleNamespace(platform="win32", stdout=io.RawIOBase()))
    assert windows.garbles_pipes() == garbles


def test_text_is_utf_8_whatever_the_code_page(heading, heading_file):
    assert horof("read", heading_file, env={"PYTHONIOENCODING": "cp1252"}).out.strip() == heading[1]


def test_a_registry_that_takes_scripts_for_text(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    client = create_app(Desk(tmp_path, "bangla-print")).test_client()
    assert client.get("/static/main.js").mimetype == "text/javascript"


def test_a_port_is_not_shared(tmp_path):
    with _listening(0) as other:
        port = other.getsockname()[1]
        assert "--port" in horof("review", "--port", port, "--folder", tmp_path, code=2).err
