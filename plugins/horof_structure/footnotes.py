"""Takes a page's footnotes to their marks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from horof_structure.drafts import Draft
from horof_structure.inlines import continue_with
from horof_structure.notes import opening_mark, split_notes, tied
from horof_structure.page import PageParts, Placed
from horof_structure.parts import Figure, Grid, Inline, Passage, Run, Tab, plain
from horof_structure.upright import Row, Upright
from horof_structure.wording import ends_in_pause
from ocr_core import Role
from ocr_core.kit.results import Glue

SMALL = 0.93  # of the body's size; only print so small may be a footnote without that role
FOOT = 0.6  # of the page's height, below which a numbered block may be a footnote
FULL = 0.2  # of its column's width, that a line may leave empty and still go on


def with_notes_tied(
    page: PageParts, sheet: Upright, glue: Glue, unfinished: list[Inline] | None
) -> tuple[list[Placed | Grid | Figure], list[Inline] | None]:
    """A note leaves its place only for its mark, or to finish one that the page before broke off.

    Give the note that this page leaves unfinished too.
    """
    parts = list(page)
    candidates = _candidates(parts, sheet)
    texts = [text for part in parts if part not in candidates for text in _texts(part)]
    result: list[Placed | Grid | Figure] = []
    for part in parts:
        if not (isinstance(part, Placed) and part in candidates):
            result.append(part)
            continue
        sure, draft = part.passage.role == Role.FOOTNOTE, part.draft
        notes, loose = split_notes(draft.rows, draft.frame.right), []
        for rows in notes:
            mark, spelt = opening_mark(rows[0].line.words), page.inlines([rows], draft.frame)
            inlines: list[Inline] = [Run(" ") if isinstance(each, Tab) else each for each in spelt]
            if mark and (note := tied(mark, inlines, texts, sure=sure)):
                inlines = note.inlines
            elif unfinished and sure and not mark:
                continue_with(unfinished, inlines, glue)
                inlines = unfinished
            else:
                passage = Passage(Role.FOOTNOTE, inlines, size=part.passage.size)
                loose.append(Placed(passage, replace(draft, pieces=[rows])))
            breaks_off = not ends_in_pause(plain(inlines)) and is_full(rows[-1], draft)
            unfinished = inlines if breaks_off else None
        if len(loose) == len(notes) and not sure:
            unfinished, loose = None, [part]
        result += loose
    return result, unfinished if candidates else None


def is_full(row: Row, draft: Draft) -> bool:
    return draft.frame.right - row.right < FULL * draft.frame.width


def _candidates(parts: Sequence[Placed | Grid | Figure], sheet: Upright) -> list[Placed]:
    """The layout's footnotes, and small print at the foot that opens with a mark."""
    placed = [part for part in parts if isinstance(part, Placed) and part.draft.rows[0].starts]
    top, bottom = sheet.extent[1::2]
    found = [part for part in placed if part.passage.role == Role.FOOTNOTE]
    for part in reversed([part for part in placed if part not in found][1:]):
        draft, first = part.draft, part.draft.rows[0]
        is_low, is_small = (
            first.y > top + FOOT * (bottom - top),
            draft.size < SMALL * sheet.body_size,
        )
        if is_low and is_small and not draft.block.fixed and opening_mark(first.line.words):
            found.append(part)
        elif not draft.is_aside:
            break
    return found


def _texts(part: Placed | Grid | Figure) -> Iterator[list[Inline]]:
    if isinstance(part, Placed):
        yield part.passage.inlines
    elif isinstance(part, Grid):
        yield from (slot.inlines for row in part.rows for slot in row)
