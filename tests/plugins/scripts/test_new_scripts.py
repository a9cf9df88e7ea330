"""Adding a script, and teaching a model a book."""

import json
import os
import re
import subprocess
import sys
import unicodedata
from dataclasses import replace

import numpy as np
import pytest

import horof_scripts
import ocr_core
from horof_bangla.script import BANGLA
from horof_kannada.script import KANNADA
from horof_print.training.real_lines import transcribed_lines
from horof_scripts.description import describe
from horof_tamil.script import TAMIL
from ocr_core import Input, Model, Picture, Pipeline, Registry, Source, Training, read, testing
from ocr_core.training.datasets import Example
from support import FONTS, ROOT, SAMPLES, cer, horof, installed, scores_for, truth

REGISTRY = Registry.installed()
BUNDLED = sorted(
    {o.plugin for named in REGISTRY.offers.values() for found in named.values() for o in found}
)


@pytest.mark.parametrize("plugin", BUNDLED)
def test_bundled_plugins_conform(plugin):
    testing.check_plugin(plugin)


def test_bundled_readers_and_writers_conform():
    for reader, name in (
        ("image", "river.jpg"),
        ("inkml", "tamil-symbol.inkml"),
        ("json-ink", "bangla-letter.json"),
    ):
        testing.check_reader(REGISTRY.build("readers", reader), (SAMPLES / name).read_bytes())
    for name, recognizer in ("words.png", "bangla-print"), ("bangla-letter.json", "bangla-strokes"):
        document, original = read(SAMPLES / name, recognizer), Input(Source.file(SAMPLES / name))
        for writer in REGISTRY.names("writers"):
            testing.check_writer(REGISTRY.build("writers", writer), document, original)


class Careless:
    takes = "image"

    def __init__(self, apply):
        self.apply = apply


@pytest.mark.parametrize(
    ("apply", "promise"),
    [
        (lambda sample: Picture(sample.pixels), "keeps its place"),
        (lambda sample: sample.redrawn(sample.pixels / 255), "uint8"),
        (
            lambda sample: sample.redrawn(np.floor_divide(sample.pixels, 2, out=sample.pixels)),
            "unchanged",
        ),
    ],
)
def test_the_kit_catches_broken_stages(apply, promise):
    with pytest.raises(AssertionError, match=promise):
        testing.check_preprocessor(Careless(apply))


def test_the_public_names_all_exist():
    assert all(getattr(ocr_core, name) is not None for name in ocr_core.__all__)


@pytest.mark.parametrize(
    ("script", "text", "drawn"),
    [
        (KANNADA, "ಸ್ತ್ರೀ", "ಸ ಿ ್ತ ್ರ ೕ"),
        (KANNADA, "ರ್ಯೋ", "ಯ ೆ ೂ ೕ ರ್"),
        (KANNADA, "ಕ್ಕೈ", "ಕ ೆ ್ಕ ೖ"),
        (KANNADA, "ಆ್ಯಂಡ್", "ಆ ್ಯ ಂ ಡ ್"),
        (TAMIL, "கொக்கை", "ெ க ா க ் ை க"),
        (TAMIL, "ஔவௌ", "ஔ ெ வ ௗ"),
    ],
)
def test_drawn_order(script, text, drawn):
    assert script.encode(text) == drawn.split()
    testing.check_script(script, [text])


def generated(name, **changes):
    kind, arguments, _ = describe(name, None, None)
    return getattr(horof_scripts, kind)(
        name, **{k: eval(v) for k, v in arguments.items()} | changes
    )


def test_malayalam_as_it_is_drawn_and_typed():
    script = generated("malayalam")
    assert script.encode("പ്രേമം") == ["േ", "്ര", "പ", "മ", "ം"]
    assert script.encode("ന്ത്ര്യ") == ["്ര", "ന", "്ത", "്യ"]
    assert script.normalise("അവന്\u200d അവര്\u200d അവന്") == "അവൻ അവർ അവന്"


@pytest.mark.parametrize(
    ("lacking", "word"), [({"with_virama": ""}, "അതു്"), ({"unused": "ൻ"}, "അവന്\u200d")]
)
def test_the_kit_finds_words_that_a_script_cant_write(lacking, word):
    testing.check_script(generated("malayalam"), [word])
    with pytest.raises(AssertionError, match=word):
        testing.check_script(generated("malayalam", **lacking), [word])


def test_a_new_plugins_tests_fail_on_its_own_text(tmp_path):
    (tmp_path / "text.txt").write_text("ગુજરાતી ભાષા, English ક઼લમ", "utf-8")
    horof("new-plugin", "gujarati", "--text", "text.txt", cwd=tmp_path)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path / "gujarati", capture_output=True
    )
    assert b"1 failed, 2 passed" in done.stdout and "ક઼લમ can be encoded" in done.stdout.decode()
    assert "no text" in horof("new-plugin", "odia", "--text", "text.txt", cwd=tmp_path, code=2).err


@pytest.mark.parametrize("script", ["arabic", "devanagari", "kannada", "tamil"])
def test_shipped_print_models(script):
    done = horof("read", SAMPLES / f"{script}.jpg", "-r", f"{script}-print")
    assert cer(truth(f"{script}.jpg"), done.out) < 0.02


