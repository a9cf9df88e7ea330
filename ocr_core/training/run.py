"""What a recipe is given, and what is done with the model that it returns."""

import logging
import pkgutil
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from ocr_core.choices import Choice
from ocr_core.errors import ModelError, PluginError, UsageError
from ocr_core.io.files import check_writable
from ocr_core.io.sources import naming
from ocr_core.models.model import Model
from ocr_core.pipeline import Pipeline
from ocr_core.reading.front import FrontEnd
from ocr_core.recognizer import Recognizer
from ocr_core.recognizers.request import with_features_of
from ocr_core.registry import Registry
from ocr_core.stages import EmissionModel
from ocr_core.training.datasets import Example, load_examples
from ocr_core.training.evaluation import Errors
from ocr_core.training.trainable import check_trainable

log = logging.getLogger(__name__)

Settings = TypeVar("Settings")

# The fields of a Training that only some recipes use, as the command spells them
_FLAGS = {
    "data": "DATA",
    "base": "--from",
    "fonts": "--fonts",
    "texts": "--text",
    "minutes": "--minutes",
}
LAST_STAGES = ("emissions", "decode")
_TRAIN_EXTRA = {
    "freetype",
    "hmmlearn",
    "onnx",
    "pomegranate",
    "scipy",
    "sklearn",
    "torch",
    "uharfbuzz",
}


@contextmanager
def needing_train_extra() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in _TRAIN_EXTRA:
            raise
        raise PluginError(
            f"training needs {error.name}: install Horof with its train extra, "
            'as in pip install ".[train]"'
        ) from error


def check_output(output: Path, data: Sequence[Path | None]) -> None:
    """Before the work, not after it."""
    check_writable(output)
    if output.resolve() in [path.resolve() for path in data if path]:
        raise UsageError(f"{output}: the model would overwrite its own training data")


@dataclass(frozen=True, kw_only=True)
class Training:
    """One run of `horof train`."""

    recognizer: Recognizer
    output: Path
    registry: Registry = field(default_factory=Registry.installed)
    data: Path | None = None
    test: Path | None = None  # labelled data that the finished model is measured on, for its card
    base: Model | None = None  # the model to start from
    fonts: Sequence[Path] = ()
    texts: Sequence[Path] = ()
    minutes: float | None = None  # a budget, for recipes that could go on for ever
    terms: Sequence[str] = ()  # of the data, for the card
    report: Callable[[float, str], None] = lambda share, message: None
    # The names of the settings that the user chose, with --set and in a recognizer file
    set_by_flag: Collection[str] = ()
    set_by_file: Collection[str] = ()

    @cached_property
    def front(self) -> FrontEnd:
        recognizer = self.recognizer
        if self.base:
            recognizer = with_features_of(self.base, recognizer, self.registry)
        return FrontEnd(recognizer, self.registry)

    @cached_property
    def emissions(self) -> EmissionModel:
        return self.registry.build("emissions", self.recognizer.emissions)

    @property
    def checkpoint(self) -> Path:
        """Where a recipe may keep its progress. It is removed once the model is written."""
        return self.output.with_name(f"{self.output.name}.checkpoint")

    def examples(self) -> list[Example]:
        if self.data is None:
            raise UsageError(f"training {self.recognizer.name} needs DATA: a folder or a TSV")
        return load_examples(self.data, self.registry)

    def settings(self, kind: Callable[..., Settings]) -> Settings:
        """The recognizer's settings as a recipe's own dataclass, checked like a stage's options."""
        choice = Choice(f"training {self.recognizer.name}", self.recognizer.settings)
        return kind(**choice.arguments_for(kind))

    def accept(self, *used: str, renders: bool = False, fits: bool = False) -> None:
        """For a recipe to call first, with those it uses of data, base, fonts, texts and minutes.

        The others are refused, and so are stages that can't use what the recipe makes. One that
        `fits` trains any emission model that has `fit`.
        """
        name = self.recognizer.name
        if unused := [
            flag for key, flag in _FLAGS.items() if getattr(self, key) and key not in used
        ]:
            taken = ", ".join(_FLAGS[key] for key in used)
            raise UsageError(
                f"this training of {name} has no use for {' or '.join(unused)}; it takes {taken}"
            )
        if renders and "image" not in self.front.features.takes:
            [features] = self.recognizer.choices("features")
            raise UsageError(f"{name} is trained on images, and '{features.name}' takes pen ink")
        is_fitted = fits and self.emissions.fit
        check_trainable(self.recognizer, self.registry, ["decode"] if is_fitted else LAST_STAGES)

    def refuse_settings(self, reason: str, *names: str) -> None:
        """Those that have no effect in this run. A file may serve other runs too."""
        for name in names:
            if name in self.set_by_flag:
                raise UsageError(f"the setting {name} has no effect {reason}")
            if name in self.set_by_file:
                log.warning("the setting %s has no effect %s", name, reason)

    def pipeline(self, model: Model) -> Pipeline:
        """The recognizer with a model, for a recipe to read with."""
        return Pipeline(self.front.recognizer, model, self.registry)

    def teacher(self) -> Pipeline:
        """The recognizer with the model to start from, which reads its own features."""
        assert self.base
        features = self.base.stages.get("features", self.recognizer.features)
        return Pipeline(replace(self.recognizer, features=features), self.base, self.registry)

    def run(self) -> Model:
        """Run the recipe and write its model."""
        recipe = self.recognizer.recipe
        if recipe is None:
            raise UsageError(f"{self.recognizer.name} has no training recipe; give it a base")
        stages = self.front.stages()
        check_output(self.output, [self.data, self.test, *self.texts])
        tests = load_examples(self.test, self.registry) if self.test else []
        with needing_train_extra():
            train = pkgutil.resolve_name(recipe) if isinstance(recipe, str) else recipe
            model: Model = train(self)
        model = replace(model, script=self.recognizer.script, stages=stages, card=self._card(model))
        model.save(self.output)
        self.checkpoint.unlink(missing_ok=True)
        self._check_usable(model)
        if self.test:
            measured = {
                f"{self.test.parent.name}/{self.test.name}".lstrip("/"): self._measure(model, tests)
            }
            model = replace(
                model, card={**model.card, "results": model.card.get("results", {}) | measured}
            )
            model.save(self.output)
        return model

    def _check_usable(self, model: Model) -> None:
        """Not every recipe checks its stages, and some faults show only with the data."""
        try:
            self.pipeline(model)
        except (UsageError, ModelError) as error:
            raise UsageError(
                f"{self.output} is written, but needs other stages to read with: {error}"
            ) from error

    def _measure(self, model: Model, examples: Sequence[Example]) -> dict[str, float]:
        pipeline, errors = self.pipeline(model), []
        for example in examples:
            with naming(str(example.path)):
                text = " ".join(pipeline.read(page).text for page in example.samples(self.registry))
            errors.append(Errors.between(example.text, text, self.front.script))
            self.report(len(errors) / len(examples), "measuring")
        rates = {name: round(rate, 4) for name, rate in Errors.total(errors).rates().items()}
        return rates | {"examples": len(examples)}

    def _card(self, model: Model) -> dict[str, Any]:
        inherited = self.base.card.get("terms", ()) if self.base else ()  # they bind this one too
        card: dict[str, Any] = {
            "recognizer": self.recognizer.name,
            "terms": list(dict.fromkeys([*(self.terms or ["not stated"]), *inherited])),
        }
        card |= model.card
        if self.base:
            card["from"] = self.base.card
        return card
