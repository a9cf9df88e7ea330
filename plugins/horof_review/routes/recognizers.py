"""What is installed, and reading a drawing."""

import json
from contextlib import suppress
from typing import Any

from flask import Blueprint

from horof_review.editing.actions import ACTIONS
from horof_review.routes.asking import desk, field
from ocr_core import HorofError, Input, Role, Source

api = Blueprint("recognizers", __name__, url_prefix="/api")


@api.get("/plugins")
def plugins() -> dict[str, Any]:
    desk().look_for_plugins()
    registry, given, recognizers = desk().registry, desk().recognizers.given.recognizer, []
    for name in desk().recognizers.names():
        with suppress(HorofError):
            found = given if name == given.name else registry.get("recognizers", name)
            glyphs = found.choices("segment")[0].name == "whole"
            recognizers.append({"name": name, "summary": found.summary, "glyphs": glyphs})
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