@pytest.mark.parametrize("name", ["gujarati", "malayalam", "ol-chiki", "sinhala", "hebrew"])
def test_a_new_plugins_tests_pass_at_once(tmp_path, name):
    horof("new-plugin", name, cwd=tmp_path)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path / name, capture_output=True, text=True
    )
    assert "3 passed" in done.stdout, done.stdout


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("bangla", "already"),
        ("elvish", "--script"),
        ("my-script", "--letters"),
        ("han", "--letters"),
        ("../up", "small letters"),
    ],
)
def test_new_plugin_refusals(tmp_path, name, said):
    assert said in horof("new-plugin", name, cwd=tmp_path, code=2).err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("marathi", "दुसऱ्या अॅप ऑफिस कीर्ती ज़रा हँसी दुःख"),
        ("gurmukhi", "ਪੰਜਾਬੀ ਪੜ੍ਹਨਾ ਪੱਕਾ ਸ਼ਹਿਰ"),
        ("odia", "ଓଡ଼ିଆ କୌଣସି ପୂର୍ବ"),
        ("telugu", "తెలుగు స్త్రీ కై"),
        ("malayalam", "മലയാളം കൈ അവൻ ക്ഷേത്രം കൊണ്ട് സൗമ്യം അതു് സ്വാതന്ത്ര്യം 14-ാം"),
        ("sinhala", "ශ්\u200dරී ලංකාව කෞතුක විද්\u200dයා"),
        ("myanmar", "မြန်မာ ကျောင်း မင်္ဂလာပါ။"),
        ("tibetan", "བོད་སྐད་བསྒྲུབས།"),
        ("meetei-mayek", "ꯃꯤꯇꯩ ꯂꯣꯟ"),
        ("ol-chiki", "ᱥᱟᱱᱛᱟᱲᱤ ᱑᱒᱾"),
        ("cyrillic", "Ёжик й їжак Қазақ ђ"),
        ("hebrew", "שלום (עולם) 12"),
        ("greek", "Ελληνικά ᾠδή ς"),
    ],
)
def test_a_generated_script_writes_its_language(name, text):
    script, examples = generated(name), describe(name, None, None).examples
    units = script.encode(text)
    assert script.decode(units) == unicodedata.normalize("NFC", text)
    assert all(map(script.may_follow, [" ", *units], [*units, " "]))
    testing.check_script(script, examples)


def test_the_tutorial(tmp_path, heading, heading_file):
    stage, script, checks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/plugins.md").read_text("utf-8"), re.S
    )[:3]
    installed(tmp_path, "horof_thicken", stage)
    env = installed(tmp_path, "horof_gujarati", script)
    assert (
        horof("read", heading_file, "--preprocess", "thicken:pixels=2", env=env).out.strip()
        == heading[1]
    )
    assert (
        "horof train gujarati-print"
        in horof("read", heading_file, "-r", "gujarati-print", env=env, code=4).err
    )
    subprocess.run([sys.executable, "-c", checks], env=os.environ | env, check=True)


def test_the_example_of_each_stage(tmp_path, heading, heading_file):
    examples = re.findall("```python\n(.*?)```", (ROOT / "docs/stages.md").read_text("utf-8"), re.S)
    env = installed(tmp_path, "horof_plain", "\n".join(examples))
    swapped = "--segment", "bands", "--decode", "greedy"
    assert horof("read", heading_file, *swapped, env=env).out.strip() == heading[1]
    glyph, text = SAMPLES / "kannada-character.png", truth("kannada-character.png").strip()
    kannada = "read", glyph, "-r", "kannada-hmm"
    assert horof(*kannada, "--emissions", "nearest", env=env).out.strip() == text
    (tmp_path / "data.tsv").write_text(f"path\ttext\n{heading_file}\tಅ\n{glyph}\t{text}\n", "utf-8")
    training = tmp_path / "data.tsv", "--features", "columns", "--set", "dims=8"
    horof("train", "kannada-hmm", *training, "-o", tmp_path / "m", env=env)
    assert horof(*kannada, "--model", tmp_path / "m", env=env).out.strip() == text


def test_a_generated_plugin_is_trained_and_reads(tmp_path):
    horof("new-plugin", "assamese", cwd=tmp_path)
    env = installed(
        tmp_path,
        "horof_assamese",
        (tmp_path / "assamese/horof_assamese/__init__.py").read_text("utf-8"),
    )
    (tmp_path / "text.txt").write_text(truth("river.jpg") + " ಕನ್ನಡ", "utf-16")
    (tmp_path / "broken.ttf").write_text("no font")
    fonts = "--fonts", FONTS, "--fonts", tmp_path / "broken.ttf"
    done = horof(
        "train",
        "assamese-print",
        *fonts,
        "--text",
        tmp_path / "text.txt",
        "--from",
        "bangla-print",
        "--minutes",
        0.02,
        "-o",
        tmp_path / "m",
        env=env,
    )
    assert "U+0C95" in done.err
    assert "broken.ttf" in done.err
    text = horof(
        "read", SAMPLES / "words.png", "-r", "assamese-print", "--model", tmp_path / "m", env=env
    ).out
    assert cer(truth("words.png"), text) < 0.1
    assert "bangla" in horof("read", "x", "--model", tmp_path / "m", code=2).err
    assert Model.load(tmp_path / "m").card["data"]["font families"] == ["Noto Sans Bengali"]


