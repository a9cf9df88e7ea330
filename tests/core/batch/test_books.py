"""Long runs: order, resumption, failures, and files that must not be lost."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest
from PIL import Image

from ocr_core import Document
from support import COMMAND, grey, horof, installed

resource = pytest.importorskip("resource", reason="these tests use POSIX signals and limits")

LINES = {
    60: "ঋতু বদলের সঙ্গে সঙ্গে মাঠের রংও বদলে",
    61: "বারো মাসের গ্রাম",
    62: "The library opens at 9 every morning.",
}

# A page is known by its height. The stage logs it, and then fails, dies or waits as told.
TRIPWIRE = """
import os, signal, time
from pathlib import Path
from ocr_core import hookimpl

class Tripwire:
    takes = "image"
    def apply(self, sample):
        folder, height = Path(__file__).parent, len(sample.pixels)
        with open(folder / "seen", "a") as seen:
            print(height, file=seen)
        if (folder / f"raise-{height}").exists():
            raise RuntimeError("tripped")
        if (folder / f"die-{height}").exists():
            os.kill(os.getpid(), signal.SIGKILL)
        if (folder / f"wait-{height}").exists():
            (folder / "waiting").write_text(str(os.getpid()))
        while (folder / f"wait-{height}").exists():
            time.sleep(0.02)
        return sample

@hookimpl
def register_preprocessors(register):
    register("tripwire", Tripwire)
