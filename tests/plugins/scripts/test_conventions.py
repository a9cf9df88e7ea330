"""What a script says of itself, and where that goes for a plugin's."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from horof_scripts import Alphabet, Brahmic
from horof_scripts.installed import Punctuation
from ocr_core import Pipeline, Script, UsageError
from ocr_core.registry.contracts import completed
from ocr_core.scripts import SHARED_UNITS
from support import FONTS, SAMPLES, horof, installed
from typeset import block, document, written

DEVANAGARI = range(0x0900, 0x0980)


class SixMembers:
    name, units = "mine", tuple(" abcdefᱚᱛ᱐᱑᱾.")
    normalise = encode = decode = may_follow = None


@pytest.mark.parametrize(
    ("script", "facts"),
    [
        (completed(SixMembers(), Script), "Olck sat-IN sat ᱾"),
        (Brahmic("gujarati", range(0x0A80, 0x0B00)), "Gujr gu-IN guj ।॥"),
        (Brahmic("devanagari", DEVANAGARI), "Deva hi-IN hin ।॥"),
        (Brahmic("marathi", DEVANAGARI), "Deva mr-IN mar ।॥"),
        (Brahmic("mine", DEVANAGARI, language="ne-NP"), "Deva ne-NP nep ।॥"),
        (Brahmic("assamese", range(0x0980, 0x0A00)), "Beng as-IN asm ।॥"),
        (Alphabet("greek", "αβγ"), "Grek el-GR ell "),
        (Alphabet("latin", "abc"), "Latn en eng "),
    ],
)
def test_what_a_script_leaves_out_is_derived(script, facts):
    assert f"{script.iso15924} {script.language} {script.tesseract} {script.stops}" == facts


def test_a_malformed_tag_is_refused():
    with pytest.raises(UsageError, match="gu_IN"):
        Alphabet("mine", "abc", language="gu_IN")


def test_no_script_gives_an_ascii_sign_a_meaning_for_the_others():
    assert Punctuation([Alphabet("mine", "αβγ", stops=";᱾")]).stops == tuple(".?!᱾")


def test_a_generated_plugin_gets_its_tag_its_font_and_its_tesseract_code(tmp_path):
    horof("new-plugin", "burmese", cwd=tmp_path)
    source = (tmp_path / "burmese/horof_burmese/__init__.py").read_text("utf-8")
    assert 'language="my-MM"' in source
    font = shutil.copy(next(FONTS.glob("*.ttf")), tmp_path / "own.ttf")
    (tmp_path / "notes.txt").write_text("not the font's licence")
    source = source.replace("font=None", 'font=Path(__file__).with_name("own.ttf")')
    env = installed(tmp_path, "horof_burmese", source)
    stored = json.loads(written(document([block("မြစ် ကမ်း", 200)]), "json"))
    stored["source"] = str(SAMPLES / "river.jpg")
    (tmp_path / "a.json").write_text(json.dumps(stored))
    horof("read", "a.json", "-f", "epub", "-o", "out", cwd=tmp_path, env=env)
    with zipfile.ZipFile(next((tmp_path / "out").glob("*.epub"))) as book:
        assert b"<dc:language>my-MM<" in book.read("book.opf")
        assert [book.read(n) for n in book.namelist() if "font" in n] == [font.read_bytes()]
    asked = "[[code] for code in ('mya', 'burmese', 'script/Myanmar', 'Bengali', 'asm')]"
    program = f"from horof_bridges.languages import *; print(*map(recognizer_for, {asked}))"
    found = subprocess.check_output(
        [sys.executable, "-c", program], env=os.environ | env, text=True
    )
    assert found.split() == ["burmese-print"] * 3 + ["bangla-print+bangla-hand", "assamese-print"]


@pytest.mark.parametrize("script", ["arabic", "bangla", "devanagari", "kannada", "tamil"])
def test_every_model_of_print_has_the_signs_and_a_calibration(script):
    pipeline = Pipeline.load(f"{script}-print")
    assert set(pipeline.model.states.units) >= SHARED_UNITS
    assert pipeline.model.has("calibration")
