"""What the writers of running text share."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import PurePath

from horof_scripts.installed import punctuation
from horof_writers.flow import Inline, PageStart, Run
from horof_writers.flow.lines import BULLET
from horof_writers.flow.parts import plain
from ocr_core import Document

LINE_HEIGHT = 1.3  # of a line's ink, in ems


def title(document: Document) -> str:
    return PurePath(document.source).stem or "Untitled"


def missing(start: PageStart) -> str:
    return f"[{start.origin} could not be read]"


def merged(
    inlines: Iterable[Inline], doubt: float = 0.0, usual: Collection[str] | None = None
) -> Iterator[Inline]:
    """Neighbouring runs that look alike as one. Those under `doubt` get the confidence 0.

    Only languages other than the `usual` ones are kept, and without those none is.
    """

    def look(inline: Inline) -> tuple[bool, bool, str] | None:
        if not isinstance(inline, Run):
            return None
        language = "" if usual is None or inline.language in usual else inline.language
        return inline.confidence >= doubt, inline.raised, language

    for kind, group in groupby(_with_spaces_tagged(list(inlines)), look):
        alike = list(group)
        yield from [Run(_with_lone_marks_based(plain(alike)), *kind)] if kind else alike


def _with_spaces_tagged(inlines: list[Inline]) -> Iterator[Inline]:
    """A space between words of one language is in it too, and so is one before a lone mark."""
    for before, inline, after in zip([None, *inlines], inlines, [*inlines[1:], None], strict=False):
        match before, inline, after:
            case Run(language=first), Run(language="") as space, Run(text, language=second) if (
                first == second or unicodedata.category(text[:1] or " ")[0] == "M"
            ):
                yield replace(space, language=second)
            case _:
                yield inline


def _with_lone_marks_based(text: str) -> str:
    """A mark that is typed for a colon is drawn on a dotted circle after an ordinary space."""
    for mark in (c for c in punctuation().colons if unicodedata.category(c)[0] == "M"):
        text = re.sub(rf" (?={mark})|(?<=[\t\n])(?={mark})", "\u00a0", text)
    return text


def without_bullet(inlines: list[Inline]) -> list[Inline] | None:
    """None if it has no bullet."""
    first = inlines[0] if inlines else None
    if not (isinstance(first, Run) and re.match(rf"{BULLET}\s", plain(inlines[:3]))):
        return None
    return (
        inlines[2:] if len(first.text) == 1 else [replace(first, text=first.text[2:]), *inlines[1:]]
    )
