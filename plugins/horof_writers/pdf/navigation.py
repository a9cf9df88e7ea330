"""Ways to find a page: destinations, bookmarks and page labels."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem


class Destinations:
    """Gives a destination by its page, since a name means nothing in another file."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pages = [sheet.obj for sheet in pdf.pages]
        root: Any = pdf.Root
        self._by_name, self._by_string = root.get("/Dests", {}), {}
        if isinstance(tree := root.get("/Names", {}).get("/Dests"), Dictionary):
            self._by_string = dict(pikepdf.NameTree(pdf.make_indirect(tree)).items())

    def explicit(self, given: Any) -> Any:
        """An array that starts with a page, or None if it leads nowhere."""
        if isinstance(given, Name):
            given = self._by_name.get(str(given))
        elif isinstance(given, pikepdf.String):
            given = self._by_string.get(str(given))
        if isinstance(given, Dictionary):
            given = given.get("/D")
        if not isinstance(given, Array) or not len(given):
            return None
        page, *view = given
        if isinstance(page, int) and 0 <= page < len(self._pages):
            page = self._pages[page]
        return Array([page, *view]) if isinstance(page, Dictionary) else None


def bookmarks(items: Iterable[OutlineItem], moved: Callable[[Any], Any]) -> Iterator[OutlineItem]:
    """With their destinations `moved`. One that then has none gives way to its children."""
    for item in items:
        given = item.destination if item.action is None else item.action.get("/D")
        is_local = item.action is None or item.action.get("/S") == Name.GoTo
        children = list(bookmarks(item.children, moved))
        if is_local and given is not None and (destination := moved(given)) is not None:
            copy = OutlineItem(item.title, destination)
            copy.children, copy.is_closed = children, item.is_closed
            yield copy
        else:
            yield from children


class Label(NamedTuple):
    """The number that a viewer shows for a page."""

    number: int
    style: str = "/D"  # empty if it is the prefix alone
    prefix: str = ""


def labels_of(pdf: pikepdf.Pdf) -> list[Label | None]:
    tree = pdf.Root.get("/PageLabels")
    if not isinstance(tree, Dictionary):
        return [None] * len(pdf.pages)
    ranges = dict(pikepdf.NumberTree(pdf.make_indirect(tree)).items())
    starts = sorted(start for start in ranges if isinstance(ranges[start], Dictionary))

    def label(index: int) -> Label | None:
        if not (place := bisect_right(starts, index)):
            return None
        own: Any = ranges[start := starts[place - 1]]
        number = int(own.get("/St", 1)) + index - start
        return Label(number, str(own.get("/S", "")), str(own.get("/P", "")))

    return [label(index) for index in range(len(pdf.pages))]


def set_labels(pdf: pikepdf.Pdf, labels: Sequence[Label | None]) -> None:
    """A page without one goes by its place."""
    if not any(labels):
        return
    ranges: list[Any] = []
    expected = None
    for index, given in enumerate(labels):
        if (label := given or Label(index + 1)) != expected:
            style = {"/S": Name(label.style)} if label.style else {}
            ranges += index, Dictionary({"/St": label.number, "/P": label.prefix, **style})
        expected = label._replace(number=label.number + 1)
    pdf.Root.PageLabels = Dictionary(Nums=ranges)
