"""Section 5: stroke classes as states, and one full HMM for each character."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import torch
from sklearn.cluster import KMeans

from horof_bangla_strokes.density import scorer_of, softened
from horof_bangla_strokes.dirichlet import StrokeDistribution
from horof_bangla_strokes.letter_hmm import letter_hmm
from horof_bangla_strokes.shape import DIRECTIONS
from horof_hmm.training import Glyph, card, glyphs, standardising
from ocr_core import Array, InputError, Model, States, Training, UsageError, WeightedFrames
from ocr_core.kit.models import in_part

CLUSTERING_ROUNDS = 4
LABEL_COLUMN = "strokes"  # of a TSV: the names of a sample's stroke classes, with spaces between


@dataclass(frozen=True)
class Settings:
    classes: int = 75  # of strokes, when they are found by clustering
    smoothing: float = 0.03  # added to each share
    sharpest: float = 300.0  # the cap on the sum of a class's alphas
    ridge: float = 3.0  # the least deviation of X and Y; twice that for L
    prior: float = 2.0  # counts added to the arcs from each state, shared by the priors p_i
    iterations: int = 3  # of Baum-Welch
    copies: int = 0  # distorted ones of each sample
    distortion: float = 1.0


def train(training: Training) -> Model:
    training.accept("data", fits=True)
    settings = training.settings(Settings)
    found = glyphs(training, settings.copies, settings.distortion)
    frames = np.concatenate([glyph.frames for glyph in found]).astype(float)
    if frames.shape[1] != DIRECTIONS + 3:
        raise UsageError("this recipe needs the features 'stroke-shape'")
    given = _given_classes(found)
    if given is not None:
        training.refuse_settings(f"when the column {LABEL_COLUMN} gives the classes", "classes")
    classes = _clustered(frames, settings) if given is None else given
    rows = softened(frames, settings.smoothing)
    strokes = _fitted(rows, classes, settings)
    ends = np.cumsum([len(glyph.frames) for glyph in found])[:-1]
    characters = defaultdict(list)
    for glyph, *sample in zip(found, np.split(rows, ends), np.split(classes, ends), strict=True):
        characters[glyph.text].append(sample)
    models = []
    for text, samples in characters.items():
        columns, counts = np.unique(np.concatenate([own for _, own in samples]), return_counts=True)
        models.append(
            letter_hmm(
                columns,
                [strokes[column] for column in columns],
                counts / counts.sum(),
                [own for own, _ in samples],
                iterations=settings.iterations,
                smoothing=settings.prior,
            )
        )
        training.report(len(models) / len(characters), f"the HMM of {text}")
    states = States.of(list(characters), models)
    states = replace(states, weights=states.weights.astype(np.float16))  # there are very many arcs
    arrays = in_part("strokes", _arrays(strokes, settings.smoothing))
    if fit := training.emissions.fit:
        own = (frames[classes == each] for each in range(len(strokes)))
        arrays = dict(fit([WeightedFrames(x, np.ones(len(x))) for x in own], standardising(frames)))
    return Model(states, arrays, card(training, found, settings))


def _given_classes(found: Sequence[Glyph]) -> Array | None:
    names = [glyph.example.columns.get(LABEL_COLUMN, "").split() for glyph in found]
    if not any(names):
        return None
    for glyph, own in zip(found, names, strict=True):
        if len(own) != len(glyph.frames):
            raise InputError(
                f"{glyph.example.path}: {len(own)} stroke labels for {len(glyph.frames)} strokes "
                "(labels need strokes uncut: --features stroke-shape)"
            )
    return np.unique([name for own in names for name in own], return_inverse=True)[1]


def _clustered(frames: Array, settings: Settings) -> Array:
    """Each stroke's class, by k-means and hard EM."""
    shapes = np.column_stack(
        [np.sqrt(frames[:, :DIRECTIONS]), frames[:, DIRECTIONS:] / [60, 60, 150]]
    )
    count = max(1, min(settings.classes, len(np.unique(shapes, axis=0))))
    classes = KMeans(count, n_init=1, max_iter=30, random_state=0).fit_predict(shapes)
    rows = softened(frames, settings.smoothing)
    for _ in range(CLUSTERING_ROUNDS):
        score = scorer_of(_arrays(_fitted(rows, classes, settings), settings.smoothing))
        parts = np.array_split(frames, 1 + len(frames) // 5000)
        classes = np.concatenate([score(part).argmax(axis=1) for part in parts])
    return np.unique(classes, return_inverse=True)[1]


def _fitted(rows: Array, classes: Array, settings: Settings) -> list[StrokeDistribution]:
    own = (torch.from_numpy(rows[classes == each]) for each in np.unique(classes))
    return [StrokeDistribution(settings.sharpest, settings.ridge).fit(x).freeze() for x in own]


def _arrays(strokes: Sequence[StrokeDistribution], smoothing: float) -> dict[str, Array]:
    return {
        "alphas": np.stack([each.shares.alphas.numpy() for each in strokes]),
        "means": np.stack([each.place.means.numpy() for each in strokes]),
        "covariances": np.stack([each.place.covs.numpy() for each in strokes]),
        "smoothing": np.array(smoothing),
    }
