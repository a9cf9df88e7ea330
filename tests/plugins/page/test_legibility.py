from types import SimpleNamespace

import numpy as np
import pytest

from horof_page.read.legibility import text_among
from ocr_core.samples import Region
from ocr_core.stages import Match, Reading, Span


def line(block, height=30, confidence=0.95, certainty=0.95, least=0.2):
    top = np.array([[0.0, 100 * block], [300, 100 * block]])
    region = Region(None, top, top + np.array([0, height]), block, certainty=certainty)
    word = Match(tuple(Span("ক", at, at + 1) for at in range(4)), confidence)
    return Reading(region, [word], 4, SimpleNamespace(min_confidence=least), None)


@pytest.mark.parametrize(
    ("change", "settings", "stays"),
    [
        ({}, {}, False),
        ({"height": 18}, {}, True),
        ({"confidence": 0.7}, {}, True),
        ({"certainty": 0.95}, {}, True),
        ({"certainty": 0}, {}, True),
        ({}, {"cells": {3}}, True),
        ({"least": 0}, {}, True),
    ],
    ids=["grain", "small print", "clear", "sure", "a plugin's", "in a cell", "all is wanted"],
)
def test_what_is_tiny_and_reads_poorly_is_not_text(change, settings, stays):
    tiny = line(3, **{"height": 12, "confidence": 0.45, "certainty": 0.78} | change)
    text = text_among(
        [*(line(n, least=change.get("least", 0.2)) for n in range(3)), tiny], **settings
    )
    assert [reading.region.block for reading in text] == [0, 1, 2, 3][: 3 + stays]


@pytest.mark.parametrize(("marks", "stays"), [("[***]", True), ("[*-]", False)])
def test_asterisks_for_an_omission_are_text_and_other_marks_alone_are_not(marks, stays):
    word = Match(tuple(Span(mark, at, at + 1) for at, mark in enumerate(marks)), 0.5)
    assert len(text_among([line(0), line(1, least=0.35)._replace(matches=[word])])) == 1 + stays
