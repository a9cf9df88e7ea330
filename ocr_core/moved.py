"""Keeps the import paths of a release working after their contents have moved."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType
from typing import Any


def found_in(*homes: str) -> Callable[[str], Any]:
    """A module's `__getattr__`. It imports a home only when a name is asked for."""

    def find(name: str) -> Any:
        for home in () if name.startswith("__") else homes:
            if hasattr(module := import_module(home), name):
                return getattr(module, name)
        raise AttributeError(name)

    return find


def keep_paths(package: str, homes: Mapping[str, str]) -> None:
    """For each former module of the package, its new homes with spaces between them."""
    for name, places in homes.items():
        former = sys.modules[f"{package}.{name}"] = ModuleType(f"{package}.{name}")
        former.__dict__["__getattr__"] = found_in(*places.split())
        setattr(sys.modules[package], name, former)
