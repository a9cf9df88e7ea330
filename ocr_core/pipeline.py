"""The orchestrator: the only code that calls the stages in order."""

import logging
from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from ocr_core import assembly
from ocr_core.advice import Adviser
from ocr_core.assembly import Outcome
from ocr_core.blame import broken_promise, plugin_fault
from ocr_core.calibration import Calibration
from ocr_core.choices import Choice
from ocr_core.cores import side_by_side
from ocr_core.document import Page
from ocr_core.errors import InputError, ModelError, UsageError
from ocr_core.language import Language
from ocr_core.legibility import Reading, without_junk
from ocr_core.mismatches import mismatches
from ocr_core.model import Model
from ocr_core.page_reader import SURE_CONFIDENCE, SURE_IN_HANDWRITING, PageReader
from ocr_core.recognizer import DEFAULT_RECOGNIZER, STAGE_KINDS, Recognizer, Request
from ocr_core.registry import Registry
from ocr_core.samples import Array, Ink, Picture, Region, Sample
from ocr_core.stages import (
    FeatureExtractor,
    Guesser,
    Match,
    Preprocessor,
    Script,
    Segmenter,
    Surveyor,
)

log = logging.getLogger(__name__)

Item = TypeVar("Item")

BATCH_REGIONS = 24
_KIND_NAMES = {"image": "images", "ink": "pen ink"}


class FrontEnd:
    """The first three stages, which reading and training share."""

    def __init__(self, recognizer: Recognizer, registry: Registry) -> None:
        self.recognizer, self.registry = recognizer, registry
        self.script: Script = registry.get("scripts", recognizer.script)
        self.preprocessors: list[Preprocessor] = self._built("preprocess")
        self.segmenter: Segmenter = self._built("segment")[0]
        self.features: FeatureExtractor = self._built("features")[0]
        self.cuts_first = getattr(self.segmenter, "cuts_first", False)
        refusals = {kind: self._refusal(kind) for kind in ("image", "ink")}
        self.takes = tuple(kind for kind, refusal in refusals.items() if not refusal)
        if not self.takes:
            reasons = "; ".join(dict.fromkeys(refusals.values()))
            raise UsageError(f"these stages can't work together: {reasons}")

    def _built(self, stage: str) -> list[Any]:
        return [self.registry.build(STAGE_KINDS[stage], c) for c in self.recognizer.choices(stage)]

    def _refusal(self, kind: str) -> str:
        """Why a kind of sample can't pass through the stages, or "" if it can."""
        choices = [c for stage in list(STAGE_KINDS)[:3] for c in self.recognizer.choices(stage)]
        stages: list[Any] = [*self.preprocessors, self.segmenter, self.features]
        chain = list(zip(choices, stages, strict=True))
        if self.cuts_first:
            chain.insert(0, chain.pop(-2))
        for choice, stage in chain:
            takes = (stage.takes,) if isinstance(stage.takes, str) else stage.takes
            if kind not in takes:
                return f"'{choice.name}' takes {_KIND_NAMES[takes[0]]}, not {_KIND_NAMES[kind]}"
            kind = getattr(stage, "gives", kind)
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
        if self.cuts_first:
            self._check_kind(sample)
            cut = self._segment(sample)
            return iter(
                [[replace(r, sample=next(_guesses(r.sample, self.preprocessors))) for r in cut]]
            )
        return map(self._segment, self.guesses(sample))

    def _segment(self, sample: Sample) -> Sequence[Region]:
        return _list_of(Region, self.segmenter.segment(sample), self.segmenter)

    def frames(self, sample: Sample) -> list[Array]:
        """The frames of each region, under the likeliest guess."""
        return [self.features.extract(region) for region in next(self.layouts(sample))]

    def stages(self) -> dict[str, Any]:
        """Every stage's name and options in full, as a model stores them."""
        tables = {
            stage: [self.completed(stage, c).table() for c in self.recognizer.choices(stage)]
            for stage in STAGE_KINDS
        }
        return {stage: t if stage == "preprocess" else t[0] for stage, t in tables.items()}

    def completed(self, stage: str, choice: Choice) -> Choice:
        return choice.completed(self.registry.get(STAGE_KINDS[stage], choice.name))


def _guesses(sample: Sample, preprocessors: Sequence[Preprocessor]) -> Iterator[Sample]:
    if not preprocessors:
        yield sample
        return
    first, *rest = preprocessors
    for guess in first.guesses(sample) if isinstance(first, Guesser) else [first.apply(sample)]:
        if not isinstance(guess, Picture | Ink):
            raise broken_promise(first, guess, "a Picture or Ink")
        yield from _guesses(guess, rest)


