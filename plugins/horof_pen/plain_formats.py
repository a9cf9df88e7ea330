"""Ink as JSON, and in the text format of UCI's Online Handwritten Assamese Characters."""

import json
import re
from collections.abc import Sequence
from typing import Any

from horof_pen.ink_files import head_text, pages_of, text_of
from ocr_core import Ink, InputError, Source


class JsonReader:
    """{"strokes": [[[x, y], ...], ...], "text": "..."}, or the list of strokes alone."""

    def accepts(self, head: bytes) -> bool:
        return bool(re.match(r'\[\s*(\[|\]\s*$)|\{.*"strokes"\s*:', head_text(head), re.S))

    def open(self, source: Source) -> Sequence[Ink]:
        try:
            content = json.loads(text_of(source))
            table = content if isinstance(content, dict) else {"strokes": content}
            strokes = [[_point(point) for point in stroke] for stroke in table["strokes"]]
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise InputError(
                f"not JSON with a list of strokes, each a list of points ({error})"
            ) from error
        return pages_of([(strokes, str(table.get("text", "")))])


def _point(point: Any) -> Any:
    return (point["x"], point["y"]) if isinstance(point, dict) else point[:]


class UciReader:
    def accepts(self, head: bytes) -> bool:
        return head_text(head).upper().startswith("CHARACTER_NAME")

    def open(self, source: Source) -> Sequence[Ink]:
        text = text_of(source).upper()
        if "END_CHARACTER" not in text:
            raise InputError("the ink file is cut short: it has no END_CHARACTER")
        strokes = [
            [
                line.split()[:2]
                for line in re.split("PEN_UP|END_", part)[0].splitlines()
                if line.strip()
            ]
            for part in text.split("PEN_DOWN")[1:]
        ]
        return pages_of([(strokes, "")])
