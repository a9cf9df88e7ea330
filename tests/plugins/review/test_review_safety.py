"""The review server loses no work, drops no flag, and shows nothing to other accounts."""

import json
import logging
import os
import re
import shutil
import subprocess
import threading
from urllib.request import urlopen

import pytest

from horof_review.desk import Desk
from horof_review.drafts import Draft
from horof_review.folder import Folder
from horof_review.messages import collected_warnings
from ocr_core import Block, Box, Page, Word
from ocr_core.document.page import line_of
from review_browser import Book, client_of, reviewed_at, river
from support import COMMAND, ROOT, horof

OLD_FOLDER = ROOT / "tests/stored/2/reviewed"

posix = pytest.mark.skipif(os.name != "posix", reason="needs modes and terminals")


@pytest.fixture
def book(tmp_path):
    return Book.of(client_of(tmp_path / "work"), river())


def reading(*texts):
    boxes = (Box(0, top, 90, top + 20).corners for top in range(0, 300, 30))
    lines = tuple(line_of([Word(text, next(boxes), 1)]) for text in texts)
    return Page((Block(lines),), 100, 300)


def mode(path):
    return path.stat().st_mode & 0o777


@pytest.mark.parametrize("recognizer", ["first", "second"])
def test_a_late_reading_overwrites_no_correction(tmp_path, recognizer):
    """It was begun before the correction was made, and has a line more."""
    (folder := Folder(tmp_path, "a.png", 1, "first")).save()
    folder.store_page("first", reading("one", "tvo"))
    folder.save_draft(1, folder.draft(1).corrected(1, "two"))
    folder.choose(recognizer)
    folder.store_page(recognizer, reading("zero", "1", "2"), "learnt")
    for opened in folder, Folder.open(tmp_path):
        assert opened.draft(1).texts == ["one", "two"]


def test_older_work_under_another_recognizer_becomes_a_conflict(tmp_path):
    folder = Folder(tmp_path, "a.png", 1, "first")
    for name, text in ("first", "newer"), ("second", "older"):
        folder.readings(name).save(1, Draft(reading("one")).corrected(0, text))
    folder.choose("second")
    folder = Folder.open(tmp_path)
    assert folder.draft(1).texts == ["newer"]
    assert [each.text for each in folder.conflicts.values()] == ["older"]


def test_a_correction_that_is_sent_twice_is_no_conflict(book):
    was = book.texts()[0]
    for text, code in ("আমার", 200), ("আমার", 200), ("তোমার", 409):
        book.ask("PUT", "/pages/1/lines/0", text=text, was=was, code=code)
    [conflict] = book.ask("GET", "/conflicts")
    ticket = book.client.get(f"{book.path}/export/txt").headers["X-Warnings"]
    assert "wait for your choice" in book.client.get(f"/api/documents/warnings/{ticket}").json[0]
    book.ask("POST", f"/conflicts/{conflict['name']}", was=was, code=409)
    assert book.texts()[0] == "আমার"


def test_only_what_a_person_has_seen_is_certain(book):
    def confidences():
        lines = json.loads(book.export("json"))["pages"][0]["blocks"][1]["lines"]
        return [word["confidence"] for word in lines[0]["words"]]

    before = confidences()
    assert min(before) < 1
    book.ask("POST", "/replace", matches=book.ask("GET", "/matches?text=নদীর")["matches"], text="ক")
    assert confidences() == [before[0], 1, *before[2:]]
    book.ask("PUT", "/pages/1/lines/2", text="আমার")
    book.ask("POST", "/pages/1/structure", action="join-lines", at=[1, 0, 0])
    assert book.ask("POST", "/training")["lines"] == 0


def test_a_done_page_is_open_again_with_newly_read_text(book):
    book.ask("PATCH", "/pages/1", done=True)
    assert book.ask("PUT", "/pages/1/lines/0", text=book.texts()[0].replace(" ", "", 1))["done"]
    assert not book.ask("POST", "/pages/1/reading", recognizer="tamil-print")["done"]


