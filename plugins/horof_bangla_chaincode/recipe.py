"""Trains the two stages of perceptrons, stopping early on synthetic validation data."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass

import cv2
import numpy as np
import torch
from torch import nn
from torch.nn.utils.fusion import fuse_linear_bn_eval

from horof_bangla_chaincode.perceptron import verdict
from horof_hmm.training import card, glyphs, labelled_samples
from ocr_core import Array, Model, Picture, States, Training, UsageError
from ocr_core.kit.models import in_part

PATIENCE = 3  # sweeps with a rising validation error
VALIDATION_SAMPLES = 50  # of each class; each gives three
THRESHOLDS = (110, 140, 170)
BATCH = 128
WHOLE = slice(None)


@dataclass(frozen=True)
class Settings:
    hidden: int = 40
    layers: int = 1  # hidden ones
    dropout: float = 0.0
    normalising: bool = False  # batch normalisation of the hidden layers, while they train
    sweeps: int = 60  # at most
    group_hidden: int = 25
    group_size: int = 5  # at most; 1 gives no second stage
    copies: int = 0  # distorted ones of each sample
    distortion: float = 1.0
    committee: bool = True  # an MLP for each of the features' views, beside the one that sees all


def train(training: Training) -> Model:
    training.accept("data")
    settings = training.settings(Settings)
    found = glyphs(training, settings.copies, settings.distortion)
    if any(len(glyph.frames) != 1 for glyph in found):
        raise UsageError("a perceptron takes one frame for each glyph, as 'chaincode' gives")
    classes, labels = np.unique([glyph.text for glyph in found], return_inverse=True)
    frames = np.concatenate([glyph.frames for glyph in found])
    check_frames, check_texts = _validation(training, set(classes.tolist()))
    check_labels = np.searchsorted(classes, check_texts)

    def fitted(members: Array, sizes: Sequence[int], view: slice = WHOLE) -> dict[str, Array]:
        parts = [
            (x[np.isin(y, members), view], np.searchsorted(members, y[np.isin(y, members)]))
            for x, y in ((frames, labels), (check_frames, check_labels))
        ]
        return _perceptron(parts[0], parts[1], [*sizes, len(members)], settings, training)

    views = getattr(training.front.features, "views", []) if settings.committee else []
    sizes = [settings.hidden] * settings.layers
    committee = [(view, fitted(np.arange(len(classes)), sizes, view)) for view in (WHOLE, *views)]
    confusion = np.zeros((len(classes), len(classes)))
    np.add.at(confusion, check_labels, verdict(committee, check_frames))
    groups = confusable_groups(confusion, settings.group_size)
    arrays = in_part("mlp/first", committee[0][1]) | {"mlp/groups": np.full(len(classes), -1)}
    arrays["committee/views"] = np.array([(view.start, view.stop) for view in views], int)
    for number, (_, layers) in enumerate(committee[1:]):
        arrays |= in_part(f"mlp/view{number}", layers)
    for number, members in enumerate(groups):
        arrays["mlp/groups"][members] = number
        arrays |= in_part(f"mlp/group{number}", fitted(np.array(members), [settings.group_hidden]))
    named = [" ".join(classes[members]) for members in groups]
    return Model(
        States.classes(classes.tolist()),
        arrays,
        card(training, found, settings) | {"groups": named},
    )


def _validation(training: Training, classes: set[str]) -> tuple[Array, list[str]]:
    """Training samples turned by up to 10°, blurred with a deviation of 2, and thresholded."""
    random, by_class = np.random.default_rng(1), defaultdict(list)
    for sample, text, _ in labelled_samples(training):
        by_class[text].append(sample)
    frames, texts = [], []
    for text in sorted(classes):
        for index in random.permutation(len(by_class[text]))[:VALIDATION_SAMPLES]:
            sample = by_class[text][index]
            for variant in _variants(sample, random) if isinstance(sample, Picture) else [sample]:
                found = training.front.frames(variant)
                frames += found
                texts += [text] * len(found)
    return np.concatenate(frames).astype(np.float32), texts


def _variants(picture: Picture, random: np.random.Generator) -> list[Picture]:
    pixels = np.pad(picture.pixels, 12, constant_values=255)
    turn = cv2.getRotationMatrix2D(
        (pixels.shape[1] / 2, len(pixels) / 2), random.uniform(-10, 10), 1
    )
    blurred = cv2.GaussianBlur(
        cv2.warpAffine(pixels, turn, pixels.shape[::-1], borderValue=255), (0, 0), 2
    )
    blurred = cv2.normalize(blurred, None, 0, 255, cv2.NORM_MINMAX)
    return [Picture((blurred > level) * np.uint8(255)) for level in THRESHOLDS]


def confusable_groups(confusion: Array, most: int) -> list[list[int]]:
    """Join the most confused classes first, while that is frequent and groups stay small."""
    mutual = np.triu(confusion + confusion.T, 1)
    enough = mutual.sum() / len(mutual) / 4
    group = [[index] for index in range(len(mutual))]
    for a, b in zip(*np.unravel_index(np.argsort(-mutual, axis=None), mutual.shape), strict=True):
        if mutual[a, b] > enough and group[a] is not group[b] and len(group[a] + group[b]) <= most:
            joined = sorted(group[a] + group[b])
            for member in joined:
                group[member] = joined
    return [
        members for index, members in enumerate(group) if len(members) > 1 and members[0] == index
    ]


def _perceptron(
    data: tuple[Array, Array],
    check: tuple[Array, Array],
    sizes: Sequence[int],
    settings: Settings,
    training: Training,
) -> dict[str, Array]:
    torch.manual_seed(0)
    mean, scale = data[0].mean(axis=0), data[0].std(axis=0) + 0.1 * data[0].std() + 1e-9
    (x, y), (check_x, check_y) = (
        (torch.from_numpy((f - mean) / scale), torch.from_numpy(t)) for f, t in (data, check)
    )
    linear = [nn.Linear(*ends) for ends in zip([x.shape[1], *sizes], sizes, strict=False)]
    norms = [(nn.BatchNorm1d if settings.normalising else nn.Identity)(n) for n in sizes[:-1]]
    hidden = (
        nn.Sequential(layer, norm, nn.ReLU(), nn.Dropout(settings.dropout))
        for layer, norm in zip(linear, norms, strict=False)
    )
    network = nn.Sequential(*hidden, linear[-1])
    optimiser = torch.optim.AdamW(network.parameters(), 2e-3, weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, settings.sweeps)
    errors, best = [], deepcopy(network.state_dict())
    for sweep in range(settings.sweeps):
        network.train()
        for batch in torch.randperm(len(x)).tensor_split(-(-len(x) // BATCH)):
            optimiser.zero_grad()
            torch.autograd.backward(
                nn.functional.cross_entropy(network(x[batch]), y[batch], label_smoothing=0.05)
            )
            optimiser.step()
        schedule.step()
        with torch.no_grad():
            errors.append(float(nn.functional.cross_entropy(network.eval()(check_x), check_y)))
        training.report(sweep / settings.sweeps, f"validation error {errors[-1]:.3f}")
        if errors[-1] == min(errors):
            best = deepcopy(network.state_dict())
        if len(errors) > PATIENCE and (np.diff(errors[-PATIENCE - 1 :]) > 0).all():
            break
    network.load_state_dict(best)
    for index, norm in enumerate(norms):
        if isinstance(norm, nn.BatchNorm1d):
            linear[index] = fuse_linear_bn_eval(linear[index], norm)
    layers = [np.vstack([layer.weight.detach().T, layer.bias.detach()]) for layer in linear]
    # The standardisation becomes part of the first layer.
    layers[0][:-1] /= scale[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    halved = all(abs(layer).max() < np.finfo(np.float16).max for layer in layers)
    return {
        str(number): layer.astype(np.float16) if halved else layer
        for number, layer in enumerate(layers)
    }
