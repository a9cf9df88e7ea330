"""Stored models and recognizer files may name stages and options that are gone."""

from collections.abc import Mapping
from typing import Any

from ocr_core.choices import Choice

_SUCCESSORS = {("segment", "ridges"): "layout"}


def migrated(stages: Mapping[str, Any]) -> dict[str, Any]:
    """With the successor of each such stage, which takes none of its options."""
    return dict(stages) | {
        stage: {"name": successor}
        for (stage, name), successor in _SUCCESSORS.items()
        if stage in stages and Choice.parse(stages[stage]).name == name
    }
