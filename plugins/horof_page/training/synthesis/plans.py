"""A sheet as a line finder would report it, mistakes included, with what belongs together."""

from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from horof_page.group.plan import HALF_LINE, LEFT, RIGHT, TOP, Plan, mended, transposed
from horof_page.kinds import ASIDES, Kind
from horof_page.training.synthesis.sheet import DARK, Figure, Place, Rect, Run, Sheet, measures
from ocr_core import Array


class Answer(NamedTuple):
    plan: Plan
    places: list[Place]  # of its items
    known: Array  # (items,): false for dirt, of which nothing is asked


def answer(sheet: Sheet) -> Answer:
    random, view = sheet.random, sheet.view or Rect(0, 0, sheet.width, sheet.height)
    runs = _as_found(sheet, _in_unbroken_columns(sheet), view)
    dirt = [_dirt(sheet, view) for _ in range(random.choice([0, 0, 0, 1, 2, 5]))]
    noise = np.random.default_rng(random.getrandbits(32))
    lines, baselines, weights = _measured(sheet, runs + dirt, noise)
    blind = sheet.chance(0.04)  # as `projection` is, to rules and pictures
    figures = [f for f in sheet.figures if not blind and sheet.chance(0.85 if f.place else 0.15)]
    boxes = np.concatenate([lines, _outlined(figures, noise)])
    boxes[:, 2:] = np.maximum(boxes[:, 2:], boxes[:, :2] + 0.1)
    margins = np.column_stack([boxes[:, LEFT] - view.left, view.right - boxes[:, RIGHT]])
    margins += (sheet.view is None) * random.choice([0, 5])
    unread = random.choice([0, 0, 0, 0, 0.02, 0.02, 0.05, 0.15, 1])
    texts = ["" if sheet.chance(unread) else _misread(sheet, run) for run in runs + dirt]
    bend = _Bend(sheet)
    moved, (across, down) = bend(boxes), map(bend, _rules(sheet, blind, noise))
    baselines += (moved - boxes)[: len(lines), TOP]
    plan = Plan(moved, baselines, weights, _light(sheet, lines), texts, across, down, margins)
    places = [run.place for run in runs + dirt]
    places += [figure.place or sheet.place(Kind.PICTURE) for figure in figures]
    known = [True] * len(runs) + [False] * len(dirt) + [bool(figure.place) for figure in figures]
    return Answer(plan, places, np.array(known))


def _measured(sheet: Sheet, runs: list[Run], noise: Generator) -> tuple[Array, Array, Array]:
    """Their boxes, baselines and weights, each a little off; those of short runs by more."""
    left, right, centre, spread, baseline, weight = measures(runs).T
    doubt = sheet.between(0.3, 1.3) * (1 + 1.5 / (1 + (right - left) / 2))

    def error(size: float) -> Array:
        return size * doubt * noise.standard_normal(len(runs))

    spread, weight = spread * np.exp(error(0.03)), weight * np.exp(error(0.04))
    centre, baseline = centre + spread * error(0.08), baseline + spread * error(0.1)
    left = left + spread * error(0.25)
    right = np.maximum(right + spread * error(0.25), left + spread)
    top, bottom = centre - HALF_LINE * spread, centre + HALF_LINE * spread
    return np.column_stack([left, top, right, bottom]), baseline, weight


def _outlined(figures: list[Figure], noise: Generator) -> Array:
    """A pale picture is found only in part."""
    boxes = np.reshape([figure.box for figure in figures], (-1, 4))
    lost = noise.uniform(0, 0.4, boxes.shape) * (noise.random((len(boxes), 1)) < 0.3)
    inwards = np.tile(boxes[:, 2:] - boxes[:, :2], 2) * [1, 1, -1, -1]
    return boxes + lost * inwards + noise.normal(0, 0.25, boxes.shape)


def _light(sheet: Sheet, lines: Array) -> Array:
    light, y = np.zeros(len(lines)), lines[:, 1::2].mean(axis=1)
    for box, grey, _ in sheet.panels:
        across = (box.left < lines[:, RIGHT]) & (lines[:, LEFT] < box.right)
        light[across & (box.top < y) & (y < box.bottom)] = grey < DARK
    return light


def _in_unbroken_columns(sheet: Sheet) -> list[Run]:
    """A column that a table or another column interrupts is two."""
    runs, last, renamed = [], -1, {}
    for run in sheet.runs:
        column = run.place.column
        if run.place.kind not in ASIDES:
            if column != last:
                renamed[column] = sheet.number() if column in renamed else column
            last = column
        runs.append(replace(run, place=run.place._replace(column=renamed.get(column, column))))
    return runs


