"""What a script says of itself besides its units, as fields."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ocr_core import Script, UsageError
from ocr_core.scripts import LANGUAGE_TAG, Direction


class _Derived:
    """A field that is `Script`'s default unless it is given. Some take long, so none is eager."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, script: object, owner: type) -> Any:
        if script is None:
            return self
        if self._name not in vars(script):
            vars(script)[self._name] = vars(Script)[self._name].__get__(script)
        return vars(script)[self._name]

    def __set__(self, script: object, value: object) -> None:
        if value is not self:
            vars(script)[self._name] = value


def _derived() -> Any:
    return _Derived()


@dataclass(frozen=True, eq=False, kw_only=True)
class Conventions:
    """The optional members of `Script`."""

    direction: Direction = _derived()  # noqa: RUF009 (it is a string)
    iso15924: str = _derived()
    language: str = _derived()
    tesseract: str = _derived()
    font: Path | None = None
    digits: str = _derived()
    stops: str = _derived()
    colons: str = _derived()
    speaker_marks: str = _derived()
    list_marks: str = _derived()
    page_words: tuple[str, ...] = _derived()
    doubt: float = 0.0

    def __post_init__(self) -> None:
        given = vars(self)
        if "language" in given and not LANGUAGE_TAG.fullmatch(self.language):
            raise UsageError(f"'{self.language}' is no language tag; write one such as gu-IN")
        if isinstance(given.get("page_words"), str):
            given["page_words"] = tuple(given["page_words"].split())
        if isinstance(given.get("font"), str):
            given["font"] = Path(given["font"])
