"""Stored models and recognizer files may name a stage that is gone."""

from collections.abc import Mapping
from typing import Any

from ocr_core.choices import Choice


def migrated(stages: Mapping[str, Any]) -> dict[str, Any]:
    """With `layout` for the segmenter `ridges`, of whose options it takes none."""
    if "segment" in stages and Choice.parse(stages["segment"]).name == "ridges":
        return {**stages, "segment": {"name": "layout"}}
    return dict(stages)
