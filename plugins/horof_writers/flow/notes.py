"""Ties the footnotes of a page to their marks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from horof_writers.flow.parts import Inline, Note, Run, plain

_MARK = r"(\d{1,3}|[*†]{1,3})"
_OPENING = re.compile(rf"[(\[]?{_MARK}[)\].।]?(?:\s+|(?=[^\W\d]))")
_BRACKETED = re.compile(rf"[(\[]{_MARK}[)\]]")
# A model that doesn't know raised digits reads them onto the end of their word.
_ATTACHED = re.compile(rf"(?<=[^\d\s(\[/:.,*†-]){_MARK}(?=[^\w]*$)")


def opening_mark(text: str) -> str:
    return found[1] if (found := _OPENING.match(text)) else ""


def split_notes(inlines: Sequence[Inline]) -> Iterator[tuple[str, list[Inline]]]:
    """The footnotes in a block, each with its mark as printed. Several may share a line."""
    mark, start = opening_mark(plain(inlines)), 0
    for index in range(2, len(inlines)):
        before, at = plain(inlines[index - 1 : index]), plain(inlines[index : index + 3])
        set_off = before in ("\n", "\t") or (before == " " and _BRACKETED.match(at))
        if set_off and _follows(following := opening_mark(at), mark):
            yield mark, list(inlines[start : index - 1])
            mark, start = following, index
    yield mark, list(inlines[start:])


def _follows(mark: str, before: str) -> bool:
    if mark.isdecimal() and before.isdecimal():
        return int(mark) == int(before) + 1
    return bool(mark) and not (mark.isdecimal() and before)


def tied(mark: str, note: list[Inline], texts: Sequence[list[Inline]], *, sure: bool) -> bool:
    """Put the note in place of its mark in one of the texts, if it is there.

    Unless it is `sure` to be a footnote, only a raised or a bracketed mark counts.
    """
    for pattern in None, _BRACKETED, *[_ATTACHED] * sure:
        for inlines in texts:
            for index, run in enumerate(inlines):
                if index and isinstance(run, Run) and (found := _mark_in(run, mark, pattern)):
                    # A mark that opens a line numbers an item.
                    if not found[0] and plain(inlines[index - 1 : index]) in ("\n", "\t"):
                        continue
                    before, after = ([replace(run, text=t)] if t else [] for t in found)
                    spaced = not before and inlines[index - 1] == Run(" ")
                    inlines[index - spaced : index + 1] = [*before, Note(mark, _bare(note)), *after]
                    return True
    return False


def _mark_in(run: Run, mark: str, pattern: re.Pattern[str] | None) -> tuple[str, str] | None:
    """The text before the mark and after it."""
    if pattern is None:
        return ("", "") if run.raised and _same(run.text, mark) else None
    found = next((each for each in pattern.finditer(run.text) if _same(each[1], mark)), None)
    return found and (run.text[: found.start()], run.text[found.end() :])


def _same(one: str, other: str) -> bool:
    """In any script's digits."""
    return one == other or (one.isdecimal() and other.isdecimal() and int(one) == int(other))


def _bare(note: list[Inline]) -> list[Inline]:
    """Without the mark that opens it."""
    found = _OPENING.match(plain(note))
    left, note = found.end() if found else 0, list(note)
    while left > 0 and isinstance(first := note.pop(0), Run):
        if len(first.text) > left:
            note.insert(0, replace(first, text=first.text[left:]))
        left -= len(first.text)
    return note
