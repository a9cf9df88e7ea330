"""How a recognizer of running handwriting is trained: on many hands, or further on one."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from random import Random

import cv2
import torch

from horof_print.corpus import Corpus
from horof_print.synthesis.fonts import find_fonts
from horof_print.synthesis.press import Habits, Press
from horof_print.training.book import book_language, rehearsal
from horof_print.training.calibrating import calibration_on
from horof_print.training.descent import halved
from horof_print.training.export import quantised
from horof_print.training.fit import Example, fit
from horof_print.training.handwriting.pen import PenFont
from horof_print.training.handwriting.scraps import Scrap, scrap_of
from horof_print.training.handwriting.scribe import Scribe
from horof_print.training.handwriting.splicing import LetterCase, cropped_letter
from horof_print.training.real_lines import LabelledLine, transcribed_lines
from horof_print.training.recipe import (
    HELD_BACK_EVERY,
    check_keep,
    error_rate,
    network_from,
    typical_lines,
)
from horof_print.training.self_labelling import Trust, labelled_once, labels_path
from ocr_core import Model, Picture, Pipeline, Region, States, Training, UnwritableText, UsageError
from ocr_core.kit.models import in_part
from ocr_core.kit.training import load_examples

log = logging.getLogger(__name__)

MANY_MINUTES, ONE_MINUTES = 30.0, 2.0
MANY_RATE, ONE_RATE = 2e-3, 2e-4
DROPOUT = 0.1
# The trust of print would keep only the third of the words that have least to teach.
TRUST = Trust(line=0.45, word=0.6, known_word=0.15, longest_unit=18, minds_marks=False)

Hands = dict[str, list[LabelledLine]]  # by writer


@dataclass(frozen=True)
class Settings(Habits):
    words: str = ""  # a table of pictures of words, with a column `writer`
    letters: str = ""  # a table of pictures of lone letters
    unlabelled: str = ""  # a folder of pages that the model given with --from labels for itself
    held_back: str = ""  # a pattern for the writers to measure on; a page's name is its writer
    apart: str = ""  # the signs that stand beside their letter, with spaces between them
    real_share: float = 0.5
    rate: float = 0.0  # the peak learning rate; 0 chooses one
    frozen: int = 0  # how many of the first layers keep the weights of --from
    keep: float = 0.0  # the share that the weights of --from have in the finished ones
    own_language: bool = True  # without, the model relies on that of the recognizer


def train(training: Training) -> Model:
    training.accept("data", "base", "fonts", "texts", "minutes", renders=True)
    settings = training.settings(Settings)
    if not (training.base and (training.data or settings.words)):
        raise UsageError(f"to train {training.recognizer.name}, give --from and DATA")
    if training.texts and not training.fonts:
        raise UsageError("--text needs --fonts")
    check_keep(settings.keep, training)
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    teacher = training.teacher()
    base, script = teacher.model, training.front.script
    corpus = Corpus(script, training.texts) if training.texts else None
    hands, held_back = _labelled(training, settings, teacher)
    transcribed = list(chain(*hands.values()))
    if settings.unlabelled:
        known = set(corpus.words) if corpus else set()
        pages = labelled_once(training, Path(settings.unlabelled), teacher, known, TRUST)
        hands |= {f"unlabelled {number}": lines for number, lines in enumerate(pages)}
    scraps = [[scrap_of(*line) for line in lines] for lines in hands.values() if lines]
    case = _letter_case(training, settings, teacher, scraps)
    if corpus:
        press: Press | None = Press(script, corpus, find_fonts(training.fonts, PenFont), settings)
    else:
        press = rehearsal(base, script, training.fonts, settings, PenFont)
    if not press:
        training.refuse_settings("without --fonts", *vars(Habits()))
    scribe = Scribe(script, scraps, case, press, settings.real_share)
    state = {unit: index for index, unit in enumerate(base.states.units, 1)}

    def examples(seed: int) -> Iterator[Example]:
        random = Random(str(seed))
        while True:
            region, units = scribe.line(random)
            if state.keys() >= set(units):
                yield training.front.features.extract(region), [state[unit] for unit in units]

    typical = typical_lines(examples)
    network = network_from(training, base.states.units, typical[0].shape[1])
    network.dropout.p = DROPOUT
    minutes = training.minutes or (MANY_MINUTES if corpus else ONE_MINUTES)
    rate = settings.rate or (MANY_RATE if corpus else ONE_RATE)
    seen = fit(
        network,
        examples,
        seconds=60 * minutes,
        rate=rate,
        checkpoint=training.checkpoint,
        report=training.report,
        gently=not corpus,
        frozen=settings.frozen,
        keep=settings.keep,
    )
    arrays = {"network/onnx": quantised(network, typical)} | in_part("weights", halved(network))
    arrays |= in_part("language", base.part("language")) if settings.own_language else {}
    arrays |= {} if corpus else book_language(transcribed, base.states.units)
    model = Model(States.blank_separated(base.states.units), arrays)
    fitted = calibration_on(held_back, training.pipeline(model)) if corpus else {}
    model = replace(
        model, arrays=arrays | (fitted or in_part("calibration", base.part("calibration")))
    )
    labels_path(training).unlink(missing_ok=True)
    card = {
        "data": {"hands": len(scraps), "real strips": sum(map(len, scraps)), "cuttings": len(case)},
        "recipe": {"minutes": minutes, "rate": rate, "lines": seen}
        | {"frozen": settings.frozen, "keep": settings.keep},
        "results": _results(list(chain(*held_back)), teacher, training.pipeline(model)),
    }
    return replace(model, card=card)


def _pictures(table: str, training: Training) -> Iterator[tuple[Picture, list[str], str]]:
    """Each with its units and its writer."""
    for example in load_examples(Path(table), training.registry) if table else ():
        try:
            units = training.front.script.encode(example.text)
        except UnwritableText as error:
            log.warning("%s: %s; left out", example.path, error)
            continue
        for sample in example.samples(training.registry):
            if not isinstance(sample, Picture):
                raise UsageError(f"{example.path}: it is pen ink, and a picture is needed")
            yield sample, units, example.columns.get("writer", "")


def _labelled(
    training: Training, settings: Settings, teacher: Pipeline
) -> tuple[Hands, list[list[LabelledLine]]]:
    """Those to train on, and those to measure on."""
    try:
        unseen = re.compile(settings.held_back)
    except re.error as error:
        raise UsageError(f"held_back is not a pattern: {error}") from error
    hands: Hands = defaultdict(list)
    known = set(teacher.model.states.units)
    for picture, units, writer in _pictures(settings.words, training):
        if known.issuperset(units):
            hands[writer].append(LabelledLine(Region.whole(picture), units))
    if training.data:
        by_writer, by_name = defaultdict(list), settings.words or settings.held_back
        for example in training.examples():
            writer = example.columns.get("writer", example.path.stem) if by_name else ""
            by_writer[writer].append(example)
        for writer, examples in by_writer.items():
            hands[writer] += transcribed_lines(examples, teacher, needed=len(by_writer) == 1)
    if settings.held_back:
        if not any(map(unseen.fullmatch, hands)):
            training.refuse_settings("since it matches no writer", "held_back")
        return hands, [hands.pop(name) for name in list(hands) if unseen.fullmatch(name)]
    some = slice(HELD_BACK_EVERY // 2, None, HELD_BACK_EVERY)
    held_back = [lines[some] for lines in hands.values() if lines[some]]
    for lines in hands.values():
        del lines[some]
    return hands, held_back


def _letter_case(
    training: Training, settings: Settings, teacher: Pipeline, hands: Sequence[Sequence[Scrap]]
) -> LetterCase:
    case = LetterCase(training.front.script, settings.apart.split())
    for scrap in chain(*hands):
        case.cut_up(scrap, teacher)
    for picture, units, _ in _pictures(settings.letters, training):
        if (ink := cropped_letter(picture.pixels)) is not None:
            case.isolated[tuple(units)].append(ink)
    return case


def _results(lines: Sequence[LabelledLine], before: Pipeline, after: Pipeline) -> dict[str, object]:
    if not lines:
        return {}
    rates = {"before": error_rate(before, lines), "after": error_rate(after, lines)}
    return {f"CER on {len(lines)} held-back strips": rates}
