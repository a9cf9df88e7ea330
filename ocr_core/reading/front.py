"""The first three stages, which reading and training share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ocr_core.choices import Choice
from ocr_core.errors import InputError, UsageError
from ocr_core.recognizer import STAGE_KINDS, Recognizer
from ocr_core.recognizers.faults import broken_promise, list_of
from ocr_core.registry import Registry
from ocr_core.samples import Array, Ink, Picture, Region, Sample
from ocr_core.scripts import Script
from ocr_core.stages import (
    Arrangement,
    FeatureExtractor,
    LineReader,
    Preprocessor,
    RegionReader,
    Segmenter,
)

_KIND_NAMES = {"image": "images", "ink": "pen ink"}


class FrontEnd:
    def __init__(self, recognizer: Recognizer, registry: Registry) -> None:
        self.recognizer, self.registry = recognizer, registry
        self.script: Script = registry.get("scripts", recognizer.script)
        self.preprocessors: list[Preprocessor] = self._built("preprocess")
        self.segmenter: Segmenter = self._built("segment")[0]
        # What the regions go to next
        self._third = "line_reader" if recognizer.line_reader else "features"
        [self._taker] = self._built(self._third)
        refusals = {kind: self._refusal(kind) for kind in ("image", "ink")}
        self.takes = tuple(kind for kind, refusal in refusals.items() if not refusal)
        if not self.takes:
            reasons = "; ".join(dict.fromkeys(refusals.values()))
            raise UsageError(f"these stages can't work together: {reasons}")

    @property
    def features(self) -> FeatureExtractor:
        if self.recognizer.line_reader:
            raise UsageError(f"{self.recognizer.name} has a line reader, and so no features")
        return self._taker

    @property
    def line_reader(self) -> LineReader | None:
        return self._taker if self.recognizer.line_reader else None

    def _built(self, stage: str) -> list[Any]:
        return [self.registry.build(STAGE_KINDS[stage], c) for c in self.recognizer.choices(stage)]

    def _refusal(self, kind: str) -> str:
        """Why a kind of sample can't pass through the stages, or "" if it can."""
        names = "preprocess", "segment", self._third
        choices = [choice for stage in names for choice in self.recognizer.choices(stage)]
        stages: list[Any] = [*self.preprocessors, self.segmenter, self._taker]
        chain = list(zip(choices, stages, strict=True))
        if self.segmenter.cuts_first:
            chain.insert(0, chain.pop(-2))
        for choice, stage in chain:
            takes = (stage.takes,) if isinstance(stage.takes, str) else stage.takes
            if kind not in takes:
                return f"'{choice.name}' takes {_KIND_NAMES[takes[0]]}, not {_KIND_NAMES[kind]}"
            kind = (stage is not self._taker and stage.gives) or kind
        return ""

    def _check_kind(self, sample: Sample) -> None:
        if sample.kind not in self.takes:
            raise InputError(
                f"{self.recognizer.name} reads {_KIND_NAMES[self.takes[0]]} only, "
                f"not {_KIND_NAMES[sample.kind]}"
            )

    def guesses(self, sample: Sample) -> Iterator[Sample]:
        """What the preprocessors may make of the sample, likeliest first."""
        self._check_kind(sample)
        return _guesses(sample, self.preprocessors)

    def layouts(self, sample: Sample) -> Iterator[Sequence[Region]]:
        """The regions under each guess."""
        if self.segmenter.cuts_first:
            self._check_kind(sample)
            cut = self._segment(sample)
            return iter(
                [[replace(r, sample=next(_guesses(r.sample, self.preprocessors))) for r in cut]]
            )
        return map(self._segment, self.guesses(sample))

    def _segment(self, sample: Sample) -> Sequence[Region]:
        return list_of(Region, self.segmenter.segment(sample), self.segmenter)

    def arranged(self, sample: Sample, reader: RegionReader) -> Arrangement:
        has_default = getattr(self.segmenter.arrange, "__func__", None) is Segmenter.arrange
        if self.segmenter.cuts_first or has_default:  # this way, its regions are checked
            return reader.in_order(self.layouts(sample))
        found = self.segmenter.arrange(self.guesses(sample), reader)
        if not isinstance(found, Arrangement):
            raise broken_promise(self.segmenter, found, "an Arrangement")
        return found

    def frames(self, sample: Sample) -> list[Array]:
        """The frames of each region, under the likeliest guess."""
        return [self.features.extract(region) for region in next(self.layouts(sample))]

    def stages(self) -> dict[str, Any]:
        """Every stage's name and options in full, as a model stores them."""
        tables = {
            stage: [self.completed(stage, c).table() for c in self.recognizer.choices(stage)]
            for stage in STAGE_KINDS
        }
        return {"preprocess": tables.pop("preprocess")} | {s: t[0] for s, t in tables.items() if t}

    def completed(self, stage: str, choice: Choice) -> Choice:
        return choice.completed(self.registry.get(STAGE_KINDS[stage], choice.name))


def _guesses(sample: Sample, preprocessors: Sequence[Preprocessor]) -> Iterator[Sample]:
    if not preprocessors:
        yield sample
        return
    first, *rest = preprocessors
    for guess in first.guesses(sample):
        if not isinstance(guess, Picture | Ink):
            raise broken_promise(first, guess, "a Picture or Ink")
        yield from _guesses(guess, rest)
