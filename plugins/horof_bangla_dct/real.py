"""Real print for the Gaussians to learn from, as a network recognizer labels it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import chain, zip_longest
from pathlib import Path
from random import Random

import regex

from horof_bangla_dct.words import Words
from horof_print.training import LabelledLine, labelled_once
from ocr_core import Pipeline, Region, Script, Training, UsageError
from ocr_core.scripts import SHARED_UNITS

_TOKEN = regex.compile(r"[\p{L}\p{M}\p{N}\u200c\u200d]+(?:['’-][\p{L}\p{M}]+)*|\S")


def real_lines(
    training: Training, folder: str, script: Script, known: Collection[str]
) -> list[LabelledLine]:
    """From each file in turn, so that the first of them are in many faces."""
    if not folder:
        return []
    teacher = Pipeline.load(f"{script.name}-print", registry=training.registry)
    shelf, random = labelled_once(training, Path(folder), teacher, known), Random(0)
    for lines in shelf:
        random.shuffle(lines)
    mixed = filter(None, chain.from_iterable(zip_longest(*shelf)))
    return [line for line in mixed if set(line.units).isdisjoint(SHARED_UNITS)]


def tokens(text: str) -> list[str]:
    """Its words, and its marks one by one."""
    return _TOKEN.findall(text)


def real_words(
    training: Training, lines: list[LabelledLine], script: Script, most: int
) -> dict[str, list[Region]]:
    """Of the lines that are cut into as many regions as they have tokens."""
    found: dict[str, list[Region]] = defaultdict(list)
    for text, region in _cut(training, lines, script):
        if len(found[text]) < most:
            found[text].append(region)
    return found


def _cut(
    training: Training, lines: list[LabelledLine], script: Script
) -> Iterator[tuple[str, Region]]:
    cutter = training.front.segmenter
    for line in lines:
        if not isinstance(cutter, Words):
            raise UsageError("real pages give words only with the segmenter 'words'")
        texts, regions = tokens(script.decode(line.units)), list(cutter.of_line(line.region))
        if len(texts) == len(regions):
            yield from zip(texts, regions, strict=True)
