"""Whatever a command is given, it uses or refuses."""

import re
from dataclasses import replace

import click
import pytest

from ocr_core import Model, Registry, Training, UsageError
from ocr_core.cli import horof as commands
from ocr_core.cli.options import load_pipeline
from ocr_core.cli.repeats import refuse_repeats
from ocr_core.recognizers.request import Request
from ocr_core.training.trainable import check_trainable
from support import FONTS, SAMPLES, horof

REGISTRY = Registry.installed()
RENDERED = f"--fonts {FONTS} --text {SAMPLES / 'river.gt.txt'}"


def run(line):
    commands.main(line.split(), standalone_mode=False)


@pytest.fixture
def glyphs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.tsv").write_text(
        f"path\ttext\n{SAMPLES / 'kannada-character.png'}\tಅ\n", "utf-8"
    )
    return tmp_path / "data.tsv"


@pytest.mark.parametrize("name", commands.list_commands(None))
def test_every_flag_of_one_value_refuses_two(name):
    command = commands.get_command(None, name)
    for option in command.params:
        if isinstance(option, click.Option) and not (option.is_flag or option.multiple):
            short, long = option.opts[0], option.opts[-1]
            with pytest.raises(UsageError, match=f"{long} takes one value.*'1' and '2'"):
                run(f"{name} {short} 1 {long}=2")
            refuse_repeats(command, [short, "1", long, "1", "--", long, "2"])


def test_a_repeated_flag_is_exit_code_2():
    assert "--recognizer" in horof("read", "x", "-r", "a", "-r", "b", code=2).err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("kannada-hmm missing --emissions mlp", "can't train.*--emissions mlp.*perceptrons"),
        ("kannada-hmm missing --decode beam", "can't train.*language model"),
        ("tamil-sdtw missing --decode best-path", "can't train"),
        ("bangla-chaincode missing --emissions gmm", "can't train"),
        ("bangla-strokes missing --emissions network", "can't train"),
        (f"bangla-dct {RENDERED} --decode beam", "can't train"),
        (f"bangla-gmm {RENDERED} --decode best-path", "can't train"),
        (f"bangla-print {RENDERED} --decode lexicon", "can't train"),
        (f"bangla-print {RENDERED} --decode beam:width=0", "width above 0"),
        ("bangla-hand missing --from bangla-hand --emissions gmm", "can't train"),
        ("bangla-print --preprocess none --segment whole --features trajectory", "on images"),
        ("kannada-hmm missing --minutes 5", "no use for --minutes"),
        (f"tamil-hmm missing {RENDERED}", "no use for --fonts or --text"),
        (f"bangla-dct missing {RENDERED}", "no use for --fonts"),
        ("bangla-chaincode missing --from bangla-chaincode", "no use for --from"),
        ("bangla-strokes missing --from bangla-strokes", "no use for --from"),
        (f"bangla-gmm missing {RENDERED}", "no use for DATA"),
        ("kannada-hmm missing --set states=12", "unless state_frames is 0"),
        ("tamil-hmm missing --set distortion=2.0", "unless copies"),
        ("tamil-hmm missing --from tamil-hmm --set dims=4", "projection is kept"),
        ("bangla-dct missing --set renderings=4", "with DATA"),
        (f"bangla-gmm {RENDERED} --set words=4", "open vocabulary"),
        (f"bangla-print {RENDERED} --set frozen=1", "--from"),
        (f"bangla-print {RENDERED} --set real_share=0.5", "without DATA"),
        (f"bangla-print {RENDERED} --set old_family=Nowhere", "old_family"),
        ("bangla-print missing --from bangla-print --set order=4", "without --text"),
        ("tamil-hmm missing --set states=3 --set states=4", "given 3 and 4"),
        ("tamil-hmm missing --set states=3 --set warping", "key=value"),
        ("tamil-hmm missing --emissions gmm:scale=1,scale=2", "given 1 and 2"),
        ("tamil-hmm missing --preprocess none --preprocess glyph", "not both"),
    ],
)
def test_training_refuses_before_it_starts(line, cause, tmp_path):
    with pytest.raises(UsageError, match=cause):
        run(f"train {line} -o {tmp_path / 'm'}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", sorted({*REGISTRY.names("recognizers")} - {"tesseract"}))
