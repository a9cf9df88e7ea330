"""Running heads, running feet and page numbers.

A line leaves the body only if it recurs nearby, and each number in it is the same or counts the
pages. In doubt, it stays.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import regex
from rapidfuzz.distance import Levenshtein

from horof_scripts.installed import one_of, punctuation
from horof_structure.edges import EdgeLine, Number
from ocr_core import Role

NEARBY = 8  # pages on each side that are compared
SHORT = 4  # pages; in a longer document, twice is a coincidence
SAME_PLACE = 0.035  # of the page's height
MISREAD_WORDS, MISREAD_SIGNS = 0.25, 0.12  # edits for each character of a line

_SIGNS = regex.compile(r"\p{M}")


class Series(NamedTuple):
    """What the occurrences of one running line have in common."""

    wording: str
    numbers: tuple[int, ...]  # those that stay the same
    stride: int = 0  # by which its other number grows with each scan; 0 if it has none
    offset: int = 0


class Occurrence(NamedTuple):
    line: EdgeLine
    series: Series
    number: Number | None = None  # the page's

    @property
    def label(self) -> str:
        """The page's number as it is printed."""
        return self.line.text[self.number.start : self.number.end] if self.number else ""


def running_lines(
    pages: Sequence[Sequence[EdgeLine]], run_on: Collection[int]
) -> list[list[Occurrence]]:
    """For each page. `run_on` are the numbers of those that end in mid-sentence."""
    wordings = _wordings(pages)
    candidates = {line: list(_candidates(line, wording)) for line, wording in wordings.items()}
    members: defaultdict[Series, list[EdgeLine]] = defaultdict(list)
    counting: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
    for line, series, _ in (each for own in candidates.values() for each in own):
        if line.stands_out:
            members[series].append(line)
            counting[series.stride, series.offset].add(line.page)

    def support(found: Occurrence) -> int:
        """On how many pages nearby it recurs; 0 if those are too few."""
        line, series, number = found
        alike = [other for other in members[series] if _share_a_place(line, other)]
        count = len(alike)
        if line.is_number and not number:
            return 0
        if number and line.is_number and line.stands_out:  # a chapter may open with it elsewhere
            counted = counting[series.stride, series.offset]
            count = sum(0 < abs(page - line.page) <= NEARBY for page in counted)
            count += line.role == Role.PAGE_NUMBER and number.value == line.page
        elif number and line.words and not _is_page_number(line, number, [line, *alike], run_on):
            return 0
        is_likely = len(pages) <= SHORT and (line.suspected or line.is_number)
        return count if count >= (3 if not line.stands_out else 1 if is_likely else 2) else 0

    def best(line: EdgeLine) -> Iterator[Occurrence]:
        found = max(candidates[line], key=support)
        if line.fixed or support(found):
            yield found

    found = [_one_numbering([each for line in page for each in best(line)]) for page in pages]
    return [[*own, *_misread_number(pages, found, place)] for place, own in enumerate(found)]


def _share_a_place(line: EdgeLine, other: EdgeLine) -> bool:
    return 0 < abs(other.page - line.page) <= NEARBY and abs(other.y - line.y) < SAME_PLACE


def _wordings(pages: Sequence[Sequence[EdgeLine]]) -> dict[EdgeLine, str]:
    """Each line's letters, or those of a commoner line that it is a misreading of."""
    own = {line: "".join(line.words) for page in pages for line in page}
    counts = Counter(own.values())
    wordings = {}
    for place, page in enumerate(pages):
        nearby = [each for near in pages[max(0, place - NEARBY) : place + NEARBY] for each in near]
        for line in page:
            alike = (own[o] for o in nearby if _share_a_place(line, o) and _is_misread(line, o))
            wordings[line] = max([own[line], *alike], key=lambda text: (counts[text], text))
    return wordings


def _is_misread(line: EdgeLine, other: EdgeLine) -> bool:
    """They differ a little, and only in doubtful words or in signs, which are easily missed."""
    one, two = "".join(line.words), "".join(other.words)
    differing = set(line.words) ^ set(other.words)
    if not (one and two) or any(len(word) == 1 for word in differing):  # a letter that numbers
        return False
    distance = Levenshtein.normalized_distance(one, two)
    if _SIGNS.sub("", one) == _SIGNS.sub("", two) and distance <= MISREAD_SIGNS:
        return True
    own = differing.intersection(line.words)
    return distance <= MISREAD_WORDS and bool(own) and all(word in line.doubtful for word in own)


def _candidates(line: EdgeLine, wording: str) -> Iterator[Occurrence]:
    """With all its numbers staying the same, and with each of them counting the pages."""
    yield Occurrence(line, Series(wording, tuple(each.value for each in line.numbers)))
    for number in line.numbers if line.role != Role.HEADING else ():
        others = tuple(each.value for each in line.numbers if each is not number)
        for stride in (1, 2) if line.on_spread else (1,):
            series = Series(wording, others, stride, number.value - stride * line.page)
            yield Occurrence(line, series, number)


def _is_page_number(
    line: EdgeLine, number: Number, alike: Sequence[EdgeLine], run_on: Collection[int]
) -> bool:
    """Receipts and exercises count too. Their numbers belong to their words, and each is whole."""
    before, after = line.text[: number.start], line.text[number.end :]
    # A wide gap or an ornament, but not what follows a label
    gap = regex.compile(rf"(?<!{one_of(punctuation().colons)}|\.)\t|\s[^\w\s:#-]\s")
    is_set_off = gap.search(before[-3:]) or gap.match(after)
    is_called_a_page = regex.search(rf"(?i)\b{one_of(punctuation().page_words)}\b", line.text)
    in_a_book = 2 * sum(each.page in run_on for each in alike) >= len(alike)
    return bool(is_called_a_page or is_set_off or in_a_book)


def _one_numbering(found: list[Occurrence]) -> list[Occurrence]:
    """Of the numbers that count, only one is the page's; a spread has two."""
    numbered = [each for each in found if each.number]
    if not numbered:
        return found
    own = max(numbered, key=lambda n: (n.line.role == Role.PAGE_NUMBER, abs(n.line.y - 0.5))).series
    return [
        each
        for each in found
        if each.line.fixed or not each.number or abs(each.series.offset - own.offset) < own.stride
    ]


def _misread_number(
    pages: Sequence[Sequence[EdgeLine]], found: Sequence[Sequence[Occurrence]], place: int
) -> Iterator[Occurrence]:
    """A number that is one digit off, where the pages before and after have theirs."""
    if any(each.number for each in found[place]):
        return
    before, after = (
        [each for page in near for each in page if each.number and each.line.is_number]
        for near in (found[max(0, place - NEARBY) : place], found[place + 1 : place + NEARBY])
    )
    for line in (line for line in pages[place] if line.is_number and line.suspected):
        for other, series, _ in before:
            expected = series.offset + series.stride * line.page
            if (
                _share_a_place(line, other)
                and any(each.series == series for each in after)
                and Levenshtein.distance(str(line.numbers[0].value), str(expected)) <= 1
            ):
                yield Occurrence(line, series, line.numbers[0])
                return
