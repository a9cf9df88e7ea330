"""The files that a recognizer needs: its models, and those that its stages' options name."""

import os
import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ocr_core.choices import Choice
from ocr_core.recognizer import STAGE_KINDS, Recognizer


def files_of(recognizer: Recognizer) -> dict[str, Path]:
    """Those that are there, by the way that the recognizer spells them."""
    named = [("model", recognizer.model), ("model", recognizer.language)]
    for stage in STAGE_KINDS:
        named += [pair for choice in recognizer.choices(stage) for pair in choice.options.items()]
    return {
        str(value): Path(value).expanduser()
        for key, value in named
        if isinstance(value, str | Path) and _is_data(key, value)
    }


def _is_data(key: str, value: str | Path) -> bool:
    """A bare word is a setting, whatever file has its name. A program only runs where it is."""
    if not os.path.isfile(os.path.expanduser(value)):  # noqa: PTH111, PTH113 (any text may come)
        return False
    if key == "model" or isinstance(value, Path) or Path(value).suffix.lower() not in ("", ".exe"):
        return True
    return Path(value).name != value and not shutil.which(value)


def relocated(recognizer: Recognizer, places: Mapping[str, str]) -> Recognizer:
    """With another place for each file, given by its spelling. Every path becomes a text."""
    changes: dict[str, Any] = {
        key: places.get(str(getattr(recognizer, key))) for key in ("model", "language")
    }
    for stage in STAGE_KINDS:
        if chosen := [with_places(choice, places) for choice in recognizer.choices(stage)]:
            changes[stage] = chosen if stage == "preprocess" else chosen[0]
    return replace(recognizer, **changes)


def with_places(choice: Choice, places: Mapping[str, str]) -> Choice:
    paths = {k: str(v) for k, v in choice.options.items() if isinstance(v, str | Path)}
    return choice.with_options(**{key: places.get(path, path) for key, path in paths.items()})
