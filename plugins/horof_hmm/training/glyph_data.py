"""The frames of labelled glyphs, through a recognizer's own first three stages."""

import logging
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from horof_hmm.training.distortion import distorted
from ocr_core import Array, InputError, Picture, Sample, Training
from ocr_core.kit.files import naming
from ocr_core.kit.training import Example

log = logging.getLogger(__name__)


class Glyph(NamedTuple):
    frames: Array
    text: str
    example: Example
    original: bool  # or a distorted copy


def labelled_samples(training: Training) -> Iterator[tuple[Sample, str, Example]]:
    """Pictures come cropped and dark on white, if the first preprocessor does that."""
    front = training.front
    for example in training.examples():
        text = front.script.normalise(example.text)
        if not text:
            raise InputError(f"{example.path}: its label is empty")
        for sample in example.samples(training.registry):
            if isinstance(sample, Picture) and "image" in front.takes and front.preprocessors:
                sample = front.preprocessors[0].apply(sample)
            yield sample, text, example


def glyphs(training: Training, copies: int = 0, strength: float = 1.0) -> list[Glyph]:
    """Each example, and so many distorted copies of it."""
    if not copies:
        training.refuse_settings("unless copies is above 0", "distortion")
    random, found = np.random.default_rng(0), []
    for sample, text, example in labelled_samples(training):
        for copy in range(copies + 1):
            with naming(str(example.path)):
                regions = training.front.frames(
                    distorted(sample, random, strength) if copy else sample
                )
            if len(regions) == 1:
                found.append(Glyph(regions[0].astype(np.float32), text, example, not copy))
            elif not copy:
                log.warning("%s: holds %d regions, not one; left out", example.path, len(regions))
                break
        training.report(0, f"features of {len(found):,} samples")
    if not found:
        raise InputError(f"{training.data}: no sample is usable")
    return found


def card(training: Training, found: list[Glyph], settings: object) -> dict[str, object]:
    originals = [glyph for glyph in found if glyph.original]
    data = {"samples": len(originals), "classes": len({glyph.text for glyph in originals})}
    return {"data": data, "recipe": vars(settings)}
