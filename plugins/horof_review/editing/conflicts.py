"""Corrections from a window that may be behind. What clashes is kept until a person chooses."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from horof_review.corrections import marks_of, text_of, tidied, with_text
from horof_review.drafts import Draft
from horof_review.editing.history import Outdated
from horof_review.editing.placing import with_line
from horof_review.places import centre, lies_in
from ocr_core import Line, Polygon


def line_at(draft: Draft, polygon: Polygon) -> int | None:
    """The line that is now where one with this outline was."""
    distances = {
        index: abs(centre(line.polygon) - centre(polygon))
        for index, line in enumerate(draft.lines)
        if line.polygon == polygon
        or lies_in(polygon, line.polygon)
        or lies_in(line.polygon, polygon)
    }
    return min(distances, key=distances.__getitem__, default=None)


def text_at(draft: Draft, polygon: Polygon) -> str:
    index = line_at(draft, polygon)
    return "" if index is None else text_of(draft.lines[index])


def check_texts(draft: Draft, seen: Sequence[str] | None) -> None:
    """A change to a whole page needs a person who has seen all its text as it is."""
    if seen is not None and list(map(tidied, seen)) != list(map(tidied, draft.texts)):
        raise Outdated("the page was changed in another window")


def corrected_if_seen(
    draft: Draft,
    index: int | None,
    was: str | None,
    text: str | None,
    marks: Collection[int],
    *,
    confirms: bool,
) -> Draft:
    """`was` is the text that the person started from. A request that comes twice is no clash."""
    if index is not None:
        line = draft.lines[index]
        new = line.text if text is None else text
        if was is None or tidied(text_of(line)) in (tidied(was), tidied(new)):
            left = marks if was is None else set(marks) & set(marks_of(line))
            return draft.corrected(index, text, left, confirms=confirms)
    raise Outdated("the line was changed in another window")


def settled_for(draft: Draft, polygon: Polygon, was: str, text: str) -> Draft:
    """With `text` in place of what `was` there. A line that is gone comes back."""
    if text_at(draft, polygon) != was:
        raise Outdated("the line was changed in another window")
    if (index := line_at(draft, polygon)) is not None:
        return draft.corrected(index, text, marks_of(draft.lines[index]))
    page = with_line(draft.page, with_text(Line((), polygon), text))
    return replace(draft, page=page, rearranged=True)
