"""The routes of the review page."""

import json
import mimetypes
import re
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from flask import (
    Blueprint,
    Flask,
    Response,
    abort,
    current_app,
    request,
    send_file,
    send_from_directory,
)
from werkzeug.exceptions import HTTPException

from horof_review import export, pictures
from horof_review.corrections import corrected, differences
from horof_review.desk import Desk, Wanted
from horof_review.folder import Folder
from horof_writers.languages import FONTS
from horof_writers.originals import at_size_of
from ocr_core import HorofError, Input, Line, Page, Source, UsageError

MAX_UPLOAD_BYTES = 4 << 30
MAX_JSON_BYTES = 4 << 20
MAX_LINE_CHARACTERS = 5000
DOUBTFUL = 0.95  # confidence
# Windows takes these from its registry, where a script may be plain text, which no browser runs.
MEDIA_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
PAGE = "/documents/<key>/pages/<int:number>"

api = Blueprint("api", __name__, url_prefix="/api")


def create_app(desk: Desk) -> Flask:
    for suffix, kind in MEDIA_TYPES.items():
        mimetypes.add_type(kind, suffix)
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=MAX_JSON_BYTES, DESK=desk)
    app.register_blueprint(api)
    app.add_url_rule("/", "index", lambda: app.send_static_file("index.html"))
    app.add_url_rule("/static/fonts/<name>", "font", lambda name: send_from_directory(FONTS, name))
    app.before_request(_refuse_strangers)
    app.after_request(_with_safe_headers)
    app.register_error_handler(HorofError, lambda error: ({"error": str(error)}, 400))
    app.register_error_handler(
        HTTPException, lambda error: ({"error": error.description}, error.code)
    )
    app.register_error_handler(OSError, lambda error: ({"error": str(error)}, 507))
    return app


def _refuse_strangers() -> None:
    """Another site can aim a browser at loopback, by a form or by rebinding its own name."""
    host = request.headers.get("Host", "")
    own_host = re.fullmatch(r"(127\.0\.0\.1|localhost)(:\d+)?", host)
    own_origin = request.headers.get("Origin", f"http://{host}") == f"http://{host}"
    own_site = request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    if not (own_host and own_origin and (own_site or request.path == "/")):
        abort(403, "Only the review page itself may ask.")


def _with_safe_headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = "default-src 'self'; frame-ancestors 'none'"
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response


def _desk() -> Desk:
    return current_app.config["DESK"]


def _folder(key: str, number: int = 1) -> Folder:
    folder = _desk().folders.get(key)
    if folder is None or not 1 <= number <= folder.length:
        abort(404, "There is no such page.")
    return folder


def _page(folder: Folder, recognizer: str, number: int) -> Page | None:
    """None until it has been read."""
    if not (wanted := Wanted(folder, recognizer, number)).done:
        _desk().want(wanted)
        return None
    return folder.page(recognizer, number)


def _summary(folder: Folder) -> dict[str, Any]:
    return {
        "key": folder.path.name,
        "name": folder.name,
        "pages": folder.length,
        "read": len(folder.read_pages(folder.recognizer)),
        "recognizer": folder.recognizer,
        "problem": _desk().problems.get(folder),
    }


def _field(name: str, kind: Any) -> Any:
    body = request.get_json()
    if not isinstance(body, dict) or not isinstance(body.get(name, ...), kind):
        raise UsageError(f"the request lacks a proper {name}")
    return body[name]


@api.get("/plugins")
def plugins() -> dict[str, Any]:
    _desk().look_for_plugins()
    registry, recognizers = _desk().registry, []
    for name in registry.names("recognizers"):
        try:
            found = registry.get("recognizers", name)
        except HorofError:
            continue
        glyphs = found.choices("segment")[0].name == "whole"
        recognizers.append({"name": name, "summary": found.summary, "glyphs": glyphs})
    return {"recognizers": recognizers, "formats": registry.names("writers")}


@api.get("/documents")
def documents() -> list[dict[str, Any]]:
    return [_summary(folder) for folder in _desk().folders.values()]


@api.post("/documents")
def upload() -> dict[str, Any]:
    request.max_content_length = MAX_UPLOAD_BYTES
    return _summary(_desk().add(request.args.get("name", "page")[:255], request.stream))


