"""How a print recognizer is trained: on rendered text, on real pages, or on both."""

import logging
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from random import Random
from string import ascii_letters
from typing import Any

import cv2
import torch

from horof_print.corpus import Corpus
from horof_print.language import language_model, vocabulary_of
from horof_print.synthesis.fonts import find_fonts
from horof_print.synthesis.foreign import in_any_block
from horof_print.synthesis.press import Habits, Press
from horof_print.training.book import book_language, rehearsal
from horof_print.training.calibrating import calibration_by, calibration_on
from horof_print.training.descent import halved
from horof_print.training.export import quantised
from horof_print.training.fit import Example, fit
from horof_print.training.kin import with_kin
from horof_print.training.network import LineNetwork
from horof_print.training.quick import distilled
from horof_print.training.real_lines import LabelledLine, columns_by_unit, transcribed_lines
from horof_print.training.self_labelling import (
    Shelf,
    labelled_once,
    labelled_spares,
    labels_path,
    unlabelled_strips,
)
from horof_print.training.supply import Supply
from ocr_core import Array, Model, Pipeline, Script, States, Training, UsageError
from ocr_core.kit.models import in_part
from ocr_core.kit.training import Errors
from ocr_core.scripts import LOWERED, RAISED, language_units, marked_text, marked_units, model_units

log = logging.getLogger(__name__)

RENDERED_MINUTES, BOOK_MINUTES = 30.0, 2.0
RENDERED_RATE, BOOK_RATE, QUICK_RATE = 2e-3, 2e-4, 8e-4
RENDERED_REAL_SHARE, BOOK_REAL_SHARE, QUICK_REAL_SHARE = 0.15, 0.6, 0.55
HELD_BACK_EVERY = 8  # one transcribed line in so many is kept for measuring
QUANTISING_LINES, CHECK_LINES = 100, 300
CALIBRATING_LINES, CALIBRATING_SHARE = 5000, 0.2  # at most; the share is of those trained on
# A unit that is new to a network starts out as one that it resembles, and is learnt much sooner.
_PAIRS = """
    αa βB γy δd εe ζc ηn θ0 λA μu νv ξe πn ρp σo τt φo χx ψw ωw ΓT ΔA ΛA ΠH ΣE ΦO ΨY ΩO ÅA ±+ ∓+ ·.
    √V ∞o ∫/ ∂d ∝a ∠< ⊥L ∥| ∴: ∵: ≠= ≤< ≥> ≈= ≡= ≅= ~- ∈€ ∉€ ⊂C ⊆C ∪U ∩n ∅0 ′' ″" →> ←< ↔— ↑† ↓† ⇒>
    ⇔= ⇌= ✓/ ✗× ☐O ☑© ☒© ○o ◉© ■• ◆• ►• ➢> ❖• ★* ∇V ≪< ≫> ⊃) ⊄€ ⊕© §$ ®©
"""
LOOKALIKES = {pair[0]: pair[1] for pair in _PAIRS.split()} | {LOWERED: RAISED}
SIGNS_LOOK_LIKE = ascii_letters + "[]=+×•*°"  # to a model that lacks them, when it labels pages


@dataclass(frozen=True)
class Settings(Habits):
    order: int = 6  # of the language model
    ngrams: int = 0  # how many it may keep, each of about four bytes; 0 is any number
    rate: float = 0.0  # the peak learning rate; 0 chooses one
    unlabelled: str = ""  # a folder of pages that the model given with --from labels for itself
    real_share: float = 0.0  # of real lines among the rendered ones; 0 chooses one
    frozen: int = 0  # how many of the first layers keep the weights of --from
    kin: str = ""  # a script that is to share the network
    kin_text: str = ""  # a file or folder of its text
    keep: float = 0.0  # the share that the weights of --from have in the finished ones
    quick: bool = False  # --from stays as it is, and gains a quick network that reads first


def rendering(
    training: Training, script: Script, habits: Habits, also: Sequence[Path] = ()
) -> tuple[Corpus, Press]:
    """The press `also` sets a little of other texts, which the corpus is without."""
    if not (training.fonts and training.texts):
        raise UsageError(f"to train {training.recognizer.name}, give both --fonts and --text")
    fonts = find_fonts(training.fonts)
    families = {font.family for font in fonts}
    if habits.old_family not in families:
        training.refuse_settings("unless --fonts has the old_family", "old_family", "old_forms")
    if habits.families and families.isdisjoint(habits.families):
        training.refuse_settings("unless --fonts has one of them", "families")
    corpus = Corpus(script, training.texts)
    if habits.spelling:
        corpus.add_respelt(pkgutil.resolve_name(habits.spelling))
    return corpus, Press(script, corpus.with_some_of(also), fonts, habits)