def _as_found(sheet: Sheet, runs: list[Run], view: Rect) -> list[Run]:
    """Lines break at some spaces, and run on over some gaps. A few short ones are missed."""
    found: list[Run] = []
    widest, breaking = sheet.between(0.55, 1.15), sheet.random.choice([0, 0, 0.003, 0.02])
    for run in runs:
        scale = run.type.em * run.type.stretch
        for word, left in run.words:
            if not view.left <= left + word.width * scale / 2 <= view.right:
                continue
            last = found[-1] if found else None
            same = last and last.place == run.place and last.baseline == run.baseline
            if not (last and same and 0 <= left - last.right < widest * run.type.size) or (
                breaking and sheet.chance(breaking)
            ):
                found.append(Run(run.type, run.place, run.baseline, [], left))
            found[-1].words.append((word, left))
            found[-1].right = left + word.width * scale
    kept = [run for run in found if run.right - run.left > 1.5 or sheet.chance(0.95)]
    return kept or runs


def _dirt(sheet: Sheet, view: Rect) -> Run:
    random, word = sheet.random, sheet.body.face.amount(sheet.random)
    left, size = random.uniform(view.left, view.right), sheet.between(0.5, 2)
    baseline, right = random.uniform(0, sheet.height), left + size * sheet.between(0.3, 3)
    return Run(
        replace(sheet.body, size=size), sheet.place(Kind.PARAGRAPH), baseline, [(word, left)], right
    )


def _misread(sheet: Sheet, run: Run) -> str:
    text = " ".join(word.text for word, _ in run.words)
    return sheet.random.choice([text[:-1], text[1:], f"{text}."]) if sheet.chance(0.05) else text


def _rules(sheet: Sheet, blind: bool, noise: Generator) -> tuple[Array, Array]:
    boxes = [rule.box for rule in sheet.rules if sheet.chance(0.15) or not rule.leads]
    for left, top, right, bottom in (panel.box for panel in sheet.panels if sheet.chance(0.3)):
        boxes += [Rect(left, top, right, top), Rect(left, bottom, right, bottom)]
    rules = np.reshape(boxes, (-1, 4))
    rules = rules[
        noise.random(len(rules)) > (1 if blind else sheet.random.choice([0, 0, 0.03, 0.1]))
    ]
    upright = rules[:, 3] - rules[:, 1] > rules[:, 2] - rules[:, 0]
    across, down = (mended(each, 0.2) for each in (rules[~upright], transposed(rules[upright])))
    for each in across, down:
        each[:, ::2] += noise.normal(0, 0.15, (len(each), 2))
    return across, transposed(down)


class _Bend:
    """What is left of skew, curl and perspective after levelling."""

    def __init__(self, sheet: Sheet) -> None:
        self._size = np.array([sheet.width, sheet.height])
        ems = sheet.random.choice([0, 0.05, 0.12, 0.25])
        self._across = [sheet.random.gauss(0, 2.5 * ems) for _ in range(3)]
        self._down = [sheet.random.gauss(0, ems) for _ in range(3)]

    def __call__(self, boxes: Array) -> Array:
        x, y = ((boxes[:, :2] + boxes[:, 2:]) / self._size - 1).T
        down = np.column_stack([x, x * y, x**3]) @ self._down
        moved = boxes + np.outer(down, [0, 1, 0, 1])
        for edge in 0, 2:
            x = 2 * boxes[:, edge] / self._size[0] - 1
            moved[:, edge] += np.column_stack([y, x * y, y**2 / 3]) @ self._across
        moved[:, 2] = np.maximum(moved[:, 2], moved[:, 0] + 0.5 * (boxes[:, 2] - boxes[:, 0]))
        return moved


def columns_of(sheet: Sheet, answer: Answer) -> tuple[list[list[int]], set[tuple[int, int]]]:
    """The items of each column, and which column goes on in which. Wide gaps may cut one in two."""
    boxes, places = answer.plan.boxes, answer.places
    columns: list[list[int]] = []
    by_column = sorted(range(len(places)), key=lambda item: places[item].column)
    for _, members in groupby(by_column, lambda item: places[item].column):
        items = sorted(members, key=lambda item: round(2 * boxes[item, 3]))
        columns.append(items[:1])
        for above, item in pairwise(items):
            gap = boxes[item, 1] - boxes[above, 3]
            if (
                places[item].block != places[above].block
                and gap > 0
                and sheet.chance(0.7 if gap > 3 else 0.04)
            ):
                columns.append([])
            columns[-1].append(item)
    flowing = [
        index
        for index, column in enumerate(columns)
        if answer.known[column[0]] and any(places[i].kind not in ASIDES for i in column)
    ]
    flowing.sort(key=lambda index: min(i for i in columns[index] if places[i].kind != Kind.PICTURE))
    body = {
        index
        for index in flowing
        if any(places[i].kind in (Kind.PARAGRAPH, Kind.LIST_ITEM) for i in columns[index])
    }
    return columns, {
        (one, other)
        for one, other in pairwise(flowing)
        if {one, other} <= body and places[columns[one][0]].story == places[columns[other][0]].story
    }
