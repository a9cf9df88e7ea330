"""Fits the network that tells text from dirt, on what recognizers make of synthetic pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import NamedTuple

import cv2
import numpy as np
import torch
from torch.nn import functional

from horof_page.clean.orient import MIN_SKEW, rotated
from horof_page.find.findings import Findings, Piece
from horof_page.read.evidence import Evidence, evidence_of
from horof_page.read.legibility import log_odds
from horof_page.read.reader import best_looks
from horof_page.read.views import Views
from horof_page.segmenters import Layout
from horof_page.training.synthesis.dirt import soiled_page
from horof_page.training.synthesis.faces import Foundry
from horof_page.training.synthesis.sheet import Sheet, measures
from ocr_core import Array, Match, Picture, Pipeline, Reading, Span, UsageError

HIDDEN, STEPS, RATE, DECAY = 24, 500, 0.03, 3e-4
MISFITS = 0.15  # the share of pages that go to any recognizer, whatever their script and hand
FRAGMENTS = 0.12  # for each piece
LOOPS = 0.2  # of the scraps on a handwritten page
COARSE, COARSE_EMS = 5, (5, 11)  # one page in so many has so few px to an em, and hardly reads
LOSS = 1.4  # to lose text is so much worse than to keep dirt


class Lesson(NamedTuple):
    """A page that was read."""

    found: Findings
    readings: list[Reading]
    size: tuple[int, int]
    is_text: Array


def lesson(
    foundry: Foundry, photos: Sequence[Array], readers: Sequence[Pipeline], model: Path, seed: int
) -> Lesson:
    """The lines are found with that layout model."""
    random = Random(seed)
    sheet, em, pixels = soiled_page(foundry, photos, random)
    suited = [] if sheet.chance(MISFITS) else _suited(readers, sheet)
    reader = random.choice(suited or readers)
    if seed % COARSE == 0:
        scale = sheet.between(*COARSE_EMS) / em
        em, pixels = scale * em, cv2.resize(pixels, None, None, scale, scale, cv2.INTER_AREA)
    page = rotated(Picture(pixels), random.choice([0, random.uniform(-MIN_SKEW, MIN_SKEW)]))
    [own] = reader.recognizer.choices("segment")
    survey = replace(
        Layout(**own.options if own.name == "layout" else {}), model=str(model)
    ).survey(page)
    extra = list(_fragments(survey.found.pieces, random))
    found = replace(survey.found, pieces=[*survey.found.pieces, *extra])
    survey = survey.cut_from(page, found)
    readings = best_looks(Views([survey]), lambda regions: [*reader.read_regions(regions)])
    return Lesson(survey.found, readings, page.size, _on_runs(survey.found, page, sheet, em))


def _fragments(pieces: Sequence[Piece], random: Random) -> Iterator[Piece]:
    """A hand's tall loops and long tails are found as pieces, and fonts have few of those."""
    for piece in (each for each in pieces if random.random() < FRAGMENTS):
        left = random.uniform(piece.left, piece.right)
        part = piece.between(left, left + piece.spread * random.uniform(1.5, 4))
        drop = piece.spread * random.uniform(1.7, 3.2) * random.choice([-1, -1, 1])
        course, spread = part.course + np.array([0, drop]), part.spread * random.uniform(0.5, 1.1)
        yield replace(part, course=course, spread=spread, certainty=random.uniform(0.45, 0.9))


def _suited(readers: Sequence[Pipeline], sheet: Sheet) -> list[Pipeline]:
    letter = sheet.body.face.language.test_words[0][0]
    able = [each for each in readers if letter in each.model.states.units]
    return [each for each in able if each.recognizer.handwriting == sheet.handwritten] or able


def _on_runs(found: Findings, page: Picture, sheet: Sheet, em: float) -> Array:
    """Which pieces lie along printed words, at about their size."""
    is_text = np.zeros(len(found.pieces), bool)
    if not sheet.runs:
        return is_text
    lefts, rights, centres, spreads = measures(sheet.runs)[:, :4].T * em
    for index, piece in enumerate(found.pieces):
        x, y = page.locate(piece.course).T
        shared = (np.minimum(rights, x[-1]) - np.maximum(lefts, x[0])).clip(0)
        drop = abs(np.interp((lefts + rights) / 2, x, y) - centres)
        fits = (drop < 1.5 * spreads) & (abs(np.log(piece.spread / spreads)) < 0.8)
        is_text[index] = shared @ fits > min(0.3 * piece.length, 8 * piece.spread)
    return is_text


def _as_loop(scrap: Reading, random: Random) -> Reading:
    """A real hand's loops read as brackets, which the scraps of a font seldom do."""
    if not scrap.recognizer.handwriting or scrap.region.slenderness > 2 or random.random() > LOOPS:
        return scrap
    spans = (Span(")", 0, 1),) * random.choice([1, 1, 2])
    return scrap._replace(matches=[Match(spans, random.uniform(0.4, 1))])


def _variants(page: Lesson, random: Random) -> Iterator[tuple[Evidence, float]]:
    """With their weights: as it was, unread, as by a bolder or a shyer recognizer, and as
    `projection` would find it."""
    found, readings, size, is_text = page
    readings = [
        each if is_own else _as_loop(each, random)
        for each, is_own in zip(readings, is_text, strict=True)
    ]
    power = 2.5 ** random.uniform(-1, 1)
    rescaled = [
        each._replace(matches=[replace(m, confidence=m.confidence**power) for m in each.matches])
        for each in readings
    ]
    blind = Findings([replace(piece, certainty=0) for piece in found.pieces])
    yield (evidence := evidence_of(found, readings, size)), 1
    yield evidence.unread(), 0.7
    yield evidence_of(found, rescaled, size), 0.5
    yield evidence_of(blind, readings, size), 0.2


def fitted(lessons: Sequence[Lesson]) -> dict[str, Array]:
    """The network's weights. Those from the signs of text to the odds are never negative."""
    random, rows = Random(0), []
    for page in (each for each in lessons if each.readings):
        for evidence, weight in _variants(page, random):
            costs = (
                weight * np.where(page.is_text, LOSS, 1) * np.sqrt(1 + evidence.units.clip(max=15))
            )
            rows.append(np.column_stack([page.is_text, costs, evidence.table]))
    if not rows:
        raise UsageError("no line was found on so few pages; give more --legibility-pages")
    examples = torch.from_numpy(np.concatenate(rows)).float()
    truth, costs, table = examples[:, 0], examples[:, 1] / examples[:, 1].mean(), examples[:, 2:]
    start = torch.Generator().manual_seed(0)
    learnt = {
        "hidden": 0.1 * torch.randn(table.shape[1], HIDDEN, generator=start),
        "biases": torch.zeros(HIDDEN),
        "output": torch.full([HIDDEN], 0.3),
        "prior": torch.zeros(1),
    }
    weights = {"means": table.mean(0), "scales": table.std(0).clamp(min=0.2), **learnt}
    optimiser = torch.optim.Adam([each.requires_grad_() for each in learnt.values()], RATE)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, STEPS)
    for _ in range(STEPS):
        loss = functional.binary_cross_entropy_with_logits(log_odds(weights, table), truth, costs)
        size = learnt["hidden"].square().sum() + learnt["output"].square().sum()
        optimiser.zero_grad()
        (loss + DECAY * size).backward()  # type: ignore[no-untyped-call]
        optimiser.step()
        schedule.step()
        learnt["hidden"].data[: len(evidence.signs)].clamp_(min=0)
        learnt["output"].data.clamp_(min=0)
    return {name: each.detach().numpy() for name, each in weights.items()}