"""
TRIPPING = "--preprocess", "tripwire", "--preprocess", "flatten"


def page(height):
    page = grey("columns.jpg")
    crop = {60: page[195:250, 100:620], 61: page[50:170:2, 350:900:2], 62: page[765:820, 350:900]}[
        height
    ]
    made = Image.new("L", (crop.shape[1], height), int(crop[0, 0]))
    made.paste(Image.fromarray(crop))
    return made


@pytest.fixture
def book(tmp_path):
    page(60).save(tmp_path / "book.tif", save_all=True, append_images=[page(61), page(62)])
    return tmp_path / "book.tif"


@pytest.fixture
def wire(tmp_path):
    return installed(tmp_path, "tripwire", TRIPWIRE)


def pages_in(text):
    return [part.strip() for part in text.split("\f")]


def seen(folder):
    heights = sorted(map(int, (folder / "seen").read_text().split()))
    (folder / "seen").write_text("")
    return heights


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_all_cores_give_what_one_gives(book):
    one, several = (horof("read", book, "-f", "json", "-j", jobs).out for jobs in (1, 3))
    assert one == several
    assert pages_in(horof("read", book).out) == list(LINES.values())


def test_page_ranges_and_standard_input(book):
    assert pages_in(horof("read", "-", "--pages", "3-,1", stdin=book.read_bytes()).out) == [
        LINES[60],
        LINES[62],
    ]
    assert "last page is 3" in horof("read", book, "--pages", "7", code=3).err
    assert "3-1" in horof("read", book, "--pages", "3-1", code=2).err


def test_a_folder_with_bangla_names_in_any_locale(tmp_path):
    (folder := tmp_path / "আমার বই").mkdir()
    for name, height in ("পাতা ১০", 62), ("পাতা ২", 61):
        page(height).save(folder / f"{name}.png")
    (folder / "notes.txt").write_text("not a page")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert pages_in(horof("read", folder).out) == [LINES[61], LINES[62]]
    assert sorted(pages_in(horof("read", folder, env=ascii_only).out)) == [LINES[62], LINES[61]]
    horof(
        "read",
        folder,
        "-o",
        tmp_path / "ফল",
        "-f",
        "json",
        "-f",
        "pdf",
        "-f",
        "alto",
        env=ascii_only,
    )
    assert Document.load(tmp_path / "ফল/পাতা ২.json").text == LINES[61]


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("fault", "code"), [("raise", 5), ("die", 7)])
def test_a_bad_page_costs_that_page_alone(book, wire, tmp_path, fault, code, jobs):
    (tmp_path / f"{fault}-61").touch()
    arguments = "read", book, "-o", tmp_path / "out", "-f", "pdf", "-j", jobs, *TRIPPING
    done = horof(*arguments, env=wire, code=code)
    assert f"1 of 3 pages could not be read: {book}, page 2" in done.err
    assert pages_in((tmp_path / "out/book.txt").read_text("utf-8")) == [LINES[60], "", LINES[62]]
    (tmp_path / f"{fault}-61").unlink()
    assert seen(tmp_path) == [60, 61, 62]
    horof(*arguments, env=wire)
    assert seen(tmp_path) == [61]


def test_a_bad_file_keeps_its_place(book, tmp_path):
    done = horof("read", tmp_path / "gone.png", book, code=7)
    assert pages_in(done.out) == ["", *LINES.values()]


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_stopped_run_resumes(book, wire, tmp_path, stop, code):
    (tmp_path / "wait-62").touch()
    arguments = ["read", book, "-o", tmp_path / "out", "-j", "1", *TRIPPING]
    with subprocess.Popen(
        [*COMMAND, *arguments],
        env=os.environ | wire,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        until((tmp_path / "waiting").exists)
        time.sleep(0.5)
        os.killpg(run.pid, stop)
        assert b"Traceback" not in run.stderr.read()
        assert run.wait() == code
    assert not (tmp_path / "out").exists()
    (tmp_path / "wait-62").unlink()
    seen(tmp_path)
    horof(*arguments, env=wire)
    assert seen(tmp_path) == [62]
    assert pages_in((tmp_path / "out/book.txt").read_text("utf-8")) == list(LINES.values())


def test_what_changed_is_read_anew(wire, tmp_path, bangla, cache):
    page(60).save(path := tmp_path / "p.png")
    arguments = "read", path, "-o", tmp_path / "out", "--model", tmp_path / "m", *TRIPPING
    bangla.model.save(tmp_path / "m")

    def reads(*more):
        horof(*arguments, *more, env=wire)
        return seen(tmp_path)

    assert (reads(), reads("-f", "tsv"), reads("--decode", "best-path"), reads()) == (
        [60],
        [],
        [60],
        [],
    )
    replace(bangla.model, card={}).save(tmp_path / "m")
    assert reads() == [60]
    (tmp_path / "tripwire.py").write_text(f"{TRIPWIRE}# a new edition")
    assert reads() == [60]
    page(61).save(path)
    assert reads() == [61]
    for kept in filter(Path.is_file, cache.rglob("*")):
        kept.write_bytes(b"damaged" * 999)
    assert reads() == [61]


def test_two_runs_into_one_folder_keep_their_own_pages(book, wire, tmp_path):
    (tmp_path / "wait-62").touch()
    command = [*COMMAND, "read", book, "-o", tmp_path / "out", "-j", "1", *TRIPPING]
    with subprocess.Popen(command, env=os.environ | wire) as first:
        until((tmp_path / "waiting").exists)
        horof("read", book, "-o", tmp_path / "out", "-r", "tamil-print")
        (tmp_path / "wait-62").unlink()
        assert first.wait() == 0
    assert pages_in((tmp_path / "out/book.txt").read_text("utf-8")) == list(LINES.values())


WRITING = """
import pathlib, sys
from ocr_core.io.files import replacing
with replacing(pathlib.Path(sys.argv[1])) as stream:
    print(flush=True)
    stream.write(input().encode())
