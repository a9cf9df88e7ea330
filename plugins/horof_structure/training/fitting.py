"""Fits the networks, and measures them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from sklearn.neural_network import MLPClassifier

from horof_structure import model
from horof_structure.training.round_trips import Labels, Trip
from ocr_core import Array, Document, Line, Page, UsageError
from ocr_core.kit.models import in_part

HIDDEN, DECAY, EPOCHS = 32, 0.05, 60
COPIES, NOISE = 3, 0.25  # real pages are rougher, so examples come again, moved by so many spreads
MEMBERS = 4  # networks whose odds are averaged, since each is unsure of other pages
PARTS: dict[str, Callable[[Labels], Iterable[tuple[Array, int]]]] = {
    "breaks": Labels.breaks,
    "headings": Labels.headings,
}


def fitted(trips: Sequence[Trip]) -> dict[str, Array]:
    """Headings are learnt on the paragraphs that the new network of breaks makes."""
    arrays: dict[str, Array] = {}
    trips = [*trips, *map(_without_bold, trips[::2])]
    for part, examples in (PARTS | {"breaks": partial(Labels.breaks, excerpts=True)}).items():
        with model.using(arrays):
            arrays |= in_part(
                part, _network(pair for trip in trips for pair in examples(Labels(trip)))
            )
    return arrays


def _without_bold(trip: Trip) -> Trip:
    """In a scan it is often missed."""

    def lighter(line: Line) -> Line:
        return replace(line, words=tuple(replace(word, bold=False) for word in line.words))

    def each(page: Page) -> Page:
        blocks = (replace(own, lines=tuple(map(lighter, own.lines))) for own in page.blocks)
        return replace(page, blocks=tuple(blocks))

    return trip._replace(read=Document(tuple(map(each, trip.read.pages))))


def _network(examples: Iterable[tuple[Array, int]]) -> dict[str, Array]:
    table, classes = (np.array(each) for each in zip(*examples, strict=True))
    if len(np.unique(classes)) <= max(classes.max(), 1):
        raise UsageError("so few documents don't show every kind of line; give more --documents")
    means, scales = table.mean(axis=0), table.std(axis=0).clip(0.15)
    members = []
    for seed in range(MEMBERS):
        copies = np.tile((table - means) / scales, (COPIES, 1))
        copies += np.random.default_rng(seed).normal(0, NOISE, copies.shape)
        network = MLPClassifier([HIDDEN], alpha=DECAY, max_iter=EPOCHS, tol=1e-3, random_state=seed)
        network.fit(copies, np.tile(classes, COPIES))
        members.append([*network.coefs_, *network.intercepts_])
    hidden, output, biases, priors = zip(*members, strict=True)
    joined = np.hstack(hidden), np.vstack(output) / MEMBERS, np.hstack(biases), np.mean(priors, 0)
    names, weights = (
        ("means", "scales", "hidden", "output", "biases", "priors"),
        (means, scales, *joined),
    )
    return {name: each.astype(np.float32) for name, each in zip(names, weights, strict=True)}


def errors(trips: Sequence[Trip], arrays: dict[str, Array]) -> dict[str, str]:
    """How many of each network's decisions are wrong."""
    found = {}
    with model.using(arrays):
        for part, examples in PARTS.items():
            pairs = (pair for trip in trips for pair in examples(Labels(trip)))
            table, classes = (np.array(each) for each in zip(*pairs, strict=True))
            logits = model.logits(part, dict(enumerate(table.T)))
            guesses = logits.argmax(axis=1) if logits.shape[1] > 1 else logits[:, 0] > 0
            found[f"wrong {part}"] = f"{(guesses != classes).sum()} of {len(classes)}"
    return found
