"""Section 5: stroke classes as states, and one full HMM for each character."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import torch
from sklearn.cluster import KMeans

from horof_bangla_strokes.density import scorer_of, softened
from horof_bangla_strokes.dirichlet import StrokeDistribution
from horof_bangla_strokes.shape import DIRECTIONS
from horof_hmm.glyph_data import Glyph, card, glyphs
from ocr_core import Array, InputError, Model, States, Training, UnitModel, UsageError
from ocr_core.hmm.baum_welch import Expectation, expect, reestimated
from ocr_core.model import in_part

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
    settings = training.settings(Settings)
    found = glyphs(training, settings.copies, settings.distortion)
    frames = np.concatenate([glyph.frames for glyph in found]).astype(float)
    if frames.shape[1] != DIRECTIONS + 3:
        raise UsageError("this recipe needs the features 'stroke-shape'")
    classes, arrays = _stroke_classes(frames, _given_classes(found), settings)
    score = scorer_of(arrays)
    ends = np.cumsum([len(glyph.frames) for glyph in found])[:-1]
    characters = defaultdict(list)
    for glyph, own in zip(found, np.split(classes, ends), strict=True):
        characters[glyph.text].append((glyph.frames, own))
    models = []
    for text, samples in characters.items():
        columns, counts = np.unique(np.concatenate([own for _, own in samples]), return_counts=True)
        scores = [score(frames)[:, columns] for frames, _ in samples]
        models.append(_character(columns, counts / counts.sum(), scores, settings))
        training.report(len(models) / len(characters), f"the HMM of {text}")
    states = States.of(list(characters), models)
    states = replace(states, weights=states.weights.astype(np.float16))  # there are very many arcs
    return Model(states, in_part("strokes", arrays), card(training, found, settings))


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


def _stroke_classes(
    frames: Array, given: Array | None, settings: Settings
) -> tuple[Array, dict[str, Array]]:
    """Each stroke's class, and the classes' parameters. Without labels, by k-means and hard EM."""
    classes = given
    if classes is None:
        shapes = np.column_stack(
            [np.sqrt(frames[:, :DIRECTIONS]), frames[:, DIRECTIONS:] / [60, 60, 150]]
        )
        count = min(settings.classes, len(np.unique(shapes, axis=0)))
        classes = KMeans(max(count, 1), n_init=1, max_iter=30, random_state=0).fit_predict(shapes)
    for _ in range(CLUSTERING_ROUNDS if given is None else 0):
        score = scorer_of(_fitted(frames, classes, settings))
        best = [
            score(part).argmax(axis=1) for part in np.array_split(frames, 1 + len(frames) // 5000)
        ]
        classes = np.concatenate(best)
    classes = np.unique(classes, return_inverse=True)[1]
    return classes, _fitted(frames, classes, settings)


def _fitted(frames: Array, classes: Array, settings: Settings) -> dict[str, Array]:
    rows = torch.from_numpy(softened(frames, settings.smoothing))
    fitted = [
        StrokeDistribution(settings.sharpest, settings.ridge).fit(rows[classes == each])
        for each in np.unique(classes)
    ]
    return {
        "alphas": np.stack([each.shares.alphas.numpy() for each in fitted]),
        "means": np.stack([each.place.means.numpy() for each in fitted]),
        "covariances": np.stack([each.place.covs.numpy() for each in fitted]),
        "smoothing": np.array(settings.smoothing),
    }


def _character(
    columns: Array, priors: Array, scores: Sequence[Array], settings: Settings
) -> UnitModel:
    size = len(columns)
    # Equations 5 and 6 give each stroke a state; 7 and 8 count starts and transitions.
    assigned = [np.eye(size)[(each + np.log(priors)).argmax(axis=1)] for each in scores]
    counted = Expectation(0.0, assigned, np.sum([a[:-1].T @ a[1:] for a in assigned], axis=0))
    connected = UnitModel(columns, np.ones(size), np.ones((size, size)), np.ones(size))
    model = reestimated(connected, counted, settings.prior * priors)
    for _ in range(settings.iterations):
        model = reestimated(model, expect(model, scores), settings.prior * priors)
    return model
