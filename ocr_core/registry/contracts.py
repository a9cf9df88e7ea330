"""Holds a plugin's object to its protocol, and fills in the members that it may leave out."""

from functools import cache
from typing import Any


def lacking(thing: object, contract: type) -> list[str]:
    """The abstract members that it doesn't have."""
    return sorted(
        name for name in vars(contract)["__abstractmethods__"] if not hasattr(thing, name)
    )


def completed(thing: Any, contract: type) -> Any:
    """It, or a stand-in for it that has the contract's defaults too."""
    is_complete = all(hasattr(thing, name) for name in _defaults(contract))
    return thing if is_complete else _Completed(thing, contract)


@cache
def _defaults(contract: type) -> dict[str, Any]:
    abstract = vars(contract)["__abstractmethods__"]
    return {k: v for k, v in vars(contract).items() if not k.startswith("_") and k not in abstract}


class _Completed:
    def __init__(self, thing: Any, contract: type) -> None:
        self._thing, self._contract = thing, contract

    def __getattr__(self, name: str) -> Any:
        if hasattr(self._thing, name) or name not in _defaults(self._contract):
            return getattr(self._thing, name)
        default = _defaults(self._contract)[name]
        return default.__get__(self) if hasattr(default, "__get__") else default

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance` sees the plugin's own."""
        return type(self._thing)

    def __reduce__(self) -> tuple[Any, ...]:
        return completed, (self._thing, self._contract)
