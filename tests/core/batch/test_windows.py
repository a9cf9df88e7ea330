"""Windows, simulated: each test imitates one of its ways."""

import ctypes
import io
import mimetypes
import socket
import sys
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

import ocr_core
from horof_review.app import create_app
from horof_review.desk import Desk
from ocr_core import OutputError
from ocr_core.batch.ledger import Ledger, Work
from ocr_core.io import windows
from ocr_core.io.files import replacing
from review_browser import reviewed_at
from support import horof


@pytest.fixture
def on_windows(monkeypatch):
    system = SimpleNamespace(platform="win32", stdout=None)
    monkeypatch.setattr(windows, "sys", system)
    monkeypatch.setattr(
        "ocr_core.batch.workers.sys", SimpleNamespace(platform="win32", stdout=sys.stdout)
    )
    monkeypatch.setattr("ocr_core.io.parts.fcntl", None)
    return system


def test_wildcards_that_no_shell_has_expanded(heading, tmp_path):
    for name in "[a] 10.png", "[a] 9.png", "a 1.png":
        heading[0].save(tmp_path / name)
    horof("read", "[a]*.pn?", "--to", "all.json", cwd=tmp_path)
    pages = ocr_core.Document.load(tmp_path / "all.json").pages
    assert [page.origin.source for page in pages] == ["[a] 9.png", "[a] 10.png"]
    assert "*.jpg: no such file" in horof("read", "*.jpg", cwd=tmp_path, code=3).err


def test_workers_that_are_started_afresh(on_windows, heading, heading_file):
    documents = ocr_core.read_many([heading_file] * 2, jobs=2)
    assert [document.text for document in documents] == [heading[1]] * 2


@pytest.mark.parametrize("name", ["nul.txt", "COM1.docx", "aux .v2.md", "a:b.txt", "what?.txt"])
def test_names_that_are_no_files(on_windows, heading_file, name):
    with pytest.raises(OutputError, match="Windows doesn't allow"):
        ocr_core.convert(heading_file, heading_file.with_name(name))
    assert list(heading_file.parent.iterdir()) == [heading_file]


def test_a_stem_that_is_a_device(on_windows):
    assert [*map(windows.allowed_stem, ["Con", "console"])] == ["_Con", "console"]


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_another_program_holds(on_windows, monkeypatch, tmp_path, refusals):
    (path := tmp_path / "book.docx").write_text("old")
    left, replace = iter(range(refusals)), Path.replace

    def held(part, target):
        if next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(part, target)

    monkeypatch.setattr(Path, "replace", held)
    try:
        with replacing(path) as stream:
            stream.write(b"new")
    except OutputError as error:
        assert "open in a program such as Word" in str(error)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["new" if refusals == 2 else "old"]


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
def test_a_damaged_ledger_is_closed_before_it_is_removed(monkeypatch, tmp_path, cache):
    Ledger().close()
    (cache / "ledger/files.sqlite").write_bytes(b"damaged" * 999)
    unlink = Path.unlink

    def unless_open(path):
        assert path not in [each.resolve() for each in Path("/proc/self/fd").iterdir()]
        unlink(path)

    monkeypatch.setattr(Path, "unlink", unless_open)
    Ledger().note(tmp_path / "a.txt", "", Work())
    assert Ledger().may_have_written(tmp_path / "a.txt")


@pytest.mark.parametrize(("code_page", "garbles"), [(437, True), (65001, False)])
def test_a_console_that_would_garble_a_pipe(on_windows, monkeypatch, code_page, garbles):
    kernel = SimpleNamespace(GetConsoleOutputCP=lambda: code_page)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    on_windows.stdout = io.RawIOBase()
    assert windows.garbles_pipes() == garbles


def test_text_is_utf_8_whatever_the_code_page(heading, heading_file):
    assert horof("read", heading_file, env={"PYTHONIOENCODING": "cp1252"}).out.strip() == heading[1]


def test_a_registry_that_takes_scripts_for_text(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    client = create_app(Desk(tmp_path, "bangla-print")).test_client()
    assert client.get("/static/main.js").mimetype == "text/javascript"


def test_two_review_servers_on_one_port(tmp_path):
    with reviewed_at(tmp_path / "a") as address:
        port = urlsplit(address).port
        assert "--port" in horof("review", "--port", port, "--folder", tmp_path / "b", code=2).err


def test_the_port_is_claimed_for_one_server_alone(monkeypatch):
    from horof_review.command import _listening

    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    with _listening(0) as listener:
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE)
        assert not listener.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)
