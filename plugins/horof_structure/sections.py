"""The stretches of pages that share their headers and footers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from horof_structure.furniture import NEARBY, Occurrence, Series
from horof_structure.parts import RunningLine, Section

Margins = frozenset[RunningLine]
OPENING = 2  # pages


def sections(numbers: Sequence[int], found: Sequence[Sequence[Occurrence]]) -> dict[int, Section]:
    """By the place of their first page. `numbers` are the pages' own."""
    everything = [each for page in found for each in page]
    offsets = Counter(each.series.offset for each in everything if each.series.stride == 1)
    offset = offsets.most_common(1)[0][0] if offsets else 0
    sides = [(number + offset) % 2 for number in numbers]

    stretches: list[tuple[int, dict[int, Margins]]] = []
    for place, lines in enumerate(_margins(sides, found)):
        if not stretches or stretches[-1][1].setdefault(sides[place], lines) != lines:
            stretches.append((place, {sides[place]: lines}))

    for index in reversed(range(len(stretches) - 1)):
        (place, before), (end, after) = stretches[index : index + 2]
        if _only_opens(before, after, end - place):
            stretches[index : index + 2] = [(place, before | after)]

    made, numbering = {}, None
    for place, by_side in stretches:
        odd, even = (by_side.get(side, by_side.get(1 - side, Margins())) for side in (1, 0))
        counted = (
            each.series for page in found[place : place + NEARBY] for each in page if each.number
        )
        first = None
        if (series := next(counted, None)) and series.offset != numbering:
            first, numbering = series.offset + series.stride * numbers[place], series.offset
        made[place] = Section(tuple(sorted(odd)), tuple(sorted(even)), first)
    return made


def _only_opens(before: dict[int, Margins], after: dict[int, Margins], pages: int) -> bool:
    """A chapter's first pages lack some of its heads. A memo's number is never theirs."""
    own, later = (Margins().union(*each.values()) for each in (before, after))
    added = [line for line in later - own if any(line.pieces)]
    has_digits = any(each.isdigit() for line in added for each in "".join(line.pieces))
    return own <= later and pages <= (OPENING if added else NEARBY) and not has_digits


def _margins(sides: Sequence[int], found: Sequence[Sequence[Occurrence]]) -> Iterator[Margins]:
    """Each page's lines, with those that it lacks while pages before and after have them."""
    occurrences: defaultdict[tuple[Series, int], dict[int, Occurrence]] = defaultdict(dict)
    for place, page in enumerate(found):
        for each in page:
            occurrences[each.series, sides[place]][place] = each
    lines: list[set[RunningLine]] = [set() for _ in found]
    for (_, side), own in occurrences.items():
        [(usual, _)] = Counter(map(_running_line, own.values())).most_common(1)
        between = (range(a, b) for a, b in pairwise(own) if b - a <= NEARBY)
        for place in {*own, *(place for stretch in between for place in stretch)}:
            if sides[place] == side:
                lines[place].add(usual)
    return map(Margins, lines)


def _running_line(found: Occurrence) -> RunningLine:
    line, _, number = found
    third = min(max(int(3 * line.x), 0), 2)
    if not number:
        return RunningLine(line.at_top, third, (line.text,))
    return RunningLine(line.at_top, third, (line.text[: number.start], line.text[number.end :]))