"""


def test_a_killed_runs_part_is_removed_and_a_live_ones_is_not(book, tmp_path):
    def writing(name):
        command = [sys.executable, "-c", WRITING, tmp_path / "out" / name]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        process.stdout.readline()
        return process

    live, killed = writing("live"), writing("killed")
    killed.kill()
    killed.wait()
    assert len(list((tmp_path / "out").glob("*.part"))) == 2
    horof("read", book, "-o", tmp_path / "out")
    live.communicate(b"whole\n")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        "book.txt",
        "live",
    }


def test_equal_stems_never_overwrite_each_other(tmp_path):
    for name, height in ("a/p.png", 60), ("a/P.jpg", 61), ("b/p.png", 62):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        page(height).save(tmp_path / name)
    for inputs in "a", "b/p.png", "a":
        horof("read", tmp_path / inputs, "-o", tmp_path / "out")
    texts = [path.read_text("utf-8").strip() for path in (tmp_path / "out").glob("*.txt")]
    assert sorted(texts) == sorted(LINES.values())


def test_an_output_never_overwrites_an_input(tmp_path):
    page(61).save(path := tmp_path / "scan.pdf")
    before = path.read_bytes()
    assert "scan-2" in horof("read", "scan.pdf", "-o", ".", "-f", "pdf", cwd=tmp_path).err
    assert path.read_bytes() == before
    assert (tmp_path / "scan-2.pdf").exists()


def test_a_full_disk_leaves_the_old_result(tmp_path):
    Image.fromarray(grey("river.jpg")).save(tmp_path / "p.png")
    (tmp_path / "p.overlay.png").write_text("earlier")
    done = subprocess.run(
        [*COMMAND, "read", tmp_path / "p.png", "-o", tmp_path, "-f", "overlay", "--force"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (
        6,
        f"horof: {tmp_path}/p.overlay.png: can't write: file too large\n",
    )
    assert (tmp_path / "p.overlay.png").read_text() == "earlier"
    assert not list(tmp_path.glob("*.part"))


def test_a_closed_pipe(book):
    with subprocess.Popen(
        [*COMMAND, "read", book], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


@pytest.fixture
def cluster(tmp_path, wire):
    """It starts a scheduler and workers on loopback, and gives the address and the workers."""
    processes, record = [], tmp_path / "scheduler.json"

    def start(part, lacking, *arguments):
        (home := tmp_path / f"home{len(processes)}").mkdir()
        program = (
            WITHOUT_HOROF * (part == lacking)
            + f"from distributed.cli.dask_{part} import main; main()"
        )
        command = [sys.executable, "-c", program, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", record, *arguments]
        processes.append(
            subprocess.Popen(command, cwd=home, env=os.environ | wire, stderr=subprocess.DEVNULL)
        )

    def started(workers, lacking=None):
        start("scheduler", lacking, "--port", "0")
        for _ in range(workers):
            start("worker", lacking, "--nthreads", "1", "--no-nanny")
        until(lambda: record.exists() and record.read_text().endswith("}"))
        return json.loads(record.read_text())["address"], processes[1:]

    yield started
    for process in processes:
        process.kill()
        process.wait()


WITHOUT_HOROF = """
import importlib.metadata, sys
sys.modules["ocr_core"] = None
found = importlib.metadata.distribution
importlib.metadata.distribution = lambda name: found(name.replace("horof", "no-such-package"))
"""


@pytest.mark.parametrize("part", ["scheduler", "worker"])
def test_a_cluster_without_horof(book, cluster, part):
    message = horof("read", book, "--scheduler", cluster(1, lacking=part)[0], code=5).err
    assert re.fullmatch(rf"horof: \S+ the {part} .*doesn't have Horof; install it there\n", message)


def test_a_cluster_survives_a_killed_worker(book, wire, tmp_path, cluster):
    address, workers = cluster(2)
    (tmp_path / "wait-61").touch()
    command = [*COMMAND, "read", "-", "--scheduler", address, *TRIPPING]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with book.open("rb") as stream:  # by standard input, so that no worker could open the file
        run = subprocess.Popen(command, stdin=stream, env=os.environ | wire, **pipes)
    try:
        until(lambda: (tmp_path / "waiting").exists() and (tmp_path / "waiting").read_text())
        victim = int((tmp_path / "waiting").read_text())
        assert victim in [worker.pid for worker in workers]
        os.kill(victim, signal.SIGKILL)
        (tmp_path / "wait-61").unlink()
        text, messages = run.communicate(timeout=120)
        assert pages_in(text.decode()) == list(LINES.values())
        assert run.returncode == 0 and b"Warning" not in messages
    finally:
        run.kill()
