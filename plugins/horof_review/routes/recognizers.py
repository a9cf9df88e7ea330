"""What is installed, and reading a drawing."""

import json
from contextlib import suppress
from typing import Any

from flask import Blueprint

from horof_review.editing.actions import ACTIONS
from horof_review.routes.asking import desk, field
from ocr_core import AUTO, HorofError, Input, Role, Source

api = Blueprint("recognizers", __name__, url_prefix="/api")


@api.get("/plugins")
def plugins() -> dict[str, Any]:
    desk().look_for_plugins()
    registry, given, recognizers = desk().registry, desk().recognizers.given, []
    for name in desk().recognizers.names():
        with suppress(HorofError):
            is_given = name in (given.name, AUTO)
            found = given.recognizer if is_given else registry.get("recognizers", name)
            glyphs = name != AUTO and found.choices("segment")[0].name == "whole"
            summary = (
                "Each line by the recognizer that reads it best" if name == AUTO else found.summary
            )
            recognizers.append({"name": name, "summary": summary, "glyphs": glyphs})
    roles = [role for role in Role if role in ACTIONS]
    return {"recognizers": recognizers, "formats": registry.names("writers"), "roles": roles}


@api.post("/ink")
def ink() -> dict[str, Any]:
    pipeline = desk().pipeline(field("recognizer", str))
    content = json.dumps({"strokes": field("strokes", list)}).encode()
    read = pipeline.read(Input(Source("the drawing", content=content), desk().registry).page(1))
    words = list(read.words)
    others = words[0].alternatives if len(words) == 1 else ()
    return {"answers": [(read.text, read.confidence), *others] if words else []}