def test_training_from_nothing_learns_and_resumes(tmp_path):
    (tmp_path / "text.txt").write_text(truth("river.jpg"), "utf-8")
    recognizer, reports = REGISTRY.get("recognizers", "bangla-print"), []

    def stop_after_some_steps(share, message):
        reports.append(message)
        if len(reports) == 20:
            raise KeyboardInterrupt

    training = Training(
        recognizer=recognizer,
        output=tmp_path / "m",
        fonts=[FONTS],
        texts=[tmp_path / "text.txt"],
        minutes=60,
        report=stop_after_some_steps,
    )
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("horof_print.training.descent.CHECKPOINT_SECONDS", 0)
        training.run()
    losses = [float(message.split()[-1]) for message in reports]
    assert losses[-1] < losses[0]
    model = replace(training, minutes=0.01, report=lambda share, message: None).run()
    assert model.card["recipe"]["lines"] > int(reports[-2].split()[0].replace(",", ""))
    assert not training.checkpoint.exists()


def test_page_text_is_aligned_to_lines(bangla, caplog):
    lines = [line for line in truth("river.jpg").splitlines() if line]
    spoilt = [*lines[:3], "এই কথাগুলো পাতায় কোথাও ছাপা হয়নি বলেই মিলবে না", *lines[4:]]
    examples = [
        Example(SAMPLES / "river.jpg", " ".join(spoilt)),
        Example(SAMPLES / "contents.png", truth("words.png")),
    ]
    found = [BANGLA.decode(line.units) for line in transcribed_lines(examples, bangla)]
    assert set(found) <= set(lines) - {lines[3]}
    assert len(found) >= len(lines) - 3
    assert "contents.png: its text doesn't align" in caplog.text


def test_fine_tuning_reports_and_keeps_reading(tmp_path):
    (tmp_path / "list.tsv").write_text(
        f"path\ttext\n{SAMPLES / 'river.jpg'}\t{' '.join(truth('river.jpg').split())}\n", "utf-8"
    )
    done = horof(
        "train",
        "bangla-print",
        tmp_path / "list.tsv",
        "--from",
        "bangla-print",
        "--minutes",
        0.05,
        "-o",
        tmp_path / "m",
    )
    assert set(json.loads(re.search(r"held-back lines: (.*)", done.err)[1])) == {"before", "after"}
    assert (
        cer(truth("columns.jpg"), read(SAMPLES / "columns.jpg", model=tmp_path / "m").text) < 0.02
    )


def decoded(pipeline, scores):
    return " ".join(BANGLA.decode([span.unit for span in m.spans]) for m in pipeline.search(scores))


def test_the_language_model_settles_doubt_but_not_clear_print(bangla):
    for sure, expected in (0.6, "বাংলা"), (0.999, "বাংনা"):
        scores = scores_for(
            bangla, {"ব": 1}, {"া": 1}, {"ং": 1}, {"ন": sure, "ল": 1 - sure}, {"া": 1}
        )
        assert decoded(bangla, scores) == expected


@pytest.mark.parametrize("text", ["www.kuet.ac.bd", "রেজি.কার্যা./প্রশা", "বি.এস.সি", "iBAS"])
def test_the_language_model_leaves_addresses_and_abbreviations_whole(bangla, text):
    frames = ({unit: 0.9, "": 0.1} if unit in ".i" else {unit: 1} for unit in BANGLA.encode(text))
    assert decoded(bangla, scores_for(bangla, *frames)) == text


def test_a_speck_in_a_word_is_still_no_dot(bangla):
    frames = [{unit: 1} for unit in BANGLA.encode("বাংলাদেশ")]
    frames.insert(3, {".": 0.6, "": 0.4})
    assert decoded(bangla, scores_for(bangla, *frames)) == "বাংলাদেশ"


def test_a_word_list_settles_doubt(bangla, tmp_path, heading, heading_file):
    scores = scores_for(bangla, {"ব": 1}, {"া": 1}, {"ং": 1}, {"ন": 0.75, "ল": 0.25}, {"া": 1})
    listing = Pipeline.load(decode={"name": "beam", "words": ["বাংনা"]})
    assert (decoded(bangla, scores), decoded(listing, scores)) == ("বাংলা", "বাংনা")
    (tmp_path / "words.txt").write_text("বাংনা\r\n\r\nಕನ್ನಡ\r\n", "utf-16")
    done = horof("read", heading_file, "--words", tmp_path / "words.txt")
    assert (done.out.strip(), "ಕನ್ನಡ can't be written" in done.err) == (heading[1], True)


def test_a_danda_ends_a_word(bangla):
    assert decoded(bangla, scores_for(bangla, *({unit: 1} for unit in "এল।”।েস"))) == "এল।”। সে"
