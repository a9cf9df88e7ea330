"""A document's styles."""

from typing import Any

from flask import Blueprint

from horof_review.editing.history import Outdated
from horof_review.editing.styles import Place, role_changes, styles_of
from horof_review.routes.asking import desk, field, folder_of, numbers, window
from ocr_core import Role, UsageError

SAMPLES = 3
ROLES = {f"heading-{level}": (Role.HEADING, level) for level in (1, 2, 3, 4)} | {
    role.value: (role, 0) for role in (Role.PARAGRAPH, Role.CAPTION)
}

api = Blueprint("styles", __name__, url_prefix="/api/documents/<key>/styles")


@api.get("")
def styles(key: str) -> list[dict[str, Any]]:
    folder = folder_of(key)
    return [
        {
            **style._asdict(),
            "count": len(places),
            "samples": [[*p, folder.draft(p.page).texts[p.line]] for p in places[:SAMPLES]],
        }
        for style, places in styles_of(folder).items()
    ]


@api.post("")
def give_role(key: str) -> dict[str, Any]:
    """To all lines in the style of the one `at` a page and a line."""
    at, role = Place(*numbers("at", 2)), ROLES.get(field("role", str))
    if not role:
        raise UsageError("the request lacks a proper role")
    with (folder := folder_of(key)).lock:
        if not (places := next((own for own in styles_of(folder).values() if at in own), None)):
            raise Outdated("the page was changed in another window")
        desk().history(folder).change(role_changes(places, *role), line=at.line, window=window())
    return {"lines": len(places)}
