"""What many tests share."""

import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from rapidfuzz.distance import Levenshtein

import forked

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "sample_pages"
SHARED = ROOT.parent / "shared"
FONTS = ROOT / "plugins/horof_bangla/fonts"
COMMAND = [sys.executable, "-m", "ocr_core"]
TIMEOUT = 280  # seconds

GLYPH_SAMPLES = {
    "bangla-strokes": "bangla-letter.json",
    "bangla-chaincode": "bangla-letter.json",
    "tamil-hmm": "tamil-symbol.inkml",
    "tamil-sdtw": "tamil-symbol.inkml",
    "kannada-hmm": "kannada-character.png",
    "bangla-dct": "words.png",
    "bangla-gmm": "words.png",
}

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's permissions and links")
needs_tesseract = pytest.mark.skipif(
    "ben" not in subprocess.getoutput("tesseract --list-langs").split(),
    reason="needs tesseract-ocr-ben",
)


def needs_program(name):
    return pytest.mark.skipif(not shutil.which(name), reason=f"needs {name}")


def horof(*arguments, code=0, env=None, stdin=None, cwd=None, fresh=False):
    """Run the command, check its exit code, and give the result with its streams as text.

    A `fresh` process has no library loaded when it starts.
    """
    arguments, variables = list(map(str, arguments)), os.environ | (env or {})
    if not fresh and stdin is None and forked.can_fork(env or {}):
        done = forked.run(arguments, variables, cwd, TIMEOUT)
    else:
        done = subprocess.run(
            [*COMMAND, *arguments],
            capture_output=True,
            input=stdin,
            cwd=cwd,
            env=variables,
            timeout=TIMEOUT,
        )
    done.out, done.err = done.stdout.decode(errors="replace"), done.stderr.decode()
    assert "Traceback" not in done.err, done.err
    assert done.returncode == code, done.err
    return done


def grey(name):
    return np.array(Image.open(SAMPLES / name).convert("L"))


def truth(name):
    return (SAMPLES / name).with_suffix(".gt.txt").read_text("utf-8")


def cer(expected, text):
    expected, text = (" ".join(each.split()) for each in (expected, text))
    return Levenshtein.distance(expected, text) / len(expected)


def installed(folder, name, source):
    """The environment in which a one-file plugin counts as installed."""
    record = folder / f"{name}-1.0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(f"[horof]\n{name} = {name}\n")
    (folder / f"{name}.py").write_text(source, "utf-8")
    return {"PYTHONPATH": str(folder)}


def second_looks(survey, index, confidence):
    """All that a survey offers for one region."""
    turns = (survey.second_looks({index: confidence}, turn) for turn in itertools.count())
    return [looks[index] for looks in itertools.takewhile(bool, turns)]


def scores_for(pipeline, *frames):
    """Each frame is {unit: probability}; a blank follows it."""
    units = ["", *pipeline.model.states.units]
    rows = [
        [frame.get(unit, 1e-9) for unit in units] for each in frames for frame in (each, {"": 1})
    ]
    return np.log(np.array(rows, np.float32))
