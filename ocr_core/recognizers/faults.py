"""Finds the plugin that is at fault, when something goes wrong that no user caused."""

import inspect
import traceback
from collections.abc import Iterable
from typing import Any, TypeVar

from ocr_core.errors import PluginError
from ocr_core.registry import Registry

Item = TypeVar("Item")


def plugin_fault(error: Exception, registry: Registry) -> PluginError | None:
    """It blames the plugin that the core called last on the way to the error."""
    plugins = {plugin.partition(".")[0] for plugin in registry.plugins}
    culprit, is_called = "", True
    for frame, _ in traceback.walk_tb(error.__traceback__):
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if is_called and package in plugins:
            culprit, is_called = package, False
        is_called |= package == "ocr_core"
    return PluginError(f"the plugin {culprit} is at fault: {described(error)}") if culprit else None


def described(error: Exception) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())}"


def broken_promise(stage: Any, given: object, due: str) -> PluginError:
    """A wrong result would fail only later, in another plugin."""
    package = (stage if inspect.isroutine(stage) else stage.__class__).__module__.partition(".")[0]
    return PluginError(
        f"the plugin {package} is at fault: it gave {type(given).__name__}, where {due} is due"
    )


def list_of(kind: type[Item], given: Iterable[Item], stage: object) -> list[Item]:
    items = list(given) if isinstance(given, Iterable) else [given]
    for item in items:
        if not isinstance(item, kind):
            raise broken_promise(stage, item, f"a list of {kind.__name__}")
    return items
