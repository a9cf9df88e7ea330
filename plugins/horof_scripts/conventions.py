"""What a script says of itself besides its units, as fields."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ocr_core import Script, UsageError
from ocr_core.scripts import LANGUAGE_TAG

_DERIVED: Any = object()  # as `Script` derives it


@dataclass(frozen=True, eq=False, kw_only=True)
class Conventions:
    """The optional members of `Script`. Each default may depend on the fields above it."""

    iso15924: str = _DERIVED
    language: str = _DERIVED
    tesseract: str = _DERIVED
    font: Path | None = _DERIVED
    digits: str = _DERIVED
    stops: str = _DERIVED
    colons: str = _DERIVED
    speaker_marks: str = _DERIVED
    list_marks: str = _DERIVED
    page_words: tuple[str, ...] = _DERIVED

    def __post_init__(self) -> None:
        if self.language is not _DERIVED and not LANGUAGE_TAG.fullmatch(self.language):
            raise UsageError(f"'{self.language}' is no language tag; write one such as gu-IN")
        if isinstance(self.page_words, str):
            object.__setattr__(self, "page_words", tuple(self.page_words.split()))
        if isinstance(self.font, str):
            object.__setattr__(self, "font", Path(self.font))
        for name in (each.name for each in fields(Conventions)):
            if getattr(self, name) is _DERIVED:
                object.__setattr__(self, name, vars(Script)[name].__get__(self))
