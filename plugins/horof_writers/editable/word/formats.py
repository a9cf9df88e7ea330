"""The properties of Word's paragraphs and runs, in the order that its schema asks for."""

from collections.abc import Iterable, Iterator
from typing import Any

from docx.oxml.ns import qn

from horof_structure import Placing, Run, Tab
from horof_writers.editable.word.elements import node
from horof_writers.lone_marks import with_colons
from horof_writers.markup import xml_text
from ocr_core.scripts import Direction

TWIPS = 20  # to the point
ALIGNS = {"left": "left", "centre": "center", "right": "right", "justified": "both"}
_LEADERS = {"": "none", "dots": "dot", "line": "underscore"}
_LOOKS = ("b", "bCs"), ("i", "iCs"), (), ("strike",)


def placed(placing: Placing, em: float, style: Placing | None = None) -> Iterator[Any]:
    """What differs from the style. `em` is in twips."""
    if not style or placing.before != style.before:
        yield node("spacing", before=round(placing.before * em))
    if not style or placing[1:4] != style[1:4]:
        left, first, right = (round(length * em) for length in placing[1:4])
        way = "hanging" if first < 0 else "firstLine"
        yield node("ind", left=left, right=right, **{way: abs(first)})
    if not style or placing.align != style.align:
        yield node("jc", val=ALIGNS[placing.align])


def directed(direction: Direction) -> list[Any]:
    return [node("bidi")] * (direction == "rtl")


def tab_stops(tabs: Iterable[Tab], em: float, room: float) -> Iterator[Any]:
    """`room` is the width of the column, in twips."""
    stops = {round(min(tab.stop * em, room)): tab for tab in tabs}
    own = [
        node("tab", val=ALIGNS[t.align], leader=_LEADERS[t.leader], pos=at)
        for at, t in stops.items()
    ]
    if own:
        yield node("tabs", *own)


def sized(points: float) -> list[Any]:
    """Word sets Indic text from properties of its own."""
    return [node(tag, val=round(2 * points)) for tag in ("sz", "szCs")]


def run_of(run: Run, points: float | None, *last: Any) -> Any:
    """Without `points`, it has the size of its style. Doubt shows as the confidence 0."""
    properties = [
        node(tag) for on, tags in zip(run.look, _LOOKS, strict=True) if on for tag in tags
    ]
    properties += sized(points) if points else ()
    properties += [node("highlight", val="yellow")] if not run.confidence else ()
    properties += [node("u", val="single")] if run.look.underlined else ()
    if run.shift:
        properties.append(node("vertAlign", val="superscript" if run.shift > 0 else "subscript"))
    properties += last
    text = node("t")
    text.text = xml_text(with_colons(run.text))
    text.set(qn("xml:space"), "preserve")
    return node("r", *[node("rPr", *properties)] if properties else (), text)
