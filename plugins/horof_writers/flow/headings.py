"""Headings' levels over a whole document, from their sizes against the body's."""

from collections.abc import Sequence

STEP = 1.15  # a heading this much smaller than another is of a lower level
LOWEST = 4
LONG = 4  # pages; in a longer document, the sizes that only one page has are titles


class Levels:
    def __init__(self, sizes: Sequence[tuple[float, int]], pages: int) -> None:
        """Each heading's size, with its page."""
        groups: list[list[tuple[float, int]]] = []
        for size, page in sorted(sizes, reverse=True):
            if not groups or size * STEP < groups[-1][len(groups[-1]) // 2][0]:
                groups.append([])
            groups[-1].append((size, page))
        self._floors = [
            group[-1][0]
            for group in groups
            if pages <= LONG or len({page for _, page in group}) > 1
        ][:-1]

    def of(self, size: float) -> int:
        return min(1 + sum(size < floor for floor in self._floors), LOWEST)
