"""Stages that work with a model, but give it other samples than it was trained on."""

from collections.abc import Iterator
from contextlib import suppress

from ocr_core.choices import Choice
from ocr_core.errors import HorofError
from ocr_core.models.model import Model
from ocr_core.recognizer import Recognizer
from ocr_core.registry import Registry


def mismatches(recognizer: Recognizer, model: Model, registry: Registry) -> Iterator[str]:
    """A model of lines copes with any clean-up of a page; one of glyphs, with its own alone."""
    if not {"preprocess", "segment"} <= model.stages.keys():
        return

    def cuts(choice: Choice) -> str:
        with suppress(HorofError):  # the plugin that it was trained with may be gone
            return registry.described("segmenters", choice.name).cuts
        return ""

    [segmenter], trained_segmenter = (
        recognizer.choices("segment"),
        Choice.parse(model.stages["segment"]),
    )
    learnt = cuts(trained_segmenter)
    if learnt and learnt != cuts(segmenter):
        yield (
            f"{recognizer.name} was trained on {learnt}, as '{trained_segmenter.name}' cuts them; "
            f"it may misread what '{segmenter.name}' cuts"
        )
    chosen = recognizer.choices("preprocess")
    names, trained = (
        [Choice.parse(c).name for c in each] for each in (chosen, model.stages["preprocess"])
    )
    foreign = any(
        registry.described("preprocessors", n).for_glyphs for n in names if n not in trained
    )
    if foreign or (learnt == "glyphs" and names != trained):
        yield (
            f"{recognizer.name} was trained after the preprocessors {_listed(trained)}, and may "
            f"misread what comes from {_listed(names)}; train a model with these for --model"
        )


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names) or "none"
