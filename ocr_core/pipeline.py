"""The orchestrator: the only code that calls the stages in order."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ocr_core import assembly
from ocr_core.assembly import Legibility, Reading
from ocr_core.choices import Choice
from ocr_core.document import Page
from ocr_core.errors import InputError, ModelError, UsageError
from ocr_core.model import Model
from ocr_core.recognizer import DEFAULT_RECOGNIZER, STAGE_KINDS, Recognizer, Request
from ocr_core.registry import Registry
from ocr_core.samples import Array, Region, Sample
from ocr_core.stages import FeatureExtractor, Guesser, Preprocessor, Reviser, Script, Segmenter

PROBED_REGIONS = 4  # the longest ones, to judge a guess by
SURE_CONFIDENCE = 0.8  # a guess that reads this well ends the search
SURE_UNITS = 12  # on this much text; a few digits read well either way up
LATER_GUESS_HANDICAP = 0.08  # of confidence
_KIND_NAMES = {"image": "images", "ink": "pen ink"}


class FrontEnd:
    """The first three stages, which reading and training share."""

    def __init__(self, recognizer: Recognizer, registry: Registry) -> None:
        self.recognizer, self.registry = recognizer, registry
        self.script: Script = registry.get("scripts", recognizer.script)
        self.preprocessors: list[Preprocessor] = self._built("preprocess")
        self.segmenter: Segmenter = self._built("segment")[0]
        self.features: FeatureExtractor = self._built("features")[0]
        self._cuts_first = getattr(self.segmenter, "cuts_first", False)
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
        if self._cuts_first:
            chain.insert(0, chain.pop(-2))
        for choice, stage in chain:
            takes = (stage.takes,) if isinstance(stage.takes, str) else stage.takes
            if kind not in takes:
                return f"'{choice.name}' takes {_KIND_NAMES[takes[0]]}, not {_KIND_NAMES[kind]}"
            kind = getattr(stage, "gives", kind)
        return ""

    def layouts(self, sample: Sample) -> Iterator[Sequence[Region]]:
        """The regions under each guess of the preprocessors, likeliest first."""
        if sample.kind not in self.takes:
            raise InputError(
                f"{self.recognizer.name} reads {_KIND_NAMES[self.takes[0]]} only, "
                f"not {_KIND_NAMES[sample.kind]}"
            )
        if self._cuts_first:
            cut = self.segmenter.segment(sample)
            return iter(
                [[replace(r, sample=next(_guesses(r.sample, self.preprocessors))) for r in cut]]
            )
        return map(self.segmenter.segment, _guesses(sample, self.preprocessors))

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
        yield from _guesses(guess, rest)


class Pipeline:
    """A recognizer that is ready to read. Whatever can't work is refused when it is made."""

    def __init__(self, recognizer: Recognizer, model: Model, registry: Registry) -> None:
        self.recognizer, self.model, self.registry = recognizer, model, registry
        self.front = FrontEnd(recognizer, registry)
        emissions = registry.build("emissions", recognizer.emissions)
        decoder = registry.build("decoders", recognizer.decode)
        self._check_model()
        try:
            self.score = emissions.scorer(model)
            self.search = decoder.search(model, self.front.script)
        except (KeyError, ValueError, IndexError, TypeError, NotImplementedError) as error:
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
        recognizer, model = self.recognizer, self.model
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
        readings, legibility = self._survey(sample)
        return assembly.page(sample, number, readings, self.front.script, legibility)

    def readings(self, sample: Sample) -> list[Reading]:
        """The regions that hold text, each with its words."""
        return self._survey(sample)[0]

    def _survey(self, sample: Sample) -> tuple[list[Reading], Legibility]:
        known: dict[Sample, Reading] = {}

        def read(region: Region) -> Reading:
            if region.sample not in known:
                known[region.sample] = self.read_region(region)
            return known[region.sample]._replace(region=region)

        floor, segmenter = self.recognizer.min_confidence, self.front.segmenter
        everything = [read(region) for region in self._best_layout(sample, read)]
        text = assembly.text_among(everything, floor)
        if 0 < len(text) < len(everything) and isinstance(segmenter, Reviser):
            revised = segmenter.revise([reading.region for reading in text])
            text = assembly.text_among([read(region) for region in revised], floor)
        return text, Legibility.of(everything)

    def _best_layout(self, sample: Sample, read: Callable[[Region], Reading]) -> Sequence[Region]:
        """The regions under the guess of the preprocessors that reads best."""
        best: Sequence[Region] = []
        best_merit = 0.0
        for index, regions in enumerate(self.front.layouts(sample)):
            probes = sorted(regions, key=assembly.slenderness)[-PROBED_REGIONS:]
            confidence, units = Legibility.of([read(region) for region in probes])
            merit = confidence * min(1, units / SURE_UNITS) ** 0.25
            if not index or merit > max(best_merit + LATER_GUESS_HANDICAP, assembly.DOUBTFUL_PAGE):
                best, best_merit = regions, merit
            if confidence >= SURE_CONFIDENCE and units >= SURE_UNITS:
                break
        return best

    def read_region(self, region: Region) -> Reading:
        scores = self.score(self.front.features.extract(region))
        return Reading(region, self.search(scores) if len(scores) else [], len(scores))
