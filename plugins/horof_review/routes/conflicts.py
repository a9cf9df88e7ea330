"""Corrections that clashed with others: listing them, and choosing."""

from typing import Any

from flask import Blueprint, abort

from horof_review.editing.conflicts import settled_for, text_at
from horof_review.routes.asking import desk, field, folder_of, window

api = Blueprint("conflicts", __name__, url_prefix="/api/documents/<key>/conflicts")


@api.get("")
def conflicts(key: str) -> list[dict[str, Any]]:
    """Each with the text that its line has `now`."""
    with (folder := folder_of(key)).lock:
        return [
            {"name": name, "page": page, "text": text, "now": text_at(folder.draft(page), polygon)}
            for name, (page, polygon, text) in folder.conflicts.items()
            if folder.has_draft(page)
        ]


@api.post("/<name>")
def take(key: str, name: str) -> dict[str, Any]:
    was = field("was", str)
    with (folder := folder_of(key)).lock:
        if name not in folder.conflicts:
            abort(404, "There is no such line.")
        page, polygon, text = folder.conflicts[name]
        change = {page: lambda draft: settled_for(draft, polygon, was, text)}
        desk().history(folder).change(change, window=window())
        return discard(key, name)


@api.delete("/<name>")
def discard(key: str, name: str) -> dict[str, Any]:
    with (folder := folder_of(key)).lock:
        folder.conflicts.pop(name, None)
        folder.save()
    return {"saved": True}
