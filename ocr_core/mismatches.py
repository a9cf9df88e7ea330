"""Stages that give a model other samples than it was trained on."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ocr_core.choices import Choice
from ocr_core.errors import HorofError
from ocr_core.model import Model
from ocr_core.recognizer import Recognizer
from ocr_core.registry import Registry


def with_features_of(model: Model, recognizer: Recognizer, registry: Registry) -> Recognizer:
    """Features that `follow_model` take its options, if theirs are all at the defaults."""
    chosen = Choice.parse(recognizer.features)
    trained = Choice.parse(model.stages.get("features", chosen))
    if trained.name == chosen.name:
        stage = registry.get("features", chosen.name)
        follows = getattr(stage, "follow_model", False) and chosen.is_plain(stage)
        if follows and not trained.is_plain(stage):
            return replace(recognizer, features=trained)
    return recognizer


def mismatches(recognizer: Recognizer, model: Model, registry: Registry) -> Iterator[str]:
    """A model of lines copes with any clean-up of a page; one of glyphs, with its own alone."""
    if not {"preprocess", "segment"} <= model.stages.keys():
        return

    def trait(kind: str, choice: Choice, name: str) -> object:
        with suppress(HorofError):  # the plugin that it was trained with may be gone
            return getattr(registry.get(kind, choice.name), name, None)
        return None

    [segmenter], trained_segmenter = (
        recognizer.choices("segment"),
        Choice.parse(model.stages["segment"]),
    )
    learnt = trait("segmenters", trained_segmenter, "cuts")
    if learnt and learnt != trait("segmenters", segmenter, "cuts"):
        yield (
            f"{recognizer.name} was trained on {learnt}, as '{trained_segmenter.name}' cuts them; "
            f"it may misread what '{segmenter.name}' cuts"
        )
    chosen = recognizer.choices("preprocess")
    names, trained = (
        [Choice.parse(c).name for c in each] for each in (chosen, model.stages["preprocess"])
    )
    foreign = any(trait("preprocessors", c, "for_glyphs") for c in chosen if c.name not in trained)
    if foreign or (learnt == "glyphs" and names != trained):
        yield (
            f"{recognizer.name} was trained after the preprocessors {_listed(trained)}, and may "
            f"misread what comes from {_listed(names)}; train a model with these for --model"
        )


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names) or "none"
