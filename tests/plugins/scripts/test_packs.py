"""A pack that is installed apart needs no flag, and no edit anywhere else."""

import os
import runpy
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest
from PIL import Image

from benchmarks.compose import Sheet, scanned
from horof_print.synthesis.fonts import Font
from ocr_core import Document
from support import ROOT, cer, horof

PACKS = ROOT / "plugins/packs"
TEXTS = {
    "gujarati": "ગામની પાસે એક નાની નદી વહે છે અને બાળકો દરરોજ સાંજે ત્યાં પુસ્તકો વાંચે છે",
    "gurmukhi": "ਪਿੰਡ ਦੇ ਕੋਲ ਇੱਕ ਛੋਟੀ ਨਦੀ ਵਗਦੀ ਹੈ ਅਤੇ ਬੱਚੇ ਹਰ ਸ਼ਾਮ ਉੱਥੇ ਕਿਤਾਬਾਂ ਪੜ੍ਹਦੇ ਹਨ",
    "malayalam": "ഗ്രാമത്തിന്റെ അടുത്ത് ഒരു ചെറിയ പുഴ ഒഴുകുന്നു കുട്ടികൾ അവിടെ പുസ്തകങ്ങൾ വായിക്കുന്നു",
    "odia": "ଗାଁ ପାଖରେ ଗୋଟିଏ ଛୋଟ ନଦୀ ଅଛି ଏବଂ ପିଲାମାନେ ପ୍ରତିଦିନ ସେଠାରେ ବହି ପଢ଼ନ୍ତି",
    "telugu": "ఊరి పక్కన ఒక చిన్న నది ఉంది పిల్లలు ప్రతి రోజు అక్కడ పుస్తకాలు చదువుతారు",
}


def installed_pack(name, folder):
    """The environment in which it counts as installed, by its own entry points."""
    pack = PACKS / f"horof-{name}"
    points = tomllib.loads((pack / "pyproject.toml").read_text())["project"]["entry-points"]
    (record := folder / f"horof_{name}-1.dist-info").mkdir()
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: horof-{name}\nVersion: 1\n")
    (record / "entry_points.txt").write_text(f"[horof]\n{name} = {points['horof'][name]}\n")
    shutil.copytree(pack / f"horof_{name}", folder / f"horof_{name}")
    return {"PYTHONPATH": str(folder)}


def page_in(name, folder):
    script = runpy.run_path(str(PACKS / f"horof-{name}/horof_{name}/__init__.py"))["SCRIPT"]
    sheet = Sheet(760, 220, Font(script.font), Font(script.font))
    sheet.prose([TEXTS[name]], (40, 30, 720, 210), 32, leading=1.8, indent=0)
    Image.fromarray(scanned(sheet.pixels)).save(folder / "page.png")
    return script, folder / "page.png"


@pytest.mark.parametrize("name", TEXTS)
def test_it_is_small_and_reads_with_no_flag(name, tmp_path):
    (script, page), env = page_in(name, tmp_path), installed_pack(name, tmp_path)
    assert sum(path.stat().st_size for path in (tmp_path / f"horof_{name}").glob("*.*")) < 5e6
    horof("read", page, "-o", tmp_path, "-f", "json", "-f", "docx", "-f", "epub", env=env)
    result = Document.load(tmp_path / "page.json")
    assert cer(script.normalise(TEXTS[name]), result.text) < 0.05
    assert {word.language for word in result.pages[0].words} == {script.language}
    assert script.language.encode() in zipfile.ZipFile(tmp_path / "page.docx").read(
        "word/styles.xml"
    )
    book = zipfile.ZipFile(tmp_path / "page.epub")
    assert script.font.read_bytes() in map(book.read, book.namelist())


def test_their_own_tests_pass():
    path = os.pathsep.join(str(PACKS / f"horof-{name}") for name in TEXTS)
    command = [sys.executable, "-m", "pytest", "-q", "-n0", PACKS]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True)
    assert b"15 passed" in done.stdout, done.stdout.decode()


def test_tesseracts_name_for_it_is_known(tmp_path):
    (_, page), env = page_in("malayalam", tmp_path), installed_pack("malayalam", tmp_path)
    command = [sys.executable, "-c", "from horof_bridges.tesseract import main; main()"]
    done = subprocess.run(
        [*command, page, "stdout", "-l", "mal"], env=os.environ | env, capture_output=True
    )
    assert cer(TEXTS["malayalam"], done.stdout.decode()) < 0.05
