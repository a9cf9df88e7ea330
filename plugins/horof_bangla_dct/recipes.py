"""Print recognizers with no network: one HMM for each word, or one for each unit of the script."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import Any

import cv2
import numpy as np

from horof_bangla_dct.real import real_lines, real_words
from horof_hmm.training import Settings as ChainSettings
from horof_hmm.training import (
    Transcribed,
    chains,
    check_settings,
    fitted,
    from_examples,
    states_by_width,
)
from horof_print.corpus import Corpus
from horof_print.synthesis import CannotDraw, Habits, Press, lightly_worn, typeset
from horof_print.training import labels_path, language_model, rendering
from ocr_core import Array, Model, Region, Script, States, Training

CLASS_COPIES = 8  # of each sample of a word that is added
LONGEST_CHAIN = 20  # units; hmmlearn's cost grows with the square of the states
PUNCTUATION = ",.;:!?‘’-()"
WORD_SETTINGS = (
    *("states", "shared", "variants", "copies", "distortion"),
    *("language", "words", "renderings", "real_samples"),
)


@dataclass(frozen=True)
class Settings(ChainSettings, Habits):
    language: str = ""  # the script of the text, if the recognizer's own is only a set of labels
    words: int = 2000  # the most frequent ones
    renderings: int = 24  # of each word
    phrases: int = 20_000
    order: int = 5  # of the language model
    unlabelled: str = ""  # a folder of pages, which the script's print recognizer labels
    real_samples: int = 24  # of each word, at most
    real_phrases: int = 14_000


def train_words(training: Training) -> Model:
    """With DATA, its words are added to the model given with --from; or else words are rendered."""
    settings = training.settings(Settings)
    if training.data:
        training.accept("data", "base", fits=True)
        shared = vars(ChainSettings())
        training.refuse_settings("with DATA", *(key for key in vars(settings) if key not in shared))
        chosen = {"copies": CLASS_COPIES, "distortion": 0.3} | dict(training.recognizer.settings)
        own: dict[str, Any] = {key: value for key, value in chosen.items() if key in shared}
        return from_examples(training, ChainSettings(**own))
    training.accept("fonts", "texts", "base", renders=True, fits=True)
    training.refuse_settings("without DATA", "copies", "distortion")
    training.refuse_settings("on a model of words", "phrases", "order", "real_phrases")
    if not settings.unlabelled:
        training.refuse_settings("without the setting unlabelled", "real_samples")
    check_settings(training, settings)
    script = training.registry.get("scripts", settings.language or training.recognizer.script)
    corpus, press = rendering(training, script, settings)
    vocabulary = frequent_words(corpus, script, settings.words)
    lines = real_lines(training, settings.unlabelled, script, set(corpus.words))
    real = real_words(training, lines, script, settings.real_samples)
    # A mark is known by its place in a line, so it can't be rendered alone.
    marks = [mark for mark in PUNCTUATION if len(real[mark]) >= settings.real_samples]
    labelled = [(_frames(training, r), text) for text in vocabulary + marks for r in real[text]]
    random, seen = Random(0), len(labelled)
    for word in vocabulary:
        labelled += [
            (frames, word)
            for frames in _rendered(training, press, word, settings.renderings, random)
        ]
        training.report(0, f"{len(labelled):,} samples")
    model = fitted(training, settings, labelled)
    labels_path(training).unlink(missing_ok=True)
    return replace(model, card=_card(training, press, settings, len(labelled) - seen, seen))


def frequent_words(corpus: Corpus, script: Script, count: int) -> list[str]:
    """Each text has an equal say. The commonest stop is a word too, since it is often set apart."""
    shares: dict[str, float] = {}
    for text in corpus.own:
        for word, seen in Counter(word.strip(".,;:!?।‘’“”\"'()-—") for word in text).items():
            if word and not any(c.isascii() or c.isdigit() for c in word):
                word = script.normalise(word)
                shares[word] = shares.get(word, 0) + seen / len(text) ** 0.7
    words = sorted(shares, key=lambda word: -shares[word])[:count]
    return words + [stop for stop in "।" if corpus.uses(stop)]


def _rendered(
    training: Training, press: Press, text: str, count: int, random: Random
) -> Iterator[Array]:
    for _ in range(count):
        try:
            ink = typeset(text, press.style(random), random)
        except CannotDraw:
            continue
        yield _frames(training, lightly_worn(ink, random))


def _frames(training: Training, region: Region) -> Array:
    return training.front.features.extract(region).astype(np.float16)


def train_units(training: Training) -> Model:
    """Embedded training on short phrases, for an open vocabulary."""
    training.accept("fonts", "texts", renders=True, fits=True)
    settings, script = training.settings(Settings), training.front.script
    training.refuse_settings("on an open vocabulary", *WORD_SETTINGS)
    if not settings.unlabelled:
        training.refuse_settings("without the setting unlabelled", "real_phrases")
    cv2.setNumThreads(1)
    corpus, press = rendering(training, script, settings)
    random = Random(0)
    drawn: list[tuple[Array, list[str]]] = []
    while len(drawn) < settings.phrases:
        text = " ".join(press.phrase(random).split()[:2])
        drawn += [
            (frames, script.encode(text)) for frames in _rendered(training, press, text, 1, random)
        ]
        training.report(0, f"{len(drawn):,} phrases rendered")
    lines = real_lines(training, settings.unlabelled, script, set(corpus.words))
    short = [line for line in lines if len(line.units) <= LONGEST_CHAIN][: settings.real_phrases]
    drawn += [(_frames(training, region), list(units)) for region, units in short]
    del lines
    units = sorted({unit for _, own in drawn for unit in own} | {" "})
    index = {unit: i for i, unit in enumerate(units)}
    samples = [Transcribed(frames, tuple(index[unit] for unit in own)) for frames, own in drawn]
    sizes = states_by_width(samples, len(units), settings.state_frames or 2.0)
    sizes[index[" "]] = min(sizes[index[" "]], 2)  # spaces can be very narrow
    trained = chains(training, settings, samples, sizes)
    arrays = {**trained.arrays, **language_model(corpus, units, settings.order)}
    labels_path(training).unlink(missing_ok=True)
    card = _card(training, press, settings, len(samples) - len(short), len(short))
    return Model(States.of(units, trained.models), arrays, card)


def _card(
    training: Training, press: Press, settings: Settings, rendered: int, real: int
) -> dict[str, object]:
    data = {
        "synthetic samples": rendered,
        "model-labelled samples": real,
        "font families": sorted({font.family for font in press.fonts}),
        "text": [path.name for path in training.texts],
    }
    own = {k: v for k, v in vars(settings).items() if k not in ("families", "unlabelled")}
    return {"data": data, "recipe": own}