def train(training: Training) -> Model:
    training.accept("data", "base", "fonts", "texts", "minutes", renders=True)
    settings = training.settings(Settings)
    script, kin_texts = training.front.script, [Path(settings.kin_text)] * bool(settings.kin_text)
    base = training.base and training.base.for_script(training.recognizer.script)
    training = replace(training, base=base)
    kin = training.registry.get("scripts", settings.kin) if settings.kin else None
    if bool(kin) != bool(kin_texts):
        raise UsageError("the settings kin and kin_text go together")
    wants_real = bool(training.data or settings.unlabelled)
    check_keep(settings.keep, training)
    if wants_real and not base:
        raise UsageError("real pages are aligned by a trained model; give one with --from")
    if settings.quick and (training.data or not base):
        raise UsageError("a quick network learns from a trained model; give --from, and no DATA")
    _refuse_idle_settings(training, settings)
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    if base and wants_real and not training.texts:
        corpus, press = None, rehearsal(base, script, training.fonts, settings)
    else:
        corpus, press = rendering(training, script, settings, kin_texts)
    if not press:
        training.refuse_settings("without --fonts", *vars(Habits()), "real_share")
    if settings.quick:
        return _with_quick_network(training, settings, corpus, press)
    units = base.states.units if base and not corpus else model_units(script)
    real, held_back = _real_lines(training, settings, corpus)
    real_share = settings.real_share or (RENDERED_REAL_SHARE if corpus else BOOK_REAL_SHARE)
    supply = Supply(training, units, press, real, real_share)
    typical = typical_lines(supply.examples)
    network = network_from(training, units, typical[0].shape[1])
    minutes = training.minutes or (RENDERED_MINUTES if corpus else BOOK_MINUTES)
    rate = settings.rate or (RENDERED_RATE if corpus else BOOK_RATE)
    lines = fit(
        network,
        supply.examples,
        seconds=60 * minutes,
        rate=rate,
        checkpoint=training.checkpoint,
        report=training.report,
        gently=not corpus,
        frozen=settings.frozen,
        keep=settings.keep,
    )
    arrays = {"network/onnx": quantised(network, typical)}
    arrays |= in_part("weights", halved(network))
    if corpus:
        arrays |= language_model(corpus, language_units(units), settings.order, settings.ngrams)
    elif base:
        arrays |= in_part("language", base.part("language"))
        if training.data and base.has("language"):
            arrays |= book_language(real[0], units)
    model = Model(States.blank_separated(units), arrays)
    unseen = _unseen_lines(training, settings, corpus)
    words = vocabulary_of(corpus) if corpus and unseen else {}
    fitted = _fitted_on(unseen, training, replace(model, arrays=arrays | words))
    model = fitted or replace(model, arrays=arrays | _calibration(training, model, press, lines))
    if kin:
        model = with_kin(model, script, kin, kin_texts, settings.order)
    labels_path(training).unlink(missing_ok=True)
    recipe = {"minutes": minutes, "threads": torch.get_num_threads(), "rate": rate, "lines": lines}
    recipe |= {name: value for name in ("frozen", "keep") if (value := getattr(settings, name))}
    return replace(
        model, card=_card(training, model, recipe, press if corpus else None, real, held_back)
    )


def _with_quick_network(
    training: Training, settings: Settings, corpus: Corpus | None, press: Press | None
) -> Model:
    base = training.base
    assert base
    training.pipeline(base)  # refuses other features
    real = unlabelled_strips(Path(settings.unlabelled), training) if settings.unlabelled else []
    share = settings.real_share or QUICK_REAL_SHARE
    supply = Supply(training, base.states.units, press, real, share)
    typical = typical_lines(supply.examples)
    minutes, rate = training.minutes or RENDERED_MINUTES, settings.rate or QUICK_RATE
    network = LineNetwork(typical[0].shape[1], int(base.states.column.max()) + 1)
    _restore(network, base)
    quick, lines = distilled(
        network,
        supply.examples,
        seconds=60 * minutes,
        rate=rate,
        checkpoint=training.checkpoint,
        report=training.report,
    )
    model = replace(base, arrays={**base.arrays, "network/quick": quantised(quick, typical)})
    model = _fitted_on(_unseen_lines(training, settings, corpus), training, model) or model
    recipe = {"quick network": {"minutes": minutes, "rate": rate, "lines": lines}}
    card = {"data": {"real lines": sum(map(len, real))}, "recipe": recipe, "results": {}}
    return replace(model, card=card | {"terms": [*base.card.get("terms", ()), *training.terms]})


def check_keep(share: float, training: Training) -> None:
    if not 0 <= share < 1 or (share and not training.base):
        raise UsageError("the setting keep is a share, from 0 to under 1, of the weights of --from")


def _refuse_idle_settings(training: Training, settings: Settings) -> None:
    if settings.frozen and not training.base:
        raise UsageError("the setting frozen keeps layers of --from; give a model with that")
    if settings.quick:
        training.refuse_settings("with quick", "order", "ngrams", "frozen", "keep", "kin")
    if not (training.data or settings.unlabelled):
        training.refuse_settings("without DATA or the setting unlabelled", "real_share")
    elif not (training.texts or settings.kin):
        training.refuse_settings("without --text", "order", "ngrams")


