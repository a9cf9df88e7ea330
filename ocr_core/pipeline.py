"""The orchestrator: the only code that calls the stages in order."""

import logging
from collections.abc import Callable, Iterator, Sequence, Sized
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, islice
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
from ocr_core.reading.calibration import Calibration
from ocr_core.reading.ensemble import Ensemble
from ocr_core.reading.front import FrontEnd
from ocr_core.reading.lines import read_lines
from ocr_core.reading.selection import Team, team_for
from ocr_core.recognizer import AUTO, DEFAULT_RECOGNIZER, Recognizer
from ocr_core.recognizers.candidates import automatic, check_comparable, cuts, installed, names_in
from ocr_core.recognizers.faults import broken_promise, list_of, plugin_fault
from ocr_core.recognizers.mismatches import mismatches
from ocr_core.recognizers.request import Request, with_features_of
from ocr_core.registry import Registry
from ocr_core.registry.contracts import completed
from ocr_core.samples import Array, Ink, Region, Sample
from ocr_core.stages import Arrangement, Match, Reading, ScorerTraits

log = logging.getLogger(__name__)

BATCH_REGIONS = 24


class Pipeline:
    """A recognizer that is ready to read, and the others that may take what it reads badly.

    `recognizer`, `model` and `front` are the first one's. Whatever can't work in that is refused
    when it is made; the others are loaded when a page needs them.
    """

    def __init__(
        self,
        recognizer: Recognizer,
        model: Model | None,
        registry: Registry,
        others: Sequence[Recognizer] = (),
        name: str = "",
    ) -> None:
        """Without a `model`, it has the recognizer's own; a line reader has none."""
        if recognizer.line_reader:
            model = Model(States.classes([" "]), {})
        model = model or Model.load(recognizer.model or "")
        model = model.for_script(recognizer.script).with_language_of(recognizer.language)
        self.recognizer, self.model, self.registry = recognizer, model, registry
        self.others, self.name = tuple(others), name or recognizer.name
        self.front = FrontEnd(with_features_of(model, recognizer, registry), registry)
        self.language = Language(model, self.front.script)
        self._ensemble = Ensemble([self], self._load)
        if recognizer.line_reader:
            self.calibration = Calibration(model, self.language)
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
            self.calibration = Calibration(model, self.language)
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
        recognizer: Recognizer | str | Path = AUTO,
        *,
        registry: Registry | None = None,
        **changes: Any,
    ) -> "Pipeline":
        """By name or from a TOML file; or several, as "auto" or "a+b".

        `changes` replace the model, the script or any stage of one: for "auto", of the default one.
        """
        registry = registry or Registry.installed()
        changes = {key: value for key, value in changes.items() if value is not None}
        if recognizer == AUTO:
            first = cls.load(DEFAULT_RECOGNIZER, registry=registry, **changes)
            return first if changes else first._joined_by(first._candidates, AUTO)
        if isinstance(recognizer, str) and len(names := names_in(recognizer, registry)) > 1:
            if changes:
                raise UsageError(
                    f"{recognizer} is several recognizers; change the {next(iter(changes))} of "
                    "one in a recognizer file, and name that"
                )
            return cls._of_several([cls.load(name, registry=registry) for name in names])
        if isinstance(recognizer, str):
            [recognizer] = names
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

    @staticmethod
    def _of_several(members: Sequence["Pipeline"]) -> "Pipeline":
        """Print goes first: a recognizer of handwriting would read it without a doubt."""
        check_comparable([each.recognizer for each in members], members[0].registry)
        first, *rest = sorted(members, key=lambda each: each.recognizer.handwriting)
        first._ensemble = Ensemble([first, *rest], first._load)
        name = "+".join(each.name for each in members)
        return first._joined_by([each.recognizer for each in rest], name)

    def _load(self, other: Recognizer) -> "Pipeline":
        return Pipeline(other, None, self.registry)

    def _joined_by(self, others: Sequence[Recognizer], name: str) -> "Pipeline":
        self.others, self.name = tuple(others), name
        return self

    @property
    def recognizers(self) -> tuple[Recognizer, ...]:
        return self.recognizer, *self.others

    def changed(self, change: Callable[[Recognizer], Recognizer]) -> "Pipeline":
        """With what `change` makes of each of its recognizers."""
        first, *others = map(change, self.recognizers)
        model = self.model if first.model == self.recognizer.model else None
        return Pipeline(first, model, self.registry, others, self.name)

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
        team, found = self._ensemble.read(sample, self.others)
        found = found._replace(readings=self._ensemble.calibrated(found.readings))
        page = assembly.page(sample, number, found, self._ensemble.member(team.main).front.script)
        notes = (*self._advice(sample, team, found), *self._notices(page))
        return replace(page, warnings=(*page.warnings, *notes))

    @cached_property
    def _candidates(self) -> list[Recognizer]:
        return [each for each in automatic(self.registry) if each.name != self.recognizer.name]

    def _advice(self, sample: Sample, team: Team, found: Arrangement) -> Iterator[str]:
        """For a recognizer of pages that was given something else."""
        if not (team.main.min_confidence and team.main.auto):
            return
        if isinstance(sample, Ink):
            registry = self.registry
            if names := [r.name for r in installed(registry) if cuts(r, registry) == "glyphs"]:
                yield (
                    f"it is pen ink, and {team.main.name} is for pages; "
                    f"for single characters, give -r one of {', '.join(names)}"
                )
        elif not self.others:
            ask = self._ensemble.ask if assembly.is_doubtful(found) else lambda *_: []
            if (best := team_for(found.tried, team, self._candidates, ask).main) != team.main:
                yield f"it reads better with -r {best.name}"

    def _notices(self, page: Page) -> list[str]:
        """Of the restricted models that were chosen for a page. They are among its warnings."""
        used = {word.recognizer for word in page.words} if self.others else ()
        free = "+".join(each.name for each in self.recognizers if not each.restriction)
        return [
            f"read with {each.name}, whose model is {each.restriction}"
            + f"; to leave it out, give -r {free}" * bool(free)
            for each in self.recognizers
            if each.restriction and each.name in used
        ]

    def readings(self, sample: Sample) -> list[Reading]:
        """The regions that hold text, each with its words."""
        return list(self._ensemble.read(sample, self.others)[1].readings)

    def read_region(self, region: Region) -> Reading:
        return next(self.read_regions([region]))

    def read_regions(
        self, regions: Sequence[Region], thoroughly: bool = False
    ) -> Iterator[Reading]:
        """A batch goes through one stage at a time, which keeps that in the processor's cache."""
        if reader := self.front.line_reader:
            yield from read_lines(reader, regions, self.recognizer, self.front.script)
            return
        score = (thoroughly and completed(self.score, ScorerTraits).thorough) or self.score
        each = side_by_side if completed(score, ScorerTraits).thread_safe else map
        frames = _batched(map(self.front.features.extract, regions), self.front.features)
        scored = _batched(each(score, chain.from_iterable(frames)), score)
        found = chain.from_iterable(map(self._searched, scored))
        for region, (matches, length) in zip(regions, found, strict=True):
            yield Reading(region, matches, length, self.recognizer, self.front.script)

    def _searched(self, batch: Sequence[Array]) -> Iterator[tuple[list[Match], int]]:
        """The words in each region's scores, and the number of its frames."""
        search_all = getattr(self.search, "search_all", partial(map, self.search))
        filled = [scores for scores in batch if len(scores)]
        found = iter(search_all(filled) if filled else ())
        for length in map(len, batch):
            matches: Any = next(found, None) if length else []
            yield list_of(Match, matches, self.search), length


def _is_swapped(recognizer: Recognizer, model: Model) -> bool:
    chosen = {stage: recognizer.choices(stage)[0].name for stage in ("emissions", "decode")}
    return any(
        name != Choice.parse(model.stages.get(stage, name)).name for stage, name in chosen.items()
    )


def _batched(arrays: Iterator[Array], stage: object) -> Iterator[list[Array]]:
    while batch := list(islice(arrays, BATCH_REGIONS)):
        for array in batch:
            if not isinstance(array, Sized):
                raise broken_promise(stage, array, "an array with a row for each frame")
        yield batch
