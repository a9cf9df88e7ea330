"""Tells a page's footnotes apart, and ties them to their marks.

A mark was seen raised, or is a sign such as *. In doubt, mark and note stay as they are printed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from horof_scripts.installed import one_of, punctuation
from horof_structure.inlines import WIDE_GAP
from horof_structure.parts import Inline, Note, Run, plain
from horof_structure.upright import Row
from horof_structure.wording import ends_in_pause
from ocr_core import Word

SPARE = (
    1.0  # text heights; a line with this much more room than the next word needs ends on purpose
)
FULL_LINE_WORDS = 8  # a line of so many that stops in mid-sentence is prose

_SIGNS = "*†‡§"
_SIGN_AFTER_A_WORD = re.compile(rf"[{_SIGNS}]+(?=[^\w{_SIGNS}]*$)")
_BASE_OF_A_POWER = re.compile(r"(?:\d|\)|\b[A-Za-z]{1,3})$")


def ends_short(row: Row, following: Row, margin: float) -> bool:
    """Whether the first word of the following line would have fitted."""
    if len(row.starts) >= FULL_LINE_WORDS and not ends_in_pause(row.text):
        return False
    return margin - row.right > following.ends[0] - following.left + SPARE * row.height


def _opening(text: str) -> re.Match[str] | None:
    ending = one_of(punctuation().list_marks)
    return re.match(rf"[(\[]?(\d{{1,3}}|[{_SIGNS}]{{1,3}}){ending}?(?=$|[^\W\d]|[“‘])", text)


def opening_mark(words: Sequence[Word]) -> str:
    found = _opening(words[0].text) if len(words) > 1 or words[0].text[-1].isalpha() else None
    return found[1] if found else ""


def split_notes(rows: Sequence[Row], margin: float) -> list[list[Row]]:
    """The lines of each footnote in a block. Several notes may share a line."""
    places = [(i, j) for i, row in enumerate(rows) for j in range(len(row.line.words))]
    notes, opening = [[places[0]]], rows[0].line.words
    for i, j in places[1:]:
        words = rows[i].line.words[j:]
        if _follows(words, opening) and _is_set_off(rows, i, j, margin):
            notes.append([])
            opening = words
        notes[-1].append((i, j))
    by_row = (groupby(note, lambda place: place[0]) for note in notes)
    return [[rows[i].part([j for _, j in own]) for i, own in note] for note in by_row]


def _follows(words: Sequence[Word], opening: Sequence[Word]) -> bool:
    """Whether the words open the next note: a number is one higher, and printed in the same way."""
    mark, before = opening_mark(words), opening_mark(opening)
    if not (mark.isdecimal() and before.isdecimal()):
        return bool(mark)
    brackets = [each[0].text[0] in "([" for each in (words, opening)]
    return int(mark) == int(before) + 1 and brackets[0] == brackets[1]


def _is_set_off(rows: Sequence[Row], i: int, j: int, margin: float) -> bool:
    row = rows[i]
    if j:
        is_wide = row.starts[j] - row.ends[j - 1] > WIDE_GAP * row.size
        return is_wide or ends_in_pause(row.line.words[j - 1].text)
    before = rows[i - 1]
    is_raised = bool(row.line.words[0].raised)
    return is_raised or ends_in_pause(before.line.text) or ends_short(before, row, margin)


def tied(
    mark: str, note: list[Inline], texts: Sequence[list[Inline]], *, sure: bool
) -> Note | None:
    """Put the note in place of its mark in one of the texts, if it is there.

    What may be an exponent counts last, and only for what is `sure` to be a footnote.
    """
    found = sorted(_marks(mark, texts), key=lambda each: each[0])
    if not found or (found[0][0] and not sure):
        return None
    _, inlines, index, (before, after) = found[0]
    made = Note(mark, _without_mark(note))
    inlines[index : index + 1] = [*before, made, *after]
    return made


def _marks(
    mark: str, texts: Sequence[list[Inline]]
) -> Iterator[tuple[bool, list[Inline], int, tuple[list[Run], list[Run]]]]:
    """For each: whether it may be an exponent, its place, and the rest of its run on each side."""
    for inlines in texts:
        for index, run in enumerate(inlines):
            if not isinstance(run, Run):
                continue
            before = plain(inlines[max(index - 1, 0) : index])
            sign = _SIGN_AFTER_A_WORD.search(run.text)
            if run.shift > 0 and _same(run.text, mark):
                yield bool(_BASE_OF_A_POWER.search(before)), inlines, index, ([], [])
            elif sign and sign[0] == mark and (sign.start() or before == " "):  # else a bullet
                rest = run.text[: sign.start()], run.text[sign.end() :]
                left, right = ([replace(run, text=text)] if text else [] for text in rest)
                yield not sign.start(), inlines, index, (left, right)


def _same(one: str, other: str) -> bool:
    """In any script's digits."""
    return one == other or (one.isdecimal() and other.isdecimal() and int(one) == int(other))


def _without_mark(note: list[Inline]) -> list[Inline]:
    opening = takewhile(lambda each: isinstance(each, Run) and each.text != " ", note)
    found = _opening("".join(each.text for each in opening if isinstance(each, Run)))
    left, note = found.end() if found else 0, list(note)
    while left > 0 and isinstance(first := note.pop(0), Run):
        if len(first.text) > left:
            note.insert(0, replace(first, text=first.text[left:]))
        left -= len(first.text)
    return note[1:] if plain(note[:1]).isspace() else note
