import json
import shutil
import subprocess
import sys
import unicodedata

import pytest

from support import SAMPLES, cer, horof, installed, truth


@pytest.mark.parametrize("name", ["river.jpg", "columns.jpg", "contents.png"])
def test_reads_the_sample_pages(name):
    done = horof("read", SAMPLES / name)
    assert cer(truth(name), done.out) < 0.015
    assert unicodedata.is_normalized("NFC", done.out)
    assert done.err == ""


def test_writes_beside_the_stem(heading, heading_file, tmp_path):
    done = horof("read", heading_file, "-o", tmp_path / "out")
    assert done.out == ""
    assert (tmp_path / "out/heading.txt").read_text("utf-8") == heading[1] + "\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (b"only some words", "not an image"),
        ((SAMPLES / "river.jpg").read_bytes()[:20_000], "truncated"),
        ((SAMPLES / "contents.png").read_bytes()[:3000], "truncated"),
        ((SAMPLES / "contents.png").read_bytes()[:12], "truncated"),
    ],
    ids=["missing", "empty", "text", "half a JPEG", "half a PNG", "a PNG's start"],
)
def test_a_bad_file_gets_one_line(tmp_path, content, cause):
    path = tmp_path / "page.png"
    if content is not None:
        path.write_bytes(content)
    done = horof("read", path, code=3)
    [line] = done.err.splitlines()
    assert str(path) in line
    assert cause in line
    assert done.out == ""


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["-r", "nope"], "bangla-print"),
        (["--segment", "nope"], "projection, whole"),
        (["-f", "nope"], "txt"),
        (["--decode", "beam:wieght=1"], "weight"),
        (["--decode", "beam:weight=heavy"], "heavy"),
        (["--features", "line-pixels:height=32"], "was trained on"),
    ],
)
def test_a_bad_choice_is_refused_before_any_page(flags, said):
    done = horof("read", "no-such-page.png", *flags, code=2)
    assert said in done.err
    assert "no-such-page" not in done.err


@pytest.mark.parametrize(
    "flags",
    [
        ["--preprocess", "otsu"],
        ["--preprocess", "sauvola:window=41", "--segment", "projection"],
        ["--preprocess", "none", "--decode", "best-path"],
    ],
)
def test_stages_can_be_swapped(flags):
    done = horof("read", SAMPLES / "contents.png", *flags)
    assert cer(truth("contents.png"), done.out) < 0.12


def test_a_recognizer_file(heading, heading_file, bangla, tmp_path):
    shutil.copy(bangla.recognizer.model, tmp_path / "own.horof")
    (tmp_path / "own.toml").write_text(
        """
        script = "bangla"
        model = "own.horof"
        preprocess = ["flatten", { name = "sauvola", k = 0.3 }]
        segment = "projection"
        features = "line-pixels"
        emissions = "network"
        decode = { name = "beam", weight = 0.3 }
        """,
        "utf-16",
    )
    assert horof("read", heading_file, "-r", tmp_path / "own.toml").out.strip() == heading[1]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ('segment = "layout"', "base"),
        ('base = "bangla-print"\nsegmnet = "x"', "segmnet"),
        ("= 1", "TOML"),
    ],
)
def test_a_bad_recognizer_file(tmp_path, content, said):
    (tmp_path / "r.toml").write_text(content)
    done = horof("read", "x.png", "-r", tmp_path / "r.toml", code=2)
    assert "r.toml" in done.err
    assert said in done.err


def test_eval_counts_edits(heading_file, tmp_path):
    (tmp_path / "list.tsv").write_text(
        "path\ttext\nheading.png\tবারো মাসের গ্রাম\nheading.png\tবারো মাসের গ্রাস\n", "utf-8"
    )
    rates = json.loads(horof("eval", tmp_path / "list.tsv", "--json").out)
    assert (rates["cer"], rates["wer"], rates["accuracy"]) == (1 / 32, 1 / 6, 0.5)


SHOUTING = """
from ocr_core import hookimpl

class Shout:
    suffix = ".loud"
    def write(self, document, stream, original):
        stream.write(document.text.encode() + b"!")

@hookimpl
def register_writers(register):
    register("%s", Shout)
"""


def test_an_outside_plugin_is_found(heading, heading_file, tmp_path):
    env = installed(tmp_path, "loud", SHOUTING % "loud")
    assert {"name": "loud", "plugin": "loud"} in json.loads(
        horof("plugins", "--json", env=env).out
    )["writers"]
    assert horof("read", heading_file, "-f", "loud", env=env).out == heading[1] + "!"


def test_a_broken_plugin_spares_the_others(heading, heading_file, tmp_path):
    done = horof("read", heading_file, env=installed(tmp_path, "faulty", "import not_there"))
    assert done.out.strip() == heading[1]
    assert "faulty" in done.err
    assert "not_there" in done.err


def test_two_plugins_with_one_name(heading_file, tmp_path):
    installed(tmp_path, "louder", SHOUTING % "txt")
    env = installed(tmp_path, "loud", SHOUTING % "txt")
    for command in ["read", heading_file], ["plugins"]:
        said = horof(*command, env=env, code=5).err
        assert "louder" in said and "both claim 'txt'" in said


def test_a_plugin_keeps_a_name_that_horof_took_later(heading_file, tmp_path):
    ours = horof("read", heading_file, "-f", "html").out
    env = installed(tmp_path, "loud", SHOUTING % "html")
    assert "<html" in ours and "<html" not in horof("read", heading_file, "-f", "html", env=env).out


def modules_after(*arguments):
    program = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from ocr_core.cli import main; main()"
    )
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())


def test_heavy_libraries_load_only_when_needed(heading_file):
    assert not {"numpy", "cv2", "onnxruntime"} & (
        modules_after("--help") | modules_after("plugins")
    )
    reading = modules_after("read", heading_file)
    assert "onnxruntime" in reading
    assert not {"torch", "pomegranate", "scipy"} & reading


def test_training_without_the_extra_says_how_to_get_it(tmp_path):
    (tmp_path / "torch.py").write_text("raise ModuleNotFoundError('no torch', name='torch')")
    env = {"PYTHONPATH": str(tmp_path)}
    done = horof("train", "bangla-print", "-o", tmp_path / "m", env=env, code=5, fresh=True)
    assert '".[train]"' in done.err
