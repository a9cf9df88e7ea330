"""Whole documents: adding, ordering, searching, undoing, learning and exporting."""

import re
import secrets
import time
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from flask import Blueprint, Response, abort, current_app, request, send_file

from horof_review import export
from horof_review.editing import finding
from horof_review.folder import Folder
from horof_review.messages import collected_warnings
from horof_review.routes.asking import desk, field, folder_of, numbers, teacher, text_field, window
from horof_review.training_lines import export_lines
from ocr_core import UsageError

MAX_UPLOAD_BYTES = 4 << 30
MAX_NAME_CHARACTERS = 255
MAX_MATCHES = 500
MAX_MINUTES = 600

api = Blueprint("documents", __name__, url_prefix="/api/documents")


def summary(folder: Folder) -> dict[str, Any]:
    readings, history, lesson = (
        folder.readings(),
        desk().history(folder),
        teacher().lessons.get(folder),
    )
    return {
        "key": folder.key,
        "name": folder.name,
        "pages": len(folder.order),
        "read": len(folder.order) - folder.unread,
        "outdated": len(readings.outdated.intersection(folder.order)),
        "recognizer": folder.recognizer,
        "problem": desk().problems.get(folder),
        "files": [[part.name, part.pages] for part in folder.parts],
        "order": folder.order,
        "statuses": list(map(readings.status, folder.order)),
        "place": folder.place,
        "visited": folder.visited,
        "conflicts": len(folder.conflicts),
        "undo": bool(history.done),
        "redo": bool(history.undone),
        "lesson": lesson and vars(lesson),
    }


@api.get("")
def documents() -> list[dict[str, Any]]:
    return [summary(folder) for folder in desk().folders.values()]


def _uploaded_name() -> str:
    request.max_content_length = MAX_UPLOAD_BYTES
    return request.args.get("name", "page")[:MAX_NAME_CHARACTERS]


@api.post("")
def upload() -> dict[str, Any]:
    return summary(desk().add(_uploaded_name(), request.stream, new="new" in request.args))


@api.post("/<key>/files")
def extend(key: str) -> dict[str, Any]:
    with collected_warnings() as warnings:
        desk().extend(folder := folder_of(key), _uploaded_name(), request.stream)
    return summary(folder) | {"warnings": warnings}


@api.patch("/<key>")
def change(key: str) -> dict[str, Any]:
    folder, body = folder_of(key), request.get_json()
    given = {"name", "order", "place"}.intersection(body if isinstance(body, dict) else ())
    if not given or "recognizer" in body:
        desk().choose(folder, field("recognizer", str))
    if "order" in given:
        if sorted(order := numbers("order")) != sorted(folder.order):
            raise UsageError("an order must have each page once")
        desk().history(folder).reorder(order, window())
    if "name" in given:
        if not (name := " ".join(text_field("name").split())):
            raise UsageError("a document needs a name")
        folder.name = name[:MAX_NAME_CHARACTERS]
    if "place" in given:
        page, line = numbers("place", 2)
        folder_of(key, page)
        if page in folder.order:
            folder.place, folder.visited = (page, line), time.time()
    folder.save()
    return summary(folder)


@api.delete("/<key>")
def remove(key: str) -> dict[str, Any]:
    desk().remove(folder_of(key))
    return {"removed": True}


@api.post("/<key>/<any(undo, redo):direction>")
def step(key: str, direction: str) -> dict[str, Any]:
    """The steps of another window are undone only if it is named as `also`."""
    folder = folder_of(key)
    history, windows = desk().history(folder), [window(), *request.args.getlist("also")]
    made = history.undo(windows) if direction == "undo" else history.redo()
    desk().reader.wake(folder)
    there = set(folder.order)
    back = there.intersection(set(made.orders[0]) - set(made.orders[1])) if made.orders else ()
    return {"pages": [n for n in (*made.after, *back) if n in there], "line": made.line}


@api.delete("/<key>/pages/<int:number>")
def remove_page(key: str, number: int) -> dict[str, Any]:
    with (folder := folder_of(key, number)).lock:
        desk().history(folder).reorder([n for n in folder.order if n != number], window())
    return summary(folder)


@api.get("/<key>/doubts")
def doubts(key: str) -> dict[str, Any]:
    """The next page with a marked word `after` this one."""
    folder, after = folder_of(key), request.args.get("after", 0, type=int)
    return {"page": finding.next_in_doubt(folder, after), "unread": folder.unread}


@api.get("/<key>/matches")
def matches(key: str) -> dict[str, Any]:
    folder = folder_of(key)
    found = list(finding.find(folder, request.args.get("text", ""), whole="whole" in request.args))
    if "unchecked" in request.args:
        found = list(finding.unchecked(folder, found))
    return {"total": len(found), "matches": [each._asdict() for each in found[:MAX_MATCHES]]}


@api.post("/<key>/replace")
def replace(key: str) -> dict[str, Any]:
    """The matches are some of those that were found."""
    folder, kinds = folder_of(key), finding.Found.__annotations__
    given = field("matches", list)
    if not all(isinstance(m, dict) and {k: type(v) for k, v in m.items()} == kinds for m in given):
        raise UsageError("the request lacks proper matches")
    places = [finding.Found(**each) for each in given]
    if not folder.readings().numbers >= {place.page for place in places}:
        abort(404, "There is no such page.")
    made: list[finding.Found] = []
    changes = finding.replacements(places, text_field("text"), made)
    desk().history(folder).change(changes, line=places[0].line if places else -1, window=window())
    return {"replaced": len(made)}


@api.post("/<key>/lesson")
def learn(key: str) -> dict[str, Any]:
    minutes = field("minutes", int | float | None, None)
    if minutes is not None and not 0 < minutes <= MAX_MINUTES:
        raise UsageError(f"give more than 0 minutes, and at most {MAX_MINUTES}")
    teacher().start(folder := folder_of(key), minutes)
    return summary(folder)


@api.delete("/<key>/lesson")
def stop_learning(key: str) -> dict[str, Any]:
    folder = folder_of(key)
    teacher().stop()
    return summary(folder)


@api.get("/<key>/export/<format_name>")
def download(key: str, format_name: str) -> Response:
    """A header has no room for its warnings, so it says where they can be fetched."""
    with collected_warnings() as warnings:
        stream, suffix = export.exported(desk(), folder := folder_of(key), format_name)
    stem = PurePath(folder.name).stem if folder.name == folder.parts[0].name else folder.name
    name = re.sub(r"[\x00-\x1f\\/\ud800-\udfff]", "_", stem) + suffix
    response = send_file(stream, "application/octet-stream", True, download_name=name)
    response.headers["X-File-Name"] = quote(name)
    if warnings:
        response.headers["X-Warnings"] = ticket = secrets.token_hex(8)
        current_app.config["WARNINGS"][ticket] = warnings
    return response


@api.get("/warnings/<ticket>")
def export_warnings(ticket: str) -> list[str]:
    return current_app.config["WARNINGS"].pop(ticket, [])


@api.post("/<key>/training")
def training(key: str) -> dict[str, Any]:
    with collected_warnings() as warnings:
        path, lines = export_lines(desk(), folder_of(key))
    return {"folder": str(path), "lines": lines, "warnings": warnings}
