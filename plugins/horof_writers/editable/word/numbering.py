"""Word's own numbering, for lists whose printed marks it can reproduce exactly."""

from typing import Any

from horof_structure import Item
from horof_writers.editable.word.elements import node

# Word has no Bangla digits or letters.
_FORMATS = {
    "": "bullet",
    "1": "decimal",
    "a": "lowerLetter",
    "A": "upperLetter",
    "i": "lowerRoman",
    "I": "upperRoman",
}
_FIRST_KEY = 100  # past those of the template


class Numbering:
    def __init__(self, file: Any) -> None:
        self._root = file.part.numbering_part.element
        self._kinds: dict[tuple[object, ...], int] = {}
        self._lists: dict[int, tuple[int, int]] = {}  # for each kind, its open list and last number
        self._count = _FIRST_KEY

    def of(self, item: Item, mark: str, *, tabbed: bool) -> Any:
        """A paragraph's numPr; None if Word would show another mark."""
        if item.series not in _FORMATS or not _is_regular(item, mark):
            return None
        kind = self._kind(item, tabbed)
        key, last = self._lists.get(kind, (0, 0))
        if not key or (item.series and item.number != last + 1):
            key = self._count = self._count + 1
            start = node("lvlOverride", node("startOverride", val=item.number), ilvl=item.depth)
            self._root.append(node("num", node("abstractNumId", val=kind), start, numId=key))
        self._lists[kind] = key, item.number
        return node("numPr", node("ilvl", val=item.depth), node("numId", val=key))

    def _kind(self, item: Item, tabbed: bool) -> int:
        if (about := (item.depth, item.series, item.pattern, tabbed)) not in self._kinds:
            key = self._kinds[about] = _FIRST_KEY + len(self._kinds)
            levels = (
                node(
                    "lvl",
                    node("start", val=1),
                    node("numFmt", val=_FORMATS[item.series]),
                    node("suff", val="tab" if tabbed else "space"),
                    node("lvlText", val=item.pattern.replace("{}", f"%{depth + 1}")),
                    ilvl=depth,
                )
                for depth in range(item.depth + 1)
            )
            self._root.num_lst[0].addprevious(node("abstractNum", *levels, abstractNumId=key))
        return self._kinds[about]


def _is_regular(item: Item, mark: str) -> bool:
    """Not as in 01, iiii or aa."""
    tens, ones = divmod(item.number, 10)
    roman = "x" * tens + ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"][ones]
    counter = {"1": str(item.number), "a": chr(ord("a") + item.number - 1), "i": roman}
    shown = counter.get(item.series.lower(), "")
    return mark == item.pattern.replace("{}", shown.upper() if item.series.isupper() else shown)