@api.patch("/documents/<key>")
def choose_recognizer(key: str) -> dict[str, Any]:
    _desk().choose(folder := _folder(key), _field("recognizer", str))
    return _summary(folder)


@api.get(PAGE)
def page(key: str, number: int) -> dict[str, Any]:
    folder = _folder(key, number)
    found = _page(folder, recognizer := folder.recognizer, number)
    if found is None:
        return {"waiting": True}
    corrections = folder.corrections(recognizer, number)
    firsts = {id(block.lines[0]) for block in found.blocks}
    lines = [
        {
            "polygon": line.polygon,
            "opens": id(line) in firsts,
            "correction": corrections.get(index),
            "words": [
                {
                    "text": word.text,
                    "polygon": word.polygon,
                    "doubtful": word.confidence < DOUBTFUL,
                    "alternatives": [other.text for other in word.alternatives[:4]],
                }
                for word in line.words
            ],
        }
        for index, line in enumerate(found.lines)
    ]
    notes = [found.error] if found.error else found.warnings
    size = {"width": found.width, "height": found.height, "turns": pictures.quarter_turns(found)}
    return {"recognizer": recognizer, "lines": lines, "notes": notes, **size}


def _line(folder: Folder, number: int, index: int) -> tuple[str, Line]:
    """The recognizer that the request means, and its line."""
    recognizer = request.args.get("recognizer", folder.recognizer)
    known = recognizer in (folder.recognizer, *_desk().registry.names("recognizers"))
    read = known and number in folder.read_pages(recognizer)
    lines = list(folder.page(recognizer, number).lines) if read else []
    if index >= len(lines):
        abort(404, "There is no such line.")
    return recognizer, lines[index]


@api.put(f"{PAGE}/lines/<int:index>")
def correct(key: str, number: int, index: int) -> dict[str, Any]:
    recognizer, _ = _line(folder := _folder(key, number), number, index)
    text = _field("text", str | None)
    if text and (len(text) > MAX_LINE_CHARACTERS or re.search("[\ud800-\udfff]", text)):
        raise UsageError(f"a line is at most {MAX_LINE_CHARACTERS} whole characters")
    folder.correct(recognizer, number, index, text and " ".join(text.split()))
    return {"saved": True}


@api.get(f"{PAGE}/picture")
def page_picture(key: str, number: int) -> Response:
    return Response(
        pictures.page_jpeg(_desk().pixels(_folder(key, number), number)), mimetype="image/jpeg"
    )


@api.get(f"{PAGE}/lines/<int:index>/picture")
def line_picture(key: str, number: int, index: int) -> Response:
    recognizer, line = _line(folder := _folder(key, number), number, index)
    pixels = at_size_of(folder.page(recognizer, number), _desk().pixels(folder, number))
    return Response(pictures.line_png(pixels, line), mimetype="image/png")


@api.get(f"{PAGE}/compare")
def compare(key: str, number: int) -> dict[str, Any]:
    folder = _folder(key, number)
    names = folder.recognizer, request.args.get("with", "")
    _desk().pipeline(names[1])
    first, second = (_page(folder, name, number) for name in names)
    if first is None or second is None:
        return {"waiting": True}
    first = corrected(first, folder.corrections(names[0], number))
    return {"names": names, "sides": differences(first, second), "error": second.error}


@api.get("/documents/<key>/export/<format_name>")
def download(key: str, format_name: str) -> Response:
    stream, suffix = export.exported(_desk(), folder := _folder(key), format_name)
    stem = re.sub(r"[\x00-\x1f\\\ud800-\udfff]", "_", PurePath(folder.name).stem)
    response = send_file(stream, "application/octet-stream", True, download_name=stem + suffix)
    response.headers["X-File-Name"] = quote(stem + suffix)
    return response


@api.post("/documents/<key>/training")
def training(key: str) -> dict[str, Any]:
    path, lines = export.write_training_lines(_desk(), _folder(key))
    return {"folder": str(path), "lines": lines}


@api.post("/ink")
def ink() -> dict[str, Any]:
    desk = _desk()
    pipeline = desk.pipeline(_field("recognizer", str))
    content = json.dumps({"strokes": _field("strokes", list)}).encode()
    read = pipeline.read(Input(Source("the drawing", content=content), desk.registry).page(1))
    words = list(read.words)
    others = words[0].alternatives if len(words) == 1 else ()
    return {"answers": [(read.text, read.confidence), *others] if words else []}
