"""What the writers of running text share."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import PurePath

from horof_writers.flow import Inline, PageStart, Run
from horof_writers.flow.parts import plain
from ocr_core import Document

LINE_HEIGHT = 1.3  # of a line's ink, in ems

_BULLET = re.compile(r"[•*·▪-]\s")
# Typists use it for a colon, and after an ordinary space it is drawn on a dotted circle.
_LONE_VISARGA = re.compile(r" (?=ঃ)|(?<=[\t\n])(?=ঃ)")


def title(document: Document) -> str:
    return PurePath(document.source).stem or "Untitled"


def missing(start: PageStart) -> str:
    return f"[{start.origin} could not be read]"


def merged(inlines: Iterable[Inline], doubt: float = 0.0) -> Iterator[Inline]:
    """Neighbouring runs that look alike as one. Those under `doubt` get the confidence 0."""

    def look(inline: Inline) -> tuple[bool, bool] | None:
        return (inline.confidence >= doubt, inline.raised) if isinstance(inline, Run) else None

    for kind, group in groupby(inlines, look):
        alike = list(group)
        yield from [Run(_LONE_VISARGA.sub("\u00a0", plain(alike)), *kind)] if kind else alike


def without_bullet(inlines: list[Inline]) -> list[Inline] | None:
    """None if it has no bullet."""
    first = inlines[0] if inlines else None
    if not (isinstance(first, Run) and _BULLET.match(plain(inlines[:3]))):
        return None
    return (
        inlines[2:] if len(first.text) == 1 else [replace(first, text=first.text[2:]), *inlines[1:]]
    )