def _fitted_on(books: Shelf, training: Training, model: Model) -> Model | None:
    """With its confidence fitted to real books, if they show enough mistakes."""
    weights = calibration_on(books, training.pipeline(model))
    return replace(model, arrays={**model.arrays, **weights}) if weights else None


def _calibration(
    training: Training, model: Model, press: Press | None, trained_on: int
) -> dict[str, Array]:
    """That of --from, if it was fitted on real pages of this script; else from rendered lines.

    Those are nearly all of known words, so they can't tell what a vocabulary is worth.
    """
    base, pipeline = training.base, training.pipeline(model)
    inherited = in_part("calibration", base.part("calibration")) if base else {}
    is_same_script = base and base.script == training.recognizer.script
    if not (press and training.texts) or (is_same_script and "calibration/words" in inherited):
        return inherited
    count = min(CALIBRATING_LINES, round(CALIBRATING_SHARE * trained_on))
    return calibration_by(rendered_lines(press, training, count), pipeline) or inherited


def typical_lines(examples: Callable[[int], Iterable[Example]]) -> list[Array]:
    """The frames by which a network's 8-bit ranges are set."""
    return [frames for frames, _ in islice(examples(-1), QUANTISING_LINES)]


def network_from(training: Training, units: Sequence[str], height: int) -> LineNetwork:
    if height % 8:
        raise UsageError(f"the line network takes frames of a multiple of 8 values, not {height}")
    network = LineNetwork(height, len(units) + 1)
    if base := training.base:
        rows = columns_by_unit(base.states)
        rows = {in_any_block(unit): row for unit, row in rows.items()} | rows
        known = (u if u in rows else LOOKALIKES.get(u, in_any_block(u)) for u in units)
        _restore(network, base, [0, *map(rows.get, known)])
    return network


def _restore(network: LineNetwork, base: Model, rows: Sequence[int | None] = ()) -> None:
    try:
        network.restore(base.part("weights"), rows)
    except (KeyError, RuntimeError) as error:
        raise UsageError(f"{base.name} has no line network of this shape to start from") from error


def _real_lines(
    training: Training, settings: Settings, corpus: Corpus | None
) -> tuple[Shelf, list[LabelledLine]]:
    """Those to train on, and those to measure on."""
    shelf: Shelf = []
    held_back: list[LabelledLine] = []
    if training.base and training.data:
        lines = transcribed_lines(training.examples(), training.teacher())
        held_back = lines[HELD_BACK_EVERY // 2 :: HELD_BACK_EVERY]
        del lines[HELD_BACK_EVERY // 2 :: HELD_BACK_EVERY]
        shelf.append(lines)
    if training.base and settings.unlabelled:
        teacher, known = training.teacher(), set(corpus.words) if corpus else set()
        folder = Path(settings.unlabelled)
        labelled = labelled_once(training, folder, teacher, known, spare_some=bool(corpus))
        suspects = SIGNS_LOOK_LIKE if corpus and LOWERED not in teacher.model.states.units else ()
        sound = ([x for x in lines if set(x.units).isdisjoint(suspects)] for lines in labelled)
        shelf += filter(None, sound)
    return shelf, held_back


def _unseen_lines(training: Training, settings: Settings, corpus: Corpus | None) -> Shelf:
    """Those to fit the confidence on."""
    if not (corpus and settings.unlabelled):
        return []
    return labelled_spares(training, Path(settings.unlabelled), set(corpus.words))


def error_rate(pipeline: Pipeline, lines: Sequence[LabelledLine]) -> float:
    script, errors = pipeline.front.script, []
    for region, units in lines:
        words = (match.units for match in pipeline.read_region(region).matches)
        read = " ".join(marked_text(script, word) for word in words)
        errors.append(Errors.between(marked_text(script, units), read, script))
    return round(Errors.total(errors).rates()["cer"], 4)


def rendered_lines(press: Press, training: Training, count: int) -> list[LabelledLine]:
    random = Random("check")
    drawn = (press.line(random) for _ in range(count))
    return [
        LabelledLine(region, marked_units(training.front.script, text)) for region, text in drawn
    ]


def _card(
    training: Training,
    model: Model,
    recipe: Mapping[str, Any],
    press: Press | None,
    real: Shelf,
    held_back: Sequence[LabelledLine],
) -> dict[str, Any]:
    data: dict[str, Any] = {"real lines": sum(map(len, real))}
    results: dict[str, Any] = {}
    pipeline = training.pipeline(model)
    if press:
        data["font families"] = sorted({font.family for font in press.fonts + press.latin_fonts})
        data["text"] = [path.name for path in training.texts]
        check = rendered_lines(press, training, CHECK_LINES)
        results["CER on synthetic lines in the training fonts"] = error_rate(pipeline, check)
    if held_back and training.base:
        before = error_rate(training.teacher(), held_back)
        results[f"CER on {len(held_back)} held-back lines"] = {
            "before": before,
            "after": error_rate(pipeline, held_back),
        }
    return {"data": data, "recipe": recipe, "results": results}
