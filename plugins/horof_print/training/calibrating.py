"""Fits a model's confidence to how often it is right, on lines that it hasn't learnt from."""

from collections.abc import Iterable
from itertools import compress
from random import Random

import numpy as np
from rapidfuzz.distance import Levenshtein

from horof_print.synthesis.wear import worn_again
from horof_print.training.real_lines import LabelledLine
from horof_print.training.self_labelling import Shelf
from ocr_core import Array, Pipeline
from ocr_core.scripts import plain_text

COPIES = 10_000
LEAST_WRONG = 100  # words; fewer say too little


def judged(pipeline: Pipeline, lines: Iterable[LabelledLine]) -> tuple[Array, Array]:
    """The evidence on each word that is read, and whether the word is right."""
    script, evidence, right = pipeline.front.script, [], []
    for region, units in lines:
        reading = pipeline.read_region(region)
        # A word in another script has no text to be right or wrong in.
        if own := [not match.is_foreign for match in reading.matches]:
            words = [plain_text(script, m.units) for m in compress(reading.matches, own)]
            edits = Levenshtein.editops(words, plain_text(script, units).split())
            wrong = {edit.src_pos for edit in edits if edit.tag != "insert"}
            evidence += list(pipeline.calibration.evidence([reading])[own])
            right += [index not in wrong for index in range(len(words))]
    return np.array(evidence), np.array(right, bool)


def calibration_on(books: Shelf, pipeline: Pipeline) -> dict[str, Array]:
    """Their labels are of words that read well, so it is worn copies that bring mistakes."""
    random, weights = Random(0), [len(lines) ** 0.6 for lines in books]
    drawn = map(random.choice, random.choices(books, weights, k=COPIES) if books else ())
    copies = (LabelledLine(worn_again(region, random), units) for region, units in drawn)
    return calibration_by(copies, pipeline)


def calibration_by(lines: Iterable[LabelledLine], pipeline: Pipeline) -> dict[str, Array]:
    """Nothing, if it reads too few of their words right or too few wrong."""
    evidence, right = judged(pipeline, lines)
    if min(right.sum(), (~right).sum()) < LEAST_WRONG:
        return {}
    from sklearn.linear_model import LogisticRegression

    fitted = LogisticRegression(fit_intercept=False, C=10, max_iter=1000).fit(evidence, right)
    return {"calibration/weights": fitted.coef_[0]}
