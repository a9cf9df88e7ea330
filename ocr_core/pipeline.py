"""The orchestrator: the only code that calls the stages in order."""

import logging
from collections.abc import Iterator, Sequence, Sized
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from ocr_core.choices import Choice
from ocr_core.cores import side_by_side
from ocr_core.document.page import Page
from ocr_core.errors import ModelError, UsageError
from ocr_core.hmm.states import States
from ocr_core.models.language import Language
from ocr_core.models.model import Model
from ocr_core.reading import assembly
from ocr_core.reading.advice import Adviser
from ocr_core.reading.calibration import Calibration
from ocr_core.reading.confidence import DOUBTFUL, probes_among
from ocr_core.reading.front import FrontEnd
from ocr_core.reading.lines import read_lines
from ocr_core.reading.regions import PageRegions
from ocr_core.recognizer import DEFAULT_RECOGNIZER, Recognizer
from ocr_core.recognizers.faults import broken_promise, list_of, plugin_fault
from ocr_core.recognizers.mismatches import mismatches
from ocr_core.recognizers.request import Request, with_features_of
from ocr_core.registry import Registry
from ocr_core.registry.contracts import completed
from ocr_core.samples import Array, Ink, Region, Sample
from ocr_core.stages import Arrangement, Match, Reading, ScorerTraits

log = logging.getLogger(__name__)

BATCH_REGIONS = 24
POOR = 0.72  # mean confidence; a neat hand passes for print at about two thirds


class Pipeline:
    """A recognizer that is ready to read. Whatever can't work is refused when it is made."""

    def __init__(self, recognizer: Recognizer, model: Model | None, registry: Registry) -> None:
        """Without a `model`, it has the recognizer's own; a line reader has none."""
        if model is None and not recognizer.line_reader:
            model = Model.load(recognizer.model or "")
        model = model or Model(States.classes([" "]), {})
        model = model.for_script(recognizer.script).with_language_of(recognizer.language)
        self.recognizer, self.model, self.registry = recognizer, model, registry
        self.front = FrontEnd(with_features_of(model, recognizer, registry), registry)
        self._language = Language(model, self.front.script)
        self._adviser = Adviser(
            recognizer, registry, lambda other: Pipeline.load(other, registry=registry).read_region
        )
        if recognizer.line_reader:
            self.calibration = Calibration(model, self._language)
        else:
            self._open_model()

    def _open_model(self) -> None:
        recognizer, model, registry = self.recognizer, self.model, self.registry
        emissions = registry.build("emissions", recognizer.emissions)
        decoder = registry.build("decoders", recognizer.decode)
        self._check_model()
        for doubt in mismatches(recognizer, model, registry):
            log.warning("%s", doubt)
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
        if request.recognizer.line_reader:
            return cls(request.recognizer, None, registry)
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
        found = self._arranged(sample)
        found = found._replace(readings=list(map(self.calibration.applied, found.readings)))
        page = assembly.page(sample, number, found, self.front.script)
        is_poor = assembly.is_doubtful(found, DOUBTFUL if self.recognizer.handwriting else POOR)
        longest = probes_among([reading.region for reading in found.tried])
        probes = [reading for reading in found.tried if reading.region in longest]
        if isinstance(sample, Ink) and (names := self._adviser.for_ink()):
            advice = f"it is pen ink, and {self.recognizer.name} is for pages; give -r one of "
            advice += ", ".join(names)
        elif related := self._adviser.by_letters(page.text):
            advice = f"it looks like {related.script}; read it with -r {related.name}"
        elif is_poor and (better := self._adviser.by_trying(probes)):
            advice = f"it reads better with -r {better.name}"
        elif assembly.is_doubtful(found) and (other := self._adviser.for_handwriting()):
            advice = f"if it is handwritten, read it with -r {other.name}"
        else:
            return page
        return replace(page, warnings=(*page.warnings, advice))

    def readings(self, sample: Sample) -> list[Reading]:
        """The regions that hold text, each with its words."""
        return list(self._arranged(sample).readings)

    def _arranged(self, sample: Sample) -> Arrangement:
        return self.front.arranged(
            sample, PageRegions(self.read_regions, self._language.continuity)
        )

    def read_region(self, region: Region) -> Reading:
        return next(self.read_regions([region]))

    def read_regions(self, regions: Sequence[Region], in_doubt: bool = False) -> Iterator[Reading]:
        """A batch goes through one stage at a time, which keeps that in the processor's cache."""
        if reader := self.front.line_reader:
            yield from read_lines(reader, regions, self.recognizer, self.front.script)
            return
        score = (in_doubt and completed(self.score, ScorerTraits).thorough) or self.score
        each = side_by_side if completed(score, ScorerTraits).thread_safe else map
        frames = _batched(map(self.front.features.extract, regions), self.front.features)
        scored = _batched(each(score, frames), score)
        for region, scores in zip(regions, scored, strict=True):
            matches = list_of(Match, self.search(scores), self.search) if len(scores) else []
            yield Reading(region, matches, len(scores), self.recognizer, self.front.script)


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
