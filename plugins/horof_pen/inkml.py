"""W3C InkML. All the traces of a file are one sample."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from horof_pen.ink_files import check_points, content_of, head_text, pages_of
from ocr_core import Ink, InputError, Source

_VALUE = re.compile(r"""([!'"]?)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[TF*?])""")
_DIFFERENCES = {"!": 0, "'": 1, '"': 2}


class InkmlReader:
    def accepts(self, head: bytes) -> bool:
        text = head_text(head)
        return text.startswith("<") and bool(re.search(r"<(\w+:)?ink[\s>/]", text))

    def open(self, source: Source) -> Sequence[Ink]:
        try:
            root = fromstring(content_of(source).lstrip())
        except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
            raise InputError(f"not well-formed InkML, or it defines entities ({error})") from error
        formats = root.findall(".//{*}traceFormat")
        names = (
            [channel.get("name") for channel in formats[0].findall("{*}channel")] if formats else []
        )
        columns = (names.index("X"), names.index("Y")) if {"X", "Y"} <= set(names) else (0, 1)
        traces = [t for t in root.findall(".//{*}trace") if t.get("type") != "penUp"]
        check_points(sum((trace.text or "").count(",") + 1 for trace in traces))
        truth = root.findtext("{*}annotation[@type='truth']", "").strip()
        return pages_of([([_points(trace, columns) for trace in traces], truth)])


def _points(trace: Element, columns: tuple[int, int]) -> list[tuple[float, float]]:
    rows = [_VALUE.findall(point) for point in (trace.text or "").split(",") if point.strip()]
    if any(len(row) <= max(columns) for row in rows):
        raise InputError("a point of the ink is not a pair of numbers")
    xs, ys = (_channel([row[column] for row in rows]) for column in columns)
    return list(zip(xs, ys, strict=True))


def _channel(values: list[tuple[str, str]]) -> list[float]:
    """A prefix says that this and later values are explicit, or first or second differences."""
    found, order, value, velocity, given = [], 0, 0.0, 0.0, 0.0
    for prefix, text in values:
        order = _DIFFERENCES.get(prefix, order)
        given = given if text in "TF*?" else float(text)
        velocity = (given - value, given, velocity + given)[order]
        found.append(value := value + velocity)
    return found
