"""Names the recognizer to use, when a page looks like another's."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from ocr_core.errors import HorofError
from ocr_core.reading.confidence import Legibility
from ocr_core.recognizer import Recognizer
from ocr_core.registry import Registry
from ocr_core.samples import Region
from ocr_core.stages import Reading

LEAST_TELLTALES, TELLTALE_SHARE = 3, 0.01  # of a page's characters

Reader: TypeAlias = Callable[[Region], Reading]


def _kind(recognizer: Recognizer) -> list[str]:
    return [c.name for stage in ("segment", "emissions") for c in recognizer.choices(stage)]


class Adviser:
    def __init__(
        self, own: Recognizer, registry: Registry, load: Callable[[Recognizer], Reader]
    ) -> None:
        self._own, self._registry, self._load = own, registry, load

    @cached_property
    def _others(self) -> list[Recognizer]:
        found = []
        for name in self._registry.names("recognizers"):
            with suppress(HorofError):  # a broken plugin concerns only those who ask for it
                found.append(self._registry.get("recognizers", name))
        return [each for each in found if each.name != self._own.name]

    @cached_property
    def _readers(self) -> dict[Path | None, Reader]:
        """One for each other model of the same kind, whose confidence means the same."""
        readers: dict[Path | None, Reader] = {}
        for other in self._others:
            with suppress(HorofError):
                if other.model not in (self._own.model, *readers) and _kind(other) == _kind(
                    self._own
                ):
                    readers[other.model] = self._load(other)
        return readers

    def by_letters(self, text: str) -> Recognizer | None:
        """Related scripts read each other with confidence, and only a few letters tell."""
        least = max(LEAST_TELLTALES - 1, TELLTALE_SHARE * len(text), _telltales(self._own, text))
        related = (other for other in self._others if other.script != self._own.script)
        return next((other for other in related if _telltales(other, text) > least), None)

    def for_ink(self) -> list[str]:
        """The names of those for handwritten characters, if this one is for pages."""
        if not self._own.min_confidence:
            return []
        return [each.name for each in self._others if each.choices("segment")[0].name == "whole"]

    def for_handwriting(self) -> Recognizer | None:
        """Unless this one is for that itself."""
        own = (other for other in self._others if other.script == self._own.script)
        return None if self._own.handwriting else next((o for o in own if o.handwriting), None)

    def by_trying(self, probes: Sequence[Reading]) -> Recognizer | None:
        """The recognizer that reads these with at most half the doubt, if there is one."""
        best, least = None, (1 + Legibility.of_own(probes).confidence) / 2
        for model, read in self._readers.items() if probes else ():
            readings = [read(probe.region) for probe in probes]
            if (confidence := Legibility.of_own(readings).confidence) > least:
                text = "".join(s.unit for r in readings for m in r.matches for s in m.spans)
                sharers = [other for other in self._others if other.model == model]
                counts = [_telltales(other, text) for other in sharers]
                best, least = sharers[counts.index(max(counts))], confidence
        return best


def _telltales(recognizer: Recognizer, text: str) -> int:
    return sum(map(text.count, recognizer.telltales))
