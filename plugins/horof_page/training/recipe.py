"""Trains the layout model's networks one after the other, and writes the model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import torch
from torch import nn

from horof_page.kinds import Kind
from horof_page.training import finder, grouper, legibility
from horof_page.training.synthesis.faces import Foundry
from horof_print.training import descend, halved, load_weights
from ocr_core import Array, Model, ModelError, Pipeline, States
from ocr_core.kit.models import in_part

FINDER_RATE, GROUPER_RATE = 0.005, 0.004
GOING_ON = 0.6  # of those rates, for a network that has been trained before
RECOVERY = 50.0  # minutes; a shorter run gets less, since it would end worse than it began


@dataclass(frozen=True)
class LayoutTraining:
    foundry: Foundry
    photos: Sequence[Array]
    readers: Sequence[Pipeline]
    output: Path
    base: Model | None
    report: Callable[[float, str], None]

    def run(
        self, finder_minutes: float, grouper_minutes: float, soiled: int, card: Mapping[str, Any]
    ) -> None:
        """A network with no minutes, or no `soiled` pages, stays as it is in the base."""
        lines = finder.Finder().to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        groups = grouper.Grouper(next(grouper.lessons(self.foundry, 0)))
        before = self._restore(lines, groups)
        squares = pages = 0
        if finder_minutes:
            squares = descend(
                lines,
                lambda seen: finder.losses(
                    lines, finder.shots(self.foundry, self.photos, before + seen), seen
                ),
                seconds=60 * finder_minutes,
                rate=self._share(finder_minutes) * FINDER_RATE,
                checkpoint=self._checkpoint("lines"),
                report=self.report,
                unit="squares",
                last=lines.maps.parameters(),
            )
        if grouper_minutes:
            pages = descend(
                groups,
                lambda seen: grouper.losses(
                    groups, grouper.lessons(self.foundry, before + seen), seen
                ),
                seconds=60 * grouper_minutes,
                rate=self._share(grouper_minutes) * GROUPER_RATE,
                checkpoint=self._checkpoint("groups"),
                report=self.report,
                unit="pages",
                last=groups.outputs(),
            )
        recipe = {
            "line network": {"minutes": finder_minutes, "squares": squares},
            "graph networks": {"minutes": grouper_minutes, "pages": pages},
            "legibility network": {"pages": soiled},
            "examples in all": before + squares + pages,
        }
        if self.base and not finder_minutes:
            graph = self.base.arrays["network/onnx"]
        else:
            graph = lines.exported(finder.shots(self.foundry, self.photos, -1))
        history = {"from": self.base.card} if self.base else {}
        model = layout_model(graph, lines, groups, {**card, "recipe": recipe, **history})
        kept = self.base.part("legibility") if self.base else {}
        judge = self._legibility(model, soiled) if soiled else kept
        replace(model, arrays={**model.arrays, **in_part("legibility", judge)}).save(self.output)
        for part in "lines", "groups":
            self._checkpoint(part).unlink(missing_ok=True)

    def _share(self, minutes: float) -> float:
        return GOING_ON * min(minutes / RECOVERY, 1) if self.base else 1

    def _legibility(self, model: Model, pages: int) -> dict[str, Array]:
        """It learns from what the new line network finds."""
        lessons = []
        with TemporaryDirectory() as folder:
            model.save(draft := Path(folder, "layout.horof"))
            for seed in range(pages):
                self.report(seed / pages, f"{seed} soiled pages")
                lessons.append(
                    legibility.lesson(self.foundry, self.photos, self.readers, draft, seed)
                )
        return legibility.fitted(lessons)

    def _checkpoint(self, part: str) -> Path:
        return self.output.with_name(f"{self.output.name}.{part}.checkpoint")

    def _restore(self, lines: finder.Finder, groups: grouper.Grouper) -> int:
        """Give how many examples the base has seen, so that the new ones differ."""
        if self.base is None:
            return 0
        try:
            for part, network in _parts(lines, groups).items():
                load_weights(network, self.base.part(part))
            return int(self.base.card["recipe"]["examples in all"])
        except (RuntimeError, KeyError) as error:
            raise ModelError(f"{self.base.name}: not a layout model of this shape") from error


def _parts(lines: finder.Finder, groups: grouper.Grouper) -> dict[str, nn.Module]:
    return {"weights": lines, "pieces": groups.pieces, "columns": groups.columns}


def layout_model(
    graph: Array, lines: finder.Finder, groups: grouper.Grouper, card: Mapping[str, Any]
) -> Model:
    arrays = {"network/onnx": graph}
    for part, network in _parts(lines, groups).items():
        arrays |= in_part(part, halved(network))
    # It has no HMM; its units name the kinds that it tells apart.
    return Model(States.blank_separated([kind.name.lower() for kind in Kind]), arrays, card)
