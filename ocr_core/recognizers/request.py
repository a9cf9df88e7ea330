"""A recognizer as a user asks for it: by name or by file, with changes, and for a model."""

from __future__ import annotations

import filecmp
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ocr_core.choices import Choice
from ocr_core.errors import InputError, UsageError
from ocr_core.io.files import read_text
from ocr_core.models.migrations import migrated
from ocr_core.recognizer import MODEL_STAGES, STAGE_KINDS, Recognizer
from ocr_core.registry import Registry

if TYPE_CHECKING:
    from ocr_core.models.model import Model


@dataclass(frozen=True)
class Request:
    """A recognizer and what the user changed in it. Changes outrank what a model file says."""

    base: Recognizer
    changes: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, recognizer: Recognizer | str | Path, registry: Registry, **changes: Any) -> Request:
        """From an object, a registered name or a TOML file. Changes that are None are ignored."""
        changes = _parsed({key: value for key, value in changes.items() if value is not None})
        if isinstance(recognizer, Recognizer):
            return cls(recognizer, changes)
        if isinstance(recognizer, Path) or recognizer.lower().endswith(".toml"):
            described = _from_file(Path(recognizer), registry)
            settings = {**described.changes.get("settings", {}), **changes.get("settings", {})}
            return cls(described.base, {**described.changes, **changes, "settings": settings})
        return cls(registry.get("recognizers", recognizer), changes)

    @property
    def recognizer(self) -> Recognizer:
        changes = dict(self.changes)
        changes["settings"] = {**self.base.settings, **changes.get("settings", {})}
        swapped = Choice.parse(changes.get("segment", self.base.segment)).name
        if self.base.other_preprocess and swapped != Choice.parse(self.base.segment).name:
            changes.setdefault("preprocess", self.base.other_preprocess)
        if changes.get("line_reader"):
            unused = dict.fromkeys(MODEL_STAGES, "") | {"model": None, "recipe": None}
            changes = unused | changes
        return replace(self.base, **changes)

    def for_model(self, model: Model) -> Recognizer:
        """Stages that the user left alone are those that the model was trained with.

        The recognizer's own model, or a copy of it, has the recognizer's stages.
        """
        trained = (
            {} if _same_file(self.recognizer.model, self.base.model) else _parsed(model.stages)
        )
        base = replace(self.base, **trained)
        if base.choices("preprocess") != self.base.choices("preprocess"):
            base = replace(base, other_preprocess=None)
        return Request(base, self.changes).recognizer


def with_features_of(model: Model, recognizer: Recognizer, registry: Registry) -> Recognizer:
    """The options that its features list as `from_model` are the model's, unless chosen."""
    own = Choice.parse(recognizer.features)
    trained = Choice.parse(model.stages.get("features", own))
    if recognizer.line_reader or trained.name != own.name:
        return recognizer
    listed = registry.described("features", own.name).from_model
    taken = {key: value for key, value in trained.options.items() if key in listed}
    return replace(recognizer, features=Choice(own.name, {**taken, **own.options}))


def _same_file(one: Path | None, other: Path | None) -> bool:
    with suppress(OSError):
        return one == other or bool(one and other and filecmp.cmp(one, other, shallow=False))
    return False


_PLAIN_TYPES: dict[str, Any] = {
    "name": str,
    "script": str,
    "summary": str,
    "model": str | Path,
    "settings": Mapping,
    "min_confidence": int | float,
}
_SLASHES = "write a path with / between its folders"
_TYPING_FAULTS = {
    "\\": _SLASHES,
    "“": 'write quotes as "',
    "\xa0": "replace its no-break spaces with plain ones",
    "```": "remove the lines of ```",
}
_KEYS = ("base", *STAGE_KINDS, *_PLAIN_TYPES)


def _parsed(changes: Mapping[str, Any]) -> dict[str, Any]:
    parsed: dict[str, Any] = {}
    for key, value in changes.items():
        if key == "preprocess":
            listed = value if isinstance(value, list | tuple) else [value]
            if "none" in listed and any(each != "none" for each in listed):
                raise UsageError("preprocess is either none or a list of stages, not both")
            parsed[key] = [Choice.parse(each) for each in listed if each != "none"]
        elif key in STAGE_KINDS:
            parsed[key] = Choice.parse(value)
        elif key not in _PLAIN_TYPES:
            raise UsageError(f"unknown key '{key}'; the keys are {', '.join(_KEYS)}")
        elif not isinstance(value, _PLAIN_TYPES[key]):
            is_quoted = key == "min_confidence" and isinstance(value, str)
            raise UsageError(f"{key} can't be {value!r}{'; write a bare number' * is_quoted}")
        elif key == "min_confidence" and not 0 <= value < 1:
            raise UsageError(
                f"min_confidence is a share from 0 to under 1, such as 0.2 for 20%; not {value}"
            )
        else:
            parsed[key] = Path(value) if key == "model" else value
    return parsed


def _from_file(path: Path, registry: Registry) -> Request:
    try:
        table = tomllib.loads(text := read_text(path))
    except InputError as error:
        raise UsageError(str(error)) from error
    except tomllib.TOMLDecodeError as error:
        hint = "".join(f"; {advice}" for sign, advice in _TYPING_FAULTS.items() if sign in text)
        raise UsageError(f"{path}: not valid TOML: {error}{hint}") from error
    try:
        table = {"name": path.stem} | _in_lower_case(table)
        base = registry.get("recognizers", str(table.pop("base"))) if "base" in table else None
        changes = _parsed(migrated(table))
        _refuse_misplaced(changes.get("settings", {}), base.settings if base else {})
        if "model" in changes:
            if min(str(changes["model"])) < " ":  # TOML takes \n and \t for escapes
                raise UsageError(f"model has a backslash before a letter; {_SLASHES}")
            changes["model"] = path.parent / changes["model"].expanduser()
        if base is not None:
            return Request(base, changes)
        needed = ("script", "segment", *(() if "line_reader" in changes else MODEL_STAGES))
        if missing := [key for key in needed if key not in changes]:
            raise UsageError(f"give a base recognizer, or else {', '.join(missing)}")
        return Request(Recognizer(**changes), changes)
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from error


def _in_lower_case(table: Mapping[str, Any]) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for key, value in table.items():
        if key.lower() in lowered:
            raise UsageError(f"{key.lower()} is given twice")
        lowered[key.lower()] = value
    return lowered


def _refuse_misplaced(settings: Mapping[str, Any], of_base: Mapping[str, Any]) -> None:
    """TOML puts a line that is added at the end of a file into the last table."""
    for key in settings:
        if key.lower().replace("-", "_") in _KEYS and key not in of_base:
            raise UsageError(
                f"{key} is under [settings], which only training reads; move it above that line"
            )
