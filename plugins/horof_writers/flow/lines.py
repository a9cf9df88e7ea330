"""Where a block's lines were broken on purpose, and its words as runs. Lengths are text heights."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from horof_scripts.installed import CLOSERS, ends_sentence, one_of, punctuation
from horof_writers.flow.gaps import is_gap
from horof_writers.flow.parts import Gap, Inline, PageStart, Run
from horof_writers.flow.upright import Row
from ocr_core import Word
from ocr_core.kit.results import Glue

FLUSH = 0.4  # line ends that differ by less are justified
SPARE = 1.0  # a line that had this much more room than the next word needs ends on purpose
FULL_LINE_WORDS = 8  # a line of so many that stops in mid-sentence is prose
VERSE_SHORT, VERSE_STOPPED = 0.4, 0.8  # the shares of its lines that end short, or at a stop
WIDE_GAP = 2.5  # between a label and its value

BULLET = "[•*·▪-]"


def opens_item(text: str) -> bool:
    """A dash opens speech, and a short word before a stop is no mark."""
    ending = one_of(punctuation().list_marks)
    counted = rf"\W?(?:\d[\d.]*|[ivxIVX]+|\w){ending}|\d+\.\d+|[(\[]?\S{{1,4}}[)\]]"
    return bool(re.match(rf"(?:{counted}|{BULLET})\s", text))


def ends_in_pause(text: str) -> bool:
    return ends_sentence(text) or text.rstrip(CLOSERS).endswith(tuple(",;:—"))


def flush_ends(rows: Sequence[Row]) -> list[bool]:
    """Which lines end where a neighbour does."""
    level = [abs(a.right - b.right) < FLUSH * a.height for a, b in pairwise(rows)]
    return [before or after for before, after in pairwise([False, *level, False])]


def is_justified(rows: Sequence[Row]) -> bool:
    return len(rows) > 2 and sum(flush_ends(rows)[:-1]) > 0.7 * (len(rows) - 1)


def ends_short(row: Row, following: Row, margin: float) -> bool:
    """Whether the first word of the following line would have fitted."""
    if len(row.starts) >= FULL_LINE_WORDS and not ends_in_pause(row.line.text):
        return False
    return margin - row.right > following.ends[0] - following.left + SPARE * row.height


def kept_breaks(rows: Sequence[Row], margin: float) -> list[bool]:
    """After each line but the last. Verse and addresses keep them all."""
    if is_justified(rows) or _runs_on(rows):
        return [ends_sentence(a.line.text) and ends_short(a, b, b.right) for a, b in pairwise(rows)]
    short = [ends_short(row, following, margin) for row, following in pairwise(rows)]
    stopped = sum(ends_in_pause(row.line.text) for row in rows)
    metrical = len(rows) > 3 and stopped >= VERSE_STOPPED * len(rows)
    return [True] * len(short) if metrical or sum(short) > VERSE_SHORT * len(short) else short


def _runs_on(rows: Sequence[Row]) -> bool:
    """Its sentences mostly end inside lines, as in ragged prose and round a picture."""
    within = sum(ends_sentence(word.text) for row in rows for word in row.line.words[:-1])
    return within > max(1, sum(ends_sentence(row.line.text) for row in rows[:-1]))


def inlines_of(
    rows: Sequence[Row], breaks: Sequence[bool], glue: Glue, gap: Callable[[Word], Gap]
) -> list[Inline]:
    inlines: list[Inline] = []
    spaced = not is_justified(rows)
    for row, after_break in zip(rows, [False, *breaks], strict=True):
        runs = list(_runs(row, spaced, gap))
        if after_break:
            inlines += [Run("\n"), *runs]
        else:
            continue_with(inlines, runs, glue)
    return inlines


def continue_with(inlines: list[Inline], more: Sequence[Inline], glue: Glue) -> None:
    """Add what the next line holds, mending a word that was broken between them."""
    last = inlines[-1] if inlines else None
    first = next((each for each in more if not isinstance(each, PageStart)), None)
    if isinstance(last, Run) and isinstance(first, Run) and not (last.raised or first.raised):
        ending, between = glue(last.text, first.text, first.recognizer)
        inlines[-1:] = [replace(last, text=ending), *map(Run, between)]
    elif last:
        inlines.append(Run(" "))
    inlines += more


def _runs(row: Row, with_tabs: bool, gap: Callable[[Word], Gap]) -> Iterator[Inline]:
    for index, word in enumerate(row.line.words):
        if index:
            is_wide = row.starts[index] - row.ends[index - 1] > WIDE_GAP * row.height
            yield Run("\t" if with_tabs and is_wide else " ")
        yield from [gap(word)] if is_gap(word) else _word_runs(word)


def _word_runs(word: Word) -> Iterator[Run]:
    whole = Run(word.text, word.confidence, language=word.language, recognizer=word.recognizer)
    if not word.raised:
        yield whole
        return
    for raised, characters in groupby(enumerate(word.text), lambda pair: pair[0] in word.raised):
        yield replace(whole, text="".join(character for _, character in characters), raised=raised)
