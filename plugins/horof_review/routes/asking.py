"""What a request asks for, checked."""

import re
from typing import Any

from flask import abort, current_app, request

from horof_review.desk import Desk
from horof_review.folder import Folder
from horof_review.learning import Teacher
from ocr_core import Polygon, UsageError

MAX_LINE_CHARACTERS = 5000
MAX_PIXEL = 1 << 24


def desk() -> Desk:
    return current_app.config["DESK"]


def teacher() -> Teacher:
    return current_app.config["TEACHER"]


def window() -> str:
    """Each tab names itself."""
    return request.headers.get("X-Window", "")


def folder_of(key: str, number: int = 1) -> Folder:
    folder = desk().folders.get(key)
    if folder is None or not 1 <= number <= folder.length:
        abort(404, "There is no such page.")
    return folder


def field(name: str, kind: Any, default: Any = ...) -> Any:
    body = request.get_json()
    if not isinstance(body, dict) or not isinstance(body.get(name, default), kind):
        raise UsageError(f"the request lacks a proper {name}")
    return body.get(name, default)


def numbers(name: str, count: int | None = None, default: Any = ...) -> list[int]:
    given = field(name, list, default)
    if count not in (None, len(given)) or not all(isinstance(each, int) for each in given):
        raise UsageError(f"the request lacks a proper {name}")
    return given


def texts(name: str) -> list[str] | None:
    given = field(name, list | None, None)
    if not all(isinstance(each, str) for each in given or ()):
        raise UsageError(f"the request lacks a proper {name}")
    return given


def polygon(name: str) -> Polygon:
    """From x, y, x, y and so on. It is empty if none is given."""
    given = numbers(name, default=[])
    if len(given) % 2 or any(abs(each) > MAX_PIXEL for each in given):
        raise UsageError(f"the request lacks a proper {name}")
    return tuple(zip(given[::2], given[1::2], strict=True))


def text_field(name: str, kind: Any = str) -> Any:
    text = field(name, kind)
    if text and (len(text) > MAX_LINE_CHARACTERS or re.search("[\ud800-\udfff]", text)):
        raise UsageError(f"a line is at most {MAX_LINE_CHARACTERS} whole characters")
    return text
