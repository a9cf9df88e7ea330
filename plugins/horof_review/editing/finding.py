"""Finding and replacing through a document."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import regex

from horof_review.corrections import changed_words, is_checked, marks_of, text_of
from horof_review.drafts import Draft
from horof_review.editing.history import Change
from horof_review.folder import Folder
from ocr_core import Line

IN_A_WORD = r"[\p{L}\p{M}\p{N}\u200c\u200d]"


class Found(NamedTuple):
    page: int
    line: int
    start: int  # in characters
    end: int
    text: str  # the whole line's


def find(folder: Folder, text: str, *, whole: bool) -> Iterator[Found]:
    """In the pages that have been read, in their order. `whole` words only, or any part."""
    if not (wanted := regex.escape(unicodedata.normalize("NFC", text))).strip("\\ "):
        return
    pattern = regex.compile(f"(?<!{IN_A_WORD}){wanted}(?!{IN_A_WORD})" if whole else wanted)
    readings = folder.readings()
    for number in filter(readings.numbers.__contains__, folder.order):
        for index, line in enumerate(readings.derived(number, _texts)):
            yield from (
                Found(number, index, m.start(), m.end(), line) for m in pattern.finditer(line)
            )


def _texts(draft: Draft) -> list[str]:
    return draft.texts


def next_in_doubt(folder: Folder, after: int) -> int | None:
    """The next page that has a marked word, going round the document's end."""
    order, readings = list(folder.order), folder.readings()
    start = order.index(after) + 1 if after in order else 0
    read = filter(readings.numbers.__contains__, order[start:] + order[:start])
    return next((number for number in read if readings.derived(number, _has_marks)), None)


def _has_marks(draft: Draft) -> bool:
    return any(map(marks_of, draft.lines))


def unchecked(folder: Folder, places: Iterable[Found]) -> Iterator[Found]:
    """Those in lines that nobody has confirmed."""
    readings = folder.readings()
    for number, own in _by_page(places).items():
        lines = readings.draft(number).lines if number in readings.touched else None
        yield from (place for place in own if not (lines and is_checked(lines[place.line])))


def misreadings(line: Line) -> Iterator[tuple[str, str]]:
    """What was corrected in a line, without the punctuation that both readings have round it."""
    for wrong, right in changed_words(line):
        while min(len(wrong), len(right)) > 1 and _same_sign(wrong[0], right[0]):
            wrong, right = wrong[1:], right[1:]
        while min(len(wrong), len(right)) > 1 and _same_sign(wrong[-1], right[-1]):
            wrong, right = wrong[:-1], right[:-1]
        yield wrong, right


def _same_sign(one: str, other: str) -> bool:
    return one == other and not regex.match(IN_A_WORD, one)


def replacements(places: Iterable[Found], text: str, made: list[Found]) -> dict[int, Change]:
    """A change for each page. A line that has changed since it was found is left alone."""
    return {number: partial(_replaced, own, text, made) for number, own in _by_page(places).items()}


def _by_page(places: Iterable[Found]) -> dict[int, list[Found]]:
    pages = defaultdict(list)
    for place in places:
        pages[place.page].append(place)
    return pages


def _replaced(places: Sequence[Found], new: str, made: list[Found], draft: Draft) -> Draft:
    for index, line in enumerate(draft.lines):
        text = text_of(line)
        own = sorted({p for p in places if (p.line, p.text) == (index, text)}, reverse=True)
        for place in own:
            text = text[: place.start] + new + text[place.end :]
        if own:
            draft = draft.corrected(index, text, marks_of(line), confirms=False)
            draft = draft if new.strip() else replace(draft, done=False)
            made += own
    return draft
