"""How a document's body and each level of its headings are usually set."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

from horof_structure.parts import Placing, Style

STEP = 0.5  # ems, to which lengths are rounded
SAME = 0.6  # ems, within which a paragraph is set as its style is
SAME_SIZE = 1.1


def usual(members: Sequence[Style]) -> Style:
    if not members:
        return Style()
    placings = [each.placing for each in members]
    [(align, _)] = Counter(each.align for each in placings).most_common(1)
    first = _rounded(median(each.first for each in placings))
    before = _rounded(median(each.before for each in placings))
    size = round(median(each.size for each in members), 2)
    return Style(size, Placing(align, 0, max(first, 0), 0, before))


def _rounded(length: float) -> float:
    return STEP * round(length / STEP)


def snapped(own: Style, style: Style) -> Style:
    """What differs little from the style differs by chance."""
    lengths = [
        theirs if abs(ours - theirs) < SAME else 0.0 if abs(ours) < SAME else _rounded(ours)
        for ours, theirs in zip(own.placing[1:], style.placing[1:], strict=True)
    ]
    left, first, right, before = lengths
    is_same = max(own.size / style.size, style.size / own.size) < SAME_SIZE
    placing = Placing(own.placing.align, max(left, 0), max(first, -max(left, 0)), right, before)
    return Style(style.size if is_same else round(own.size, 1), placing)
