"""A paragraph's words as runs, with its tabs. Lengths are in ems of a line's own type."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from horof_structure.frames import Frame
from horof_structure.gaps import stretches
from horof_structure.parts import Fraction, Gap, Inline, PageStart, Run, Tab
from horof_structure.upright import Blank, Row
from horof_structure.wording import hangs_alone, opening_of
from ocr_core import Look, Word
from ocr_core.kit.results import Glue, shifted_runs

WIDE_GAP = 2.9  # between a label and its value, even in a line that runs on
GAP, UNEVEN = 1.1, 2.2  # in other lines, a gap so wide and so many times their usual one
HANGS = 0.5  # the slack within which further lines start under a word


@dataclass(frozen=True)
class Speller:
    """For one page."""

    glue: Glue
    gap: Callable[[Sequence[Word]], Gap]

    def piece(self, rows: Sequence[Row], frame: Frame, em: float) -> list[Inline]:
        """Of lines that run on. Tabs' stops are in `em`, which is in px."""
        inlines: list[Inline] = []
        for index, row in enumerate(rows):
            tabs = _tabs(row, rows[1:2], frame, em) if not index or row.blanks else {}
            continue_with(inlines, list(self._line(row, tabs)), self.glue)
        return inlines

    def _line(self, row: Row, tabs: dict[int, list[Tab]]) -> Iterator[Inline]:
        words = row.line.words
        for index, own, is_sure in stretches(words, tabs.keys()):
            if index in tabs:
                yield from tabs[index]
            elif index:
                yield _space(words[index - 1], own[0])
            yield from _of_word(own[0]) if is_sure else [self.gap(own)]
        yield from tabs.get(len(words), ())


def continue_with(inlines: list[Inline], more: Sequence[Inline], glue: Glue) -> None:
    """Add what the next line holds, mending a word that was broken between them."""
    last = inlines[-1] if inlines else None
    first = next((each for each in more if not isinstance(each, PageStart)), None)
    if isinstance(last, Run) and isinstance(first, Run) and not (last.shift or first.shift):
        ending, between = glue(last.text, first.text, first.recognizer)
        inlines[-1:] = [replace(last, text=ending), *(_space(last, first) for _ in between)]
    elif last:
        inlines.append(Run(" "))
    inlines += more


def _space(before: Word | Run, after: Word | Run) -> Run:
    """It has the look that both have, so that an underline goes on."""
    return Run(" ", look=Look(*(a and b for a, b in zip(before.look, after.look, strict=True))))


def _tabs(row: Row, following: Sequence[Row], frame: Frame, em: float) -> dict[int, list[Tab]]:
    """By the place of the word that they come before."""

    def stop(x: float) -> float:
        return round(float(x - frame.left) / em, 1)

    def leading(blank: Blank, end: float) -> Tab:
        return Tab(stop(end), "left", "dots" if blank.dotted else "line")

    tabs: dict[int, list[Tab]] = {}
    for blank in row.blanks:
        place = sum(start < blank.left for start in row.starts)
        own = tabs.setdefault(place, [])
        last = own[-1].stop * em + frame.left if own else ([row.reach[0], *row.ends][place])
        own += [Tab(stop(blank.left))] if blank.left - last > WIDE_GAP * row.size else []
        own.append(leading(blank, blank.right))
    wide = _wide_gaps(row, following)
    for place in sorted({*wide, *tabs} - {0, len(row.starts)}):
        own, start = tabs.setdefault(place, []), row.starts[place]
        is_last = place == max({*wide, *tabs}) and frame.right - row.right < row.size
        ends_right = is_last and not following and start > frame.left + frame.width / 2
        tab = Tab(stop(frame.right), "right") if ends_right else Tab(stop(start))
        if own and stop(start) - own[-1].stop < GAP * row.size / em:
            tab = tab._replace(leader=own.pop().leader)
        own.append(tab)
    return tabs


def _wide_gaps(row: Row, following: Sequence[Row]) -> list[int]:
    """And the gap after a mark or a label under which the next line starts."""
    gaps = [gap / row.size for gap in row.gaps]
    if following:  # it may be justified, and then all its gaps are wide
        least = max(WIDE_GAP, UNEVEN * min(gaps, default=0))
    else:
        least = max(GAP, UNEVEN * min(sorted(gaps)[len(gaps) // 3], GAP) if len(gaps) > 2 else 0)
    wide = [place for place, gap in enumerate(gaps, 1) if gap > least]
    for place, start in enumerate(row.starts[1:4], 1):
        hangs = any(abs(start - other.left) < HANGS * row.size for other in following)
        is_mark = place == 1 and ((hangs and opening_of(row)) if following else hangs_alone(row))
        if is_mark or (hangs and gaps[place - 1] > GAP):
            return [place, *wide]
    return wide


def _of_word(word: Word) -> Iterator[Inline]:
    if not word.fraction:
        yield from _runs(word, 0, len(word.text))
        return
    start, bar, end = word.fraction
    terms = (
        [*_runs(word, *_unbracketed(word.text, *ends))] for ends in ((start, bar), (bar + 1, end))
    )
    yield Fraction(next(terms), next(terms), start > 0, word.linear)


def _unbracketed(text: str, start: int, end: int) -> tuple[int, int]:
    """A bar needs no brackets round all of a term."""
    depth = 0
    for place in range(start, end):
        depth += (text[place] == "(") - (text[place] == ")")
        if depth <= 0:
            return (start + 1, end - 1) if start < place == end - 1 else (start, end)
    return start, end


def _runs(word: Word, start: int, end: int) -> Iterator[Run]:
    whole = Run(word.text[start:end], word.confidence, 0, word.language, word.recognizer, word.look)
    if not (word.raised or word.lowered):
        yield whole
        return
    places = ([place - start for place in own] for own in (word.raised, word.lowered))
    for text, shift in shifted_runs(whole.text, *places):
        yield replace(whole, text=text, shift=shift)
