"""Keeps the work from the computer's other accounts: a secret address, and private folders."""

import logging
import re
import secrets
from collections.abc import Iterable
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from ocr_core.kit.files import cause

log = logging.getLogger(__name__)

PRIVATE = 0o700
TRAINING = "training"
_OWN_NAME = re.compile(r"[0-9a-f]{16}(_\d+)?(-\d{4,}-.+)?")  # a document, or a line of one
_REFUSAL = b'Open the whole address that "horof review" printed. It is new at each start.\n'


def behind(secret: str, app: WSGIApplication) -> WSGIApplication:
    """The app at /SECRET/. A cookie would not do: browsers send it to every port of a host."""

    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ["SCRIPT_NAME"] + environ["PATH_INFO"]
        given, slash, rest = path[1:].partition("/")
        if secrets.compare_digest(given.encode(), secret.encode()):
            return app(
                environ | {"SCRIPT_NAME": f"/{secret}", "PATH_INFO": slash + rest}, start_response
            )
        start_response("403 Forbidden", [("Content-Type", "text/plain")])
        return [_REFUSAL]

    return guarded


def make_private(path: Path) -> None:
    """A review folder. If it holds the user's own files too, only Horof's folders in it."""
    path.mkdir(PRIVATE, parents=True, exist_ok=True)
    entries = _visible(path)
    own = [entry for entry in entries if _is_own(entry)]
    for folder in [path, *own] if own and own == entries else own:
        try:
            folder.chmod(PRIVATE)
        except OSError as error:
            log.warning("%s: can't be made private: %s", folder, cause(error))


def _visible(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.]*"))


def _is_own(entry: Path) -> bool:
    if entry.name == TRAINING:
        return any(_OWN_NAME.fullmatch(line.name) for line in _visible(entry))
    return bool(_OWN_NAME.fullmatch(entry.name)) and (entry / "original").exists()