def test_exported_lines_that_the_user_has_changed_stay(book, tmp_path):
    def texts():
        return [p.read_text("utf-8").strip() for p in sorted(training.glob("*.gt.txt"))]

    training = tmp_path / "work/training"
    for index, text in enumerate("কখগ"):
        book.ask("PUT", f"/pages/1/lines/{index}", text=text)
    assert book.ask("POST", "/training")["warnings"] == []
    (training / f"{book.key}-0001-000.gt.txt").write_text("আমার", "utf-8")
    picture = (training / f"{book.key}-0001-000.png").read_bytes()
    book.ask("PUT", "/pages/1/lines/1", text="ঘ")
    assert "0001-000" in book.ask("POST", "/training")["warnings"][0]
    assert texts() == ["আমার", "ঘ", "গ"]
    book.ask("POST", "/pages/1/structure", action="delete-line", at=[0, 0, 0])
    book.ask("POST", "/training")
    assert texts() == ["আমার", "ঘ", "গ"]
    assert (training / f"{book.key}-0001-000.png").read_bytes() == picture


def test_a_request_gets_no_other_request_s_warnings():
    log = logging.getLogger("horof_writers")
    with collected_warnings() as warnings:
        (other := threading.Thread(target=log.warning, args=["theirs"])).start()
        other.join()
        log.warning("mine")
    log.warning("later")
    assert warnings == ["mine"]


def test_every_route_needs_the_secret(book):
    app = book.client.application
    root = app.config["APPLICATION_ROOT"]
    for rule in app.url_map.iter_rules():
        path = re.sub("<.*?>", "1", rule.rule.replace("<key>", book.key))
        for method in rule.methods:
            for start in "", root[:-1], f"{root}0", "/ক":
                answer = book.client.open(path, method=method, base_url=f"http://localhost{start}")
                assert answer.status_code == 403 and root not in answer.text
    answer = book.client.get("/")
    assert answer.status_code == 200 and "Set-Cookie" not in answer.headers


@posix
def test_the_browser_s_command_line_has_no_secret(tmp_path):
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$@"\n')
    browser.chmod(0o700)
    ours, theirs = os.openpty()
    command = [*COMMAND, "review", "--port", "0", "--folder", tmp_path / "work"]
    options = {"env": os.environ | {"BROWSER": str(browser)}, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, stderr=theirs, text=True, **options) as server:
        try:
            given, printed = server.stdout.readline(), os.read(ours, 999).decode()
        finally:
            server.kill()
            os.close(ours), os.close(theirs)
    page = tmp_path / "work/.running/open.html"
    assert given.strip() == page.as_uri()
    assert re.search(r"http\S+", printed)[0] in page.read_text("utf-8")
    assert (mode(page), mode(tmp_path / "work")) == (0o600, 0o700)


@posix
@pytest.mark.parametrize("is_shared", [False, True])
def test_an_older_folder_becomes_private_but_not_the_user_s_own(tmp_path, is_shared):
    [document] = (folder := shutil.copytree(OLD_FOLDER, tmp_path / "work")).iterdir()
    for path in folder, document, *[folder / "training"] * is_shared:
        path.mkdir(exist_ok=True)
        path.chmod(0o755)
    if is_shared:
        (folder / "training/timetable.txt").touch()
    Desk(folder, "bangla-print")
    assert (mode(folder), mode(document)) == (0o755 if is_shared else 0o700, 0o700)
    assert not is_shared or mode(folder / "training") == 0o755


def test_flags_hold_for_inputs_that_were_opened_before(tmp_path):
    def documents(*arguments):
        """The one that comes into view is the last."""
        with reviewed_at(work, "-j", "1", *arguments) as address:
            listed = json.load(urlopen(f"{address}api/documents"))
        listed.sort(key=lambda each: each["visited"])
        return [(each["pages"], each["recognizer"]) for each in listed]

    work, a, b = (tmp_path / name for name in ("work", "a.png", "b.png"))
    river(0.3).save(a)
    river(0.2).save(b)
    assert documents(a) == [(1, "auto")]
    assert documents(a, b, "--join", "-r", "tamil-print") == [
        (1, "auto"),
        (2, "tamil-print"),
    ]
    assert documents(a, "-r", "assamese-print") == [(2, "tamil-print"), (1, "assamese-print")]
    assert documents(a, b, "--join") == [(1, "assamese-print"), (2, "tamil-print")]
    assert "--join" in horof("review", "--join", "--folder", work, code=2).err


def test_a_second_start_leads_to_the_first_server(tmp_path, heading_file):
    work = tmp_path / "work"
    with reviewed_at(work) as address:
        assert f"open {address} " in horof("review", "--folder", work).err
        assert f"open {address}#" in horof("review", heading_file, "--folder", work).err
        assert len(list(work.glob("*/original"))) == 1
        refusal = horof("review", "-r", "tamil-print", "--folder", work, code=2).err
    assert "another horof review has it open" in refusal
