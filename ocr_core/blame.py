"""Finds the plugin that is at fault, when something goes wrong that no user caused."""

import traceback
from typing import Any

from ocr_core.errors import PluginError
from ocr_core.registry import Registry


def plugin_fault(error: Exception, registry: Registry) -> PluginError | None:
    """It blames the first plugin that was called on the way to the error."""
    plugins = {plugin.partition(".")[0] for plugin in registry.plugins}
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if (package := frame.f_globals.get("__name__", "").partition(".")[0]) in plugins:
            return PluginError(f"the plugin {package} is at fault: {described(error)}")
    return None


def described(error: Exception) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())}"


def broken_promise(stage: Any, given: object, due: str) -> PluginError:
    """A wrong result would fail only later, in another plugin."""
    package = getattr(stage, "__module__", "").partition(".")[0]
    return PluginError(
        f"the plugin {package} is at fault: it gave {type(given).__name__}, where {due} is due"
    )
