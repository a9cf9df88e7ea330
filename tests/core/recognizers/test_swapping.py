"""Swapping a stage or a model is never silently wrong."""

import json
import shutil

import pytest

from ocr_core import Model, Pipeline, Registry, UsageError, read
from ocr_core.reading.front import FrontEnd
from ocr_core.recognizer import STAGE_KINDS
from ocr_core.recognizers.request import Request
from support import GLYPH_SAMPLES, ROOT, SAMPLES, cer, horof, installed, truth

REGISTRY = Registry.installed()
SAMPLE_OF = GLYPH_SAMPLES | {
    **dict.fromkeys(["bangla-print", "assamese-print"], "words.png"),
    "bangla-hand": "words.png",
    "arabic-print": "arabic-prose.jpg",
    **{f"{script}-print": f"{script}.jpg" for script in ("devanagari", "kannada", "tamil")},
}
RECOGNIZERS = [
    name for name in REGISTRY.names("recognizers") if REGISTRY.get("recognizers", name).model
]


@pytest.mark.parametrize("name", RECOGNIZERS)
def test_a_shipped_model_has_its_recognizers_stages(name):
    """An option that is newer than the model has its default."""
    pipeline = Pipeline.load(name)
    stored = Request.of(name, REGISTRY, **pipeline.model.stages).recognizer
    assert json.dumps(FrontEnd(stored, REGISTRY).stages()) == json.dumps(pipeline.front.stages())


def test_a_copy_of_a_model_reads_like_it(tmp_path):
    own = Request.of("bangla-dct", REGISTRY, decode="lexicon:reject=3.0").recognizer
    shutil.copy(own.model, tmp_path / "copy.horof")
    assert (
        Pipeline.load(own, model=tmp_path / "copy.horof").front.stages()
        == Pipeline.load(own).front.stages()
    )


@pytest.mark.parametrize("stage", [stage for stage in STAGE_KINDS if stage != "line_reader"])
@pytest.mark.parametrize("name", RECOGNIZERS)
def test_every_swap_reads_or_says_why_not(name, stage, caplog):
    model, sample = Model.load(REGISTRY.get("recognizers", name).model), SAMPLE_OF[name]
    silent = []
    for other in REGISTRY.names(STAGE_KINDS[stage]) + ["none"] * (stage == "preprocess"):
        caplog.clear()
        try:
            swapped = Pipeline(
                Request.of(name, REGISTRY, **{stage: other}).recognizer, model, REGISTRY
            )
        except UsageError:
            continue
        if (
            caplog.text
            or ("ink" if sample.endswith(("json", "inkml")) else "image") not in swapped.front.takes
        ):
            continue
        [page] = read(SAMPLES / sample, swapped).pages
        if cer(truth(sample), page.text) > 0.15 and not page.warnings:
            silent.append(other)
    assert not silent


def test_a_page_that_is_read_as_one_line_says_so():
    pipeline = Pipeline.load("kannada-print", segment="whole")
    assert any(
        "lines as one" in each for each in read(SAMPLES / "kannada.jpg", pipeline).pages[0].warnings
    )


@pytest.mark.parametrize(
    ("flags", "code", "reason"),
    [
        ("-r bangla-gmm --decode best-path", 2, "without its language model"),
        ("-r bangla-gmm --decode lexicon", 2, "closed vocabulary"),
        ("-r bangla-dct --segment projection", 0, "trained on words"),
        ("-r tamil-hmm --preprocess resample", 0, "'skeleton-trace'"),
    ],
)
def test_the_reason_reaches_the_user(flags, code, reason):
    sample = SAMPLES / SAMPLE_OF[flags.split()[1]]
    assert reason in horof("read", sample, *flags.split(), code=code).err


BUGGY = """
from ocr_core import hookimpl

class Stage:
    takes, suffix = "image", ".bug"
    def __init__(self, fault="raise"):
        self.fault = {"raise": lambda *_: 1 / 0, "none": lambda *_: None}[fault]
    def apply(self, sample): return self.fault()
    def segment(self, sample): return self.fault()
    def scorer(self, model): return self.fault
    def search(self, model, script): return self.fault
    def write(self, *_): self.fault()

@hookimpl
def register_preprocessors(register): register("bug", Stage)
@hookimpl
def register_segmenters(register): register("bug", Stage)
@hookimpl
def register_emissions(register): register("bug", Stage)
@hookimpl
def register_decoders(register): register("bug", Stage)
@hookimpl
def register_writers(register): register("bug", Stage)
"""
FLAGS = ["--preprocess", "--segment", "--emissions", "--decode"]


@pytest.mark.parametrize(
    "flags",
    [
        *([flag, f"bug:fault={fault}"] for flag in FLAGS for fault in ("raise", "none")),
        ["-f", "bug"],
        ["--decode", "bug:fault=odd"],
    ],
    ids=" ".join,
)
def test_a_plugins_bug_is_blamed_on_it(heading_file, tmp_path, flags):
    done = horof("read", heading_file, *flags, env=installed(tmp_path, "buggy", BUGGY), code=5)
    assert "the plugin buggy is at fault" in done.err


def test_the_listing_gives_each_models_terms():
    listed = {
        each["name"]: each for each in json.loads(horof("plugins", "--json").out)["recognizers"]
    }
    assert "research" in " ".join(listed["kannada-hmm"]["terms"])
    assert listed["kannada-hmm"]["plugin"] == "horof_kannada_implicit"
    assert "Chars74K" in horof("plugins").out


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("plugins/*/*.toml")), ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_a_papers_settings_are_refused_with_the_tuned_model(path):
    with pytest.raises(UsageError, match="train a model with these"):
        Pipeline.load(path)


def test_one_setting_leaves_a_files_others_alone():
    paper = ROOT / "plugins/horof_bangla_strokes/paper.toml"
    settings = Request.of(paper, REGISTRY, settings={"iterations": 0}).recognizer.settings
    assert (settings["iterations"], settings["classes"]) == (0, 75)