def test_stages_are_trainable_if_they_can_read_the_recipes_models(name):
    for stage, kind in ("emissions", "emissions"), ("decode", "decoders"):
        for choice in REGISTRY.names(kind):
            swapped = Request.of(name, REGISTRY, **{stage: choice}).recognizer
            try:
                load_pipeline(name, None, **{stage: choice})
            except UsageError:
                with pytest.raises(UsageError, match="can't train"):
                    check_trainable(swapped, REGISTRY, [stage])
            else:
                check_trainable(swapped, REGISTRY, [stage])


def test_a_plugins_recipe_needs_no_checks_of_its_own(tmp_path):
    known = REGISTRY.get("recognizers", "kannada-hmm")
    own = replace(known, recipe=lambda training: Model.load(known.model))
    Training(recognizer=own, output=tmp_path / "m", minutes=1).run()
    with pytest.raises(UsageError, match=r"is written, but needs other stages.*perceptrons"):
        Training(recognizer=replace(own, emissions="mlp"), output=tmp_path / "other").run()
    assert Model.load(tmp_path / "other").has("gmm")


def test_added_words_get_the_copies_that_are_asked_for(glyphs):
    run(f"train bangla-dct {glyphs} --segment whole --from bangla-dct --set copies=2 -o m")
    assert Model.load("m").card["recipe"]["copies"] == 2


def test_a_model_keeps_the_terms_of_the_one_it_came_from(tmp_path):
    known = REGISTRY.get("recognizers", "bangla-hand")
    base = Model.load(known.model)
    own = replace(known, recipe=lambda training: replace(base, card={}))
    model = Training(recognizer=own, output=tmp_path / "m", base=base, terms=["mine"]).run()
    assert model.card["terms"] == ["mine", *base.card["terms"]]


def test_a_checkpoint_serves_only_the_training_that_left_it(glyphs, monkeypatch):
    def interrupted(training):
        training.checkpoint.write_text("weights")
        raise InterruptedError

    line = f"train kannada-hmm {glyphs} -o m --set dims=4"
    with monkeypatch.context() as patch, pytest.raises(InterruptedError):
        patch.setattr("horof_hmm.training.recipe.train", interrupted)
        run(line)
    with pytest.raises(UsageError, match="other data or flags"):
        run(f"{line} --set copies=1")
    run(f"{line} --terms mine")
    assert sorted(path.name for path in glyphs.parent.iterdir()) == ["data.tsv", "m"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"train-layout {RENDERED} -o m --leave-out Nowhere", "no font is of the family"),
        (f"train-layout {RENDERED} -o m --from shipped --minutes 0 --photos x", "--photos"),
        ("new-plugin mine --letters abc --script greek", "either"),
    ],
)
def test_other_commands_refuse_what_they_would_drop(line, cause, glyphs):
    with pytest.raises(UsageError, match=cause):
        run(line)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ('[settings]\norder = 5\nmodel = "mine.horof"', "model is under [settings]"),
        ("[Settings]\nMin-Confidence = 0.2", "move it above"),
        ("min_confidence = 20", "0.2 for 20%"),
        ("min_confidence = -0.1", "from 0 to under 1"),
        ("min_confidence = nan", "from 0 to under 1"),
        ('min_confidence = "0.2"', "bare number"),
        ("min_confidence\xa0= 0.2", "no-break spaces"),
        ("model = “mine.horof”", "write quotes as"),
        ('modle = "mine.horof"', "unknown key 'modle'"),
        ('Base = "tamil-print"', "base is given twice"),
        (r'model = "C:\Users\mine.horof"', "with / between"),
        (r'model = "C:\models\mine.horof"', "with / between"),
        (r'model = "trained\new.horof"', "with / between"),
    ],
)
def test_a_recognizer_file_names_its_fault(lines, cause, tmp_path):
    (path := tmp_path / "mine.toml").write_text(f'base = "bangla-print"\n{lines}\n', "utf-8")
    with pytest.raises(UsageError, match=rf"mine\.toml: .*{re.escape(cause)}"):
        Request.of(path, REGISTRY)


def test_listed_words_join_those_of_the_recognizer_file(tmp_path):
    (path := tmp_path / "mine.toml").write_text(
        'base = "bangla-print"\ndecode = { name = "beam", words = ["নদী"] }', "utf-8"
    )
    (tmp_path / "words").write_text("গ্রাম", "utf-8")
    [decoder] = load_pipeline(str(path), tmp_path / "words").recognizer.choices("decode")
    assert decoder.options["words"] == ["নদী", "গ্রাম"]
