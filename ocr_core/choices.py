"""A stage's name with its options, as flags, recognizer files and models spell it."""

import inspect
import math
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ocr_core.errors import UsageError


@dataclass(frozen=True)
class Choice:
    name: str
    options: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, given: "Choice | str | Mapping[str, Any]") -> "Choice":
        """From "name", "name:key=value,key=value", or a table with a name beside the options."""
        if isinstance(given, Choice):
            return given
        if isinstance(given, Mapping) and isinstance(given.get("name"), str):
            return cls(given["name"], {k: v for k, v in given.items() if k != "name"})
        if not isinstance(given, str):
            raise UsageError(f"a stage is a name, or a table with a name; got {given!r}")
        name, _, listed = given.partition(":")
        return cls(name.strip(), parsed_options(name, [listed]))

    def __str__(self) -> str:
        options = ",".join(f"{key}={_spelled(value)}" for key, value in self.options.items())
        return f"{self.name}:{options}" if options else self.name

    def table(self) -> dict[str, Any]:
        return {"name": self.name, **self.options}

    def with_options(self, **options: Any) -> "Choice":
        return Choice(self.name, {**self.options, **options})

    def completed(self, factory: Callable[..., object]) -> "Choice":
        """With every default written out, so that it means the same if a default changes."""
        defaults = {k: v for k, v in _defaults(factory).items() if v is not inspect.Parameter.empty}
        return Choice(self.name, defaults | self.arguments_for(factory))

    def arguments_for(self, factory: Callable[..., object]) -> dict[str, Any]:
        """The options, checked against the names and types of the factory's defaults."""
        defaults = _defaults(factory)
        for key, default in defaults.items():
            if default is inspect.Parameter.empty and key not in self.options:
                raise UsageError(f"'{self.name}' needs the option {key}")
        for key, value in self.options.items():
            if key not in defaults:
                known = ", ".join(defaults) or "none"
                raise UsageError(f"'{self.name}' has no option '{key}'; its options: {known}")
            if not _fits(value, defaults[key]):
                raise UsageError(
                    f"the option {key} of '{self.name}' takes a value like "
                    f"{_spelled(defaults[key])}, not {_spelled(value)}"
                )
        return dict(self.options)


def parsed_options(name: str, lists: Iterable[str]) -> dict[str, Any]:
    """From texts like "key=value,key=value"."""
    options: dict[str, Any] = {}
    for listed in lists:
        for option in filter(None, re.split(r",(?=\s*[\w-]+\s*=)", listed)):
            key, equals, text = option.partition("=")
            if not equals:
                raise UsageError(f"write the options of '{name}' as key=value,key=value")
            key, value = key.strip().replace("-", "_"), _value(text.strip())
            if key in options and options[key] != value:
                raise UsageError(
                    f"the option {key} of '{name}' takes one value, and was given "
                    f"{_spelled(options[key])} and {_spelled(value)}"
                )
            options[key] = value
    return options


def _defaults(factory: Callable[..., object]) -> dict[str, Any]:
    parameters = inspect.signature(factory).parameters.values()
    variable = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    return {p.name: p.default for p in parameters if p.kind not in variable}


def _fits(value: object, default: object) -> bool:
    if isinstance(default, float):
        return isinstance(value, int | float) and type(value) is not bool and math.isfinite(value)
    return type(value) is type(default) or not isinstance(default, int | str)


def _value(text: str) -> object:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def _spelled(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
