"""The review page's server, which answers that page alone."""

import mimetypes
import re
import secrets

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException

from horof_review import fonts
from horof_review.desk import Desk
from horof_review.editing.history import Foreign, Outdated
from horof_review.learning import Teacher
from horof_review.privacy import behind
from horof_review.routes import conflicts, documents, pages, recognizers, styles
from horof_review.routes.documents import MAX_UPLOAD_BYTES
from ocr_core import HorofError
from ocr_core.kit.files import cause

__all__ = ["MAX_UPLOAD_BYTES", "create_app"]

MAX_JSON_BYTES = 4 << 20
# Windows takes these from its registry, where a script may be plain text, which no browser runs.
MEDIA_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}


def create_app(desk: Desk) -> Flask:
    """It answers only below its APPLICATION_ROOT, which is a new secret."""
    for suffix, kind in MEDIA_TYPES.items():
        mimetypes.add_type(kind, suffix)
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=MAX_JSON_BYTES, DESK=desk, TEACHER=Teacher(desk))
    secret = secrets.token_hex(16)
    app.config.update(APPLICATION_ROOT=f"/{secret}", WARNINGS={})
    app.wsgi_app = behind(secret, app.wsgi_app)  # type: ignore[method-assign, assignment]
    for routes in conflicts, documents, fonts, pages, recognizers, styles:
        app.register_blueprint(routes.api)
    app.add_url_rule("/", "index", lambda: app.send_static_file("index.html"))
    app.add_url_rule("/api/quit", "quit", lambda: _quit(desk), methods=["POST"])
    app.before_request(_refuse_strangers)
    app.after_request(_with_safe_headers)
    app.register_error_handler(
        Foreign, lambda error: ({"error": str(error), "window": error.window}, 428)
    )
    app.register_error_handler(Outdated, lambda error: ({"error": str(error)}, 409))
    app.register_error_handler(HorofError, lambda error: ({"error": str(error)}, 400))
    app.register_error_handler(
        HTTPException, lambda error: ({"error": error.description}, error.code)
    )
    app.register_error_handler(OSError, lambda error: ({"error": cause(error)}, 507))
    return app


def _quit(desk: Desk) -> Response:
    response = jsonify({"stopped": True})
    response.call_on_close(desk.closed.set)
    return response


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
    response.headers["Referrer-Policy"] = "same-origin"
    return response
