"""Ink as JSON, and in the text format of UCI's Online Handwritten Assamese Characters."""

import json
import re
from collections.abc import Sequence
from typing import Any

from horof_pen.ink_files import check_marks, check_points, head_text, pages_of, text_of
from ocr_core import Ink, InputError, Source

POINT_VALUES = 4  # at most: x, y, time and pressure


class JsonReader:
    """{"strokes": [[[x, y], ...], ...], "text": "..."}, or the list of strokes alone.

    Strokes may be [[x, ...], [y, ...]] instead, perhaps with a third list of times.
    """

    def accepts(self, head: bytes) -> bool:
        return bool(
            re.match(r'\[\s*(\[|\]\s*$)|\{.*"(strokes|drawing)"\s*:', head_text(head), re.S)
        )

    def open(self, source: Source) -> Sequence[Ink]:
        text = text_of(source)
        check_points((text.count("[") + text.count("{")) // 3)  # a stroke has brackets too
        check_marks(text.count(","))
        try:
            content = json.loads(text, parse_int=_whole_number)
            table = content if isinstance(content, dict) else {"strokes": content}
            given = _by_point(table["strokes" if "strokes" in table else "drawing"])
            strokes = [[_point(point) for point in stroke] for stroke in given]
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise InputError(
                f"not JSON with a list of strokes, each a list of points ({error})"
            ) from error
        return pages_of([(strokes, str(table.get("text", "")))])


def _whole_number(digits: str) -> float:
    """The time that `int` takes grows with the square of the digits."""
    return int(digits) if len(digits) < 20 else float(digits)


def _by_point(strokes: Any) -> Any:
    if strokes and all(s and all(isinstance(v, int | float) for v in s) for s in strokes):
        strokes = [strokes]  # one stroke, without a list round it
    strokes = [[s["x"], s["y"]] if isinstance(s, dict) else s for s in strokes if s]
    # No point has so many values, and no letter only strokes of two or three points.
    has_long_rows = any(isinstance(s[0], list) and len(s[0]) > POINT_VALUES for s in strokes)
    if has_long_rows and all(len(stroke) in (2, 3, 4) for stroke in strokes):
        return [zip(*stroke[:2], strict=True) for stroke in strokes]
    return strokes


def _point(point: Any) -> Any:
    return (point["x"], point["y"]) if isinstance(point, dict) else point[:]


class UciReader:
    def accepts(self, head: bytes) -> bool:
        return head_text(head).upper().startswith("CHARACTER_NAME")

    def open(self, source: Source) -> Sequence[Ink]:
        text = text_of(source).upper()
        if "END_CHARACTER" not in text:
            raise InputError("the ink file is cut short: it has no END_CHARACTER")
        check_marks(text.count("\n") + text.count("PEN_DOWN"))
        strokes = [
            [
                line.split()[:2]
                for line in re.split("PEN_UP|END_", part)[0].splitlines()
                if line.strip()
            ]
            for part in text.split("PEN_DOWN")[1:]
        ]
        return pages_of([(strokes, "")])