class Pipeline:
    """A recognizer that is ready to read. Whatever can't work is refused when it is made."""

    def __init__(self, recognizer: Recognizer, model: Model, registry: Registry) -> None:
        model = model.for_script(recognizer.script).with_language_of(recognizer.language)
        self.recognizer, self.model, self.registry = recognizer, model, registry
        self.front = FrontEnd(recognizer.with_features_of(model, registry), registry)
        emissions = registry.build("emissions", recognizer.emissions)
        decoder = registry.build("decoders", recognizer.decode)
        self._check_model()
        for doubt in mismatches(recognizer, model, registry):
            log.warning("%s", doubt)
        self._language = Language(model, self.front.script)
        self._adviser = Adviser(
            recognizer, registry, lambda other: Pipeline.load(other, registry=registry).read_region
        )
        try:
            self.score = emissions.scorer(model)
            self.calibration = Calibration(model, self._language)
            self.search = decoder.search(model, self.front.script)
        except (KeyError, ValueError, IndexError, TypeError, NotImplementedError) as error:
            # Another's model can't be what breaks a stage that was swapped in.
            if _is_swapped(recognizer, model) and (fault := plugin_fault(error, registry)):
                raise fault from error
            reason = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise ModelError(f"{model.name}: a damaged model: {reason}") from error

    @classmethod
    def load(
        cls,
        recognizer: Recognizer | str | Path = DEFAULT_RECOGNIZER,
        *,
        registry: Registry | None = None,
        **changes: Any,
    ) -> "Pipeline":
        """By name or from a TOML file. `changes` replace the model, the script or any stage."""
        registry = registry or Registry.installed()
        request = Request.of(recognizer, registry, **changes)
        name, path = request.recognizer.name, request.recognizer.model
        if path is None or (path == request.base.model and not path.exists()):
            raise ModelError(
                f"{name} has no model{f' at {path}' if path else ''}; "
                f"make one with `horof train {name}` and give it with --model"
            )
        model = Model.load(path)
        return cls(request.for_model(model), model, registry)

    def _check_model(self) -> None:
        recognizer, model = self.front.recognizer, self.model
        if model.script and model.script != recognizer.script:
            raise UsageError(
                f"{model.name} is a model of the script {model.script}, "
                f"but {recognizer.name} reads {recognizer.script}"
            )
        # Another emission stage may read the same arrays; other features never mean the same.
        chosen = self.front.completed("features", Choice.parse(recognizer.features))
        trained = Choice.parse(model.stages.get("features", chosen))
        if chosen.name != trained.name or chosen != self.front.completed("features", trained):
            raise UsageError(
                f"{model.name} was trained on the features '{trained}', not '{chosen}'; "
                "train a model with these and give it with --model"
            )

    def read(self, sample: Sample, number: int = 1) -> Page:
        """Read one page."""
        outcome = self._outcome(sample)
        readings = map(self.calibration.applied, map(without_junk, outcome.readings))
        outcome = outcome._replace(readings=list(readings))
        by_hand = self.recognizer.handwriting
        page = assembly.page(sample, number, outcome, self.front.script, handwritten=by_hand)
        is_poor = outcome.is_doubtful if by_hand else outcome.reads_poorly
        if isinstance(sample, Ink) and (names := self._adviser.for_ink()):
            advice = f"it is pen ink, and {self.recognizer.name} is for pages; give -r one of "
            advice += ", ".join(names)
        elif related := self._adviser.by_letters(page.text):
            advice = f"it looks like {related.script}; read it with -r {related.name}"
        elif is_poor and (better := self._adviser.by_trying(outcome.probes)):
            advice = f"it reads better with -r {better.name}"
        elif outcome.is_doubtful and (other := self._adviser.for_handwriting()):
            advice = f"if it is handwritten, read it with -r {other.name}"
        else:
            return page
        return replace(page, warnings=(*page.warnings, advice))

    def readings(self, sample: Sample) -> list[Reading]:
        """The regions that hold text, each with its words."""
        return self._outcome(sample).readings

    def _outcome(self, sample: Sample) -> Outcome:
        sure = SURE_IN_HANDWRITING if self.recognizer.handwriting else SURE_CONFIDENCE
        reader = PageReader(self.read_regions, self.recognizer.min_confidence, sure)
        segmenter = self.front.segmenter
        if isinstance(segmenter, Surveyor) and not self.front.cuts_first:
            surveys = map(segmenter.survey, self.front.guesses(sample))
            best = reader.best_guess((survey.regions, survey) for survey in surveys)
            return reader.surveyed(best, self.front.script, self._language.continuity)
        regions = reader.best_guess((regions, regions) for regions in self.front.layouts(sample))
        return reader.in_given_order(regions, segmenter)

    def read_region(self, region: Region) -> Reading:
        return next(self.read_regions([region]))

    def read_regions(self, regions: Sequence[Region], in_doubt: bool = False) -> Iterator[Reading]:
        """A batch goes through one stage at a time, which keeps that in the processor's cache."""
        score = getattr(self.score, "thorough", self.score) if in_doubt else self.score
        each = side_by_side if getattr(score, "thread_safe", False) else map
        frames = _batched(map(self.front.features.extract, regions), self.front.features)
        scored = _batched(each(score, frames), score)
        for region, scores in zip(regions, scored, strict=True):
            matches = _list_of(Match, self.search(scores), self.search) if len(scores) else []
            yield Reading(region, matches, len(scores))


def _is_swapped(recognizer: Recognizer, model: Model) -> bool:
    chosen = {stage: recognizer.choices(stage)[0].name for stage in ("emissions", "decode")}
    return any(
        name != Choice.parse(model.stages.get(stage, name)).name for stage, name in chosen.items()
    )


def _batched(arrays: Iterator[Array], stage: object) -> Iterator[Array]:
    while batch := list(islice(arrays, BATCH_REGIONS)):
        for array in batch:
            if not isinstance(array, Sized):
                raise broken_promise(stage, array, "an array with a row for each frame")
            yield array


def _list_of(kind: type[Item], given: Iterable[Item], stage: object) -> list[Item]:
    items = list(given) if isinstance(given, Iterable) else [given]
    for item in items:
        if not isinstance(item, kind):
            raise broken_promise(stage, item, f"a list of {kind.__name__}")
    return items
