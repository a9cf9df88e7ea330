"""W3C InkML. All the ink that a file shows is one sample."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from horof_pen.ink_files import check_marks, check_points, content_of, head_text, pages_of
from ocr_core import Ink, InputError, Source

_VALUE = re.compile(
    r"""([!'"]?)\s*(-?\s*#[0-9A-Fa-f]+|[-+]?\s*(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[TF*?])"""
)
_DIFFERENCES = {"!": 0, "'": 1, '"': 2}
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"

Points = list[tuple[float, float]]


class _Axis(NamedTuple):
    column: int
    factor: float = 1.0  # negative if it points left or up


_Format = tuple[_Axis, _Axis]
_DEFAULT: _Format = _Axis(0), _Axis(1)


class InkmlReader:
    def accepts(self, head: bytes) -> bool:
        text = head_text(head)
        return text.startswith("<") and bool(re.search(r"<(\w+:)?ink[\s>/]", text))

    def open(self, source: Source) -> Sequence[Ink]:
        content = content_of(source)
        check_marks(content.count(b"<"))
        try:
            root = fromstring(content.lstrip())
        except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
            raise InputError(f"not well-formed InkML, or it defines entities ({error})") from error
        check_points(sum((t.text or "").count(",") + 1 for t in root.iterfind(".//{*}trace")))
        truth = root.findtext("{*}annotation[@type='truth']", "").strip()
        try:
            return pages_of([(_on_the_page(_Drawing(root).strokes), truth)])
        except RecursionError as error:
            raise InputError("its elements refer to one another in a circle") from error


def _on_the_page(strokes: list[Points]) -> list[Points]:
    """A reversed axis leaves them beyond its edge."""
    left, top = (min((p[axis] for s in strokes for p in s), default=0) for axis in (0, 1))
    return [[(x - min(left, 0), y - min(top, 0)) for x, y in stroke] for stroke in strokes]


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


class _Drawing:
    """Traces in `definitions` are drawn only where a view shows them."""

    def __init__(self, root: Element) -> None:
        self._named = {e.get(_XML_ID) or e.get("id"): e for e in root.iter()}
        self._parents = {child: parent for parent in root.iter() for child in parent}
        self._drawn: dict[Element, Points] = {}
        self._viewed: set[Element] = set()
        self.strokes: list[Points] = []
        # Producers define their only format anywhere, and never refer to it.
        formats = root.findall(".//{*}traceFormat")
        current = self._format(formats[0], _DEFAULT) if len(formats) == 1 else _DEFAULT
        self._current: dict[Element, _Format] = {}  # where each child of the root stands
        for child in root:
            if _tag(child) in ("context", "traceFormat"):
                current = self._format(child, current)
            self._current[child] = current
        for child in root:
            self._draw(child)

    def _referred(self, element: Element, attribute: str) -> Element | None:
        name = element.get(attribute, "").removeprefix("#")
        if name and name not in self._named and not name.startswith("Default"):
            raise InputError(f"it refers to {name}, which it doesn't define")
        return self._named.get(name)

    def _format(self, element: Element, current: _Format) -> _Format:
        """That of a trace format, an ink source or a context."""
        if _tag(element) == "traceFormat":
            return self._axes(element)
        for given in (
            element.find("{*}traceFormat"),
            self._referred(element, "traceFormatRef"),
            element.find("{*}inkSource"),
            self._referred(element, "inkSourceRef"),
            self._referred(element, "contextRef"),
        ):
            if given is not None:
                return self._format(given, current)
        return _DEFAULT if "#Default" in " ".join(element.attrib.values()) else current

    def _axes(self, trace_format: Element) -> _Format:
        channels = trace_format.findall("{*}channel")
        names = [channel.get("name", "").upper() for channel in channels]
        if not {"X", "Y"} <= set(names):
            raise InputError("its trace format has no X and Y")
        x, y = map(names.index, "XY")
        signs = [-1.0 if channels[each].get("orientation") == "-ve" else 1.0 for each in (x, y)]
        return _Axis(x, signs[0]), _Axis(y, signs[1] * self._pitch(trace_format))

    def _pitch(self, trace_format: Element) -> float:
        """The length of a step in Y, in steps in X."""
        path = "{*}channelProperties/{*}channelProperty[@name='resolution']"
        steps = {p.get("channel"): p for p in self._parents[trace_format].iterfind(path)}
        try:
            alike = steps["X"].get("units") == steps["Y"].get("units")
            ratio = float(steps["X"].attrib["value"]) / float(steps["Y"].attrib["value"])
        except (KeyError, ValueError, ZeroDivisionError):
            return 1.0
        return ratio if alike and ratio > 0 else 1.0

    def _format_of(self, element: Element) -> _Format:
        outer = self._current.get(element) or self._format_of(self._parents[element])
        return self._format(element, outer) if element.get("contextRef") else outer

    def _draw(self, element: Element) -> None:
        if element in self._viewed:
            return
        self._viewed.add(element)
        if _tag(element) == "trace" and element.get("type") != "penUp":
            self._add(element)
        elif _tag(element) in ("traceGroup", "traceView"):
            shown = self._referred(element, "traceDataRef")
            for part in element if shown is None else [shown]:
                self._draw(part)

    def _add(self, trace: Element) -> None:
        points = _points(trace, self._format_of(trace))
        prior = self._referred(trace, "priorRef")
        if prior is not None and prior in self._drawn:
            self._drawn[trace] = self._drawn[prior]
            self._drawn[trace] += points
        else:
            self._drawn[trace] = points
            self.strokes.append(points)


def _points(trace: Element, axes: _Format) -> Points:
    rows = [_VALUE.findall(point) for point in (trace.text or "").split(",") if point.strip()]
    if any(len(row) <= max(axes).column for row in rows):
        raise InputError("a point of the ink is not a pair of numbers")
    xs, ys = ([factor * v for v in _channel([row[at] for row in rows])] for at, factor in axes)
    return list(zip(xs, ys, strict=True))


def _channel(values: list[tuple[str, str]]) -> Iterator[float]:
    """A prefix says that this and later values are explicit, or first or second differences."""
    order, value, velocity, given = 0, 0.0, 0.0, 0.0
    for prefix, text in values:
        order, number = _DIFFERENCES.get(prefix, order), "".join(text.split())
        if number not in "TF*?":
            given = int(number.replace("#", "")[:20], 16) if "#" in number else float(number)
        velocity = (given - value, given, velocity + given)[order]
        yield (value := value + velocity)
