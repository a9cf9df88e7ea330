"""A recognizer is data: a script, five stages and a model."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ocr_core.choices import Choice
from ocr_core.errors import UsageError

if TYPE_CHECKING:
    from ocr_core.models.model import Model

Stage: TypeAlias = Choice | str
Recipe: TypeAlias = "Callable[[Any], Model]"  # it is given a Training

AUTO = "auto"  # stands for all the installed recognizers of pages
# The first that `auto` tries, and the one that --model and the stage flags change. It is a name
# only: whichever plugin registers it provides it.
DEFAULT_RECOGNIZER = "bangla-print"
SURE, SURE_IN_HANDWRITING = 0.8, 0.58  # confidence

# Each stage's field, and the kind that the registry keeps it under.
STAGE_KINDS = {
    "preprocess": "preprocessors",
    "segment": "segmenters",
    "features": "features",
    "emissions": "emissions",
    "decode": "decoders",
    "line_reader": "line_readers",
}
MODEL_STAGES = ("features", "emissions", "decode")  # a line reader stands in for these


@dataclass(frozen=True, kw_only=True)
class Recognizer:
    name: str
    script: str
    preprocess: Sequence[Stage] = ()
    segment: Stage
    features: Stage = ""
    emissions: Stage = ""
    decode: Stage = ""
    line_reader: Stage = ""  # in place of those three and the model
    model: Path | None = None
    recipe: Recipe | str | None = None  # the function that trains it, or its "module:name"
    settings: Mapping[str, Any] = field(default_factory=dict)  # for the recipe
    summary: str = ""
    # A region read with less confidence than this is taken for a picture or dirt.
    min_confidence: float = 0.0
    # In place of `preprocess`, for a user who changes only the segmenter.
    other_preprocess: Sequence[Stage] | None = None
    # Common letters that set its script apart from a related one, which would read it with
    # confidence. A page with many of them goes to this recognizer.
    telltales: str = ""
    # Another model over the same units, whose language model serves if `model` has none.
    language: Path | None = None
    handwriting: bool = False  # whether it reads running handwriting, where less is sure
    # Whether its segmenter takes over a printed page that quotes its script, which others miss.
    finds_lines: bool = False
    auto: bool = True  # whether it may be chosen for a page without being named
    # What its model's terms forbid, as in "not for commercial use". It is said if it is chosen.
    restriction: str = ""

    def __post_init__(self) -> None:
        chosen = [stage for stage in MODEL_STAGES if self.choices(stage)]
        if self.line_reader and (idle := chosen + ["model"] * bool(self.model)):
            raise UsageError(f"{self.name} has a line reader, and no use for {', '.join(idle)}")
        if not self.line_reader and (lacking := [s for s in MODEL_STAGES if s not in chosen]):
            raise UsageError(f"{self.name} needs a line_reader, or else {', '.join(lacking)}")

    def is_sure(self, confidence: float) -> bool:
        """Whether what reads so well needs no other try."""
        return confidence >= (SURE_IN_HANDWRITING if self.handwriting else SURE)

    def choices(self, stage: str) -> list[Choice]:
        """What is chosen for a stage: any number of preprocessors, and one at most of another."""
        chosen = getattr(self, stage)
        return [
            Choice.parse(each) for each in (chosen if stage == "preprocess" else [chosen]) if each
        ]
