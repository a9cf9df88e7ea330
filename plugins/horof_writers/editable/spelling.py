"""What the writers of running text share."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import PurePath

from horof_structure import Inline, PageStart, Passage, Run, Tab
from horof_writers.lone_marks import with_lone_marks_based
from ocr_core import Document, Look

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

    def kind(inline: Inline) -> tuple[bool, int, str, str, Look] | None:
        if not isinstance(inline, Run):
            return None
        language = "" if usual is None or inline.language in usual else inline.language
        return inline.confidence >= doubt, inline.shift, language, "", inline.look

    for shared, group in groupby(_with_spaces_tagged(list(inlines)), kind):
        alike = list(group)
        text = "".join(each.text for each in alike if isinstance(each, Run))
        yield from [Run(with_lone_marks_based(text), *shared)] if shared else alike


def _with_spaces_tagged(inlines: list[Inline]) -> Iterator[Inline]:
    """A space between words of one language is in it too, and one before a lone mark is like it."""
    for before, inline, after in zip([None, *inlines], inlines, [*inlines[1:], None], strict=False):
        if not (isinstance(inline, Run) and inline.text == " " and isinstance(after, Run)):
            yield inline
        elif unicodedata.category(after.text[:1] or " ")[0] == "M":
            yield replace(after, text=" ")
        elif isinstance(before, Run) and before.language == after.language:
            yield Run(" ", language=after.language, look=inline.look)
        else:
            yield inline


def without_mark(passage: Passage) -> list[Inline] | None:
    """The rest of a list's item; None unless it has a plain mark, which a format can make."""
    match passage.inlines:
        case [Run(text, shift=0), Run(" ") | Tab(leader=""), *rest] if passage.item and rest:
            opening, _, closing = passage.item.pattern.partition("{}")
            return rest if text.startswith(opening) and text.endswith(closing) else None
    return None


def without_bullet(passage: Passage) -> list[Inline]:
    is_bullet = passage.item and not passage.item.series
    return (without_mark(passage) if is_bullet else None) or passage.inlines


def spaced_mark(passage: Passage, inlines: list[Inline]) -> list[Inline]:
    """With a space for the tab after an item's mark, in a format that has no tab stops."""
    is_tabbed = passage.item and inlines is passage.inlines and isinstance(inlines[1], Tab)
    return [inlines[0], Run(" "), *inlines[2:]] if is_tabbed and without_mark(passage) else inlines


def unbolded(inlines: Iterable[Inline]) -> list[Inline]:
    """For a heading, which is bold as a whole."""
    return [
        replace(x, look=x.look._replace(bold=False)) if isinstance(x, Run) else x for x in inlines
    ]
