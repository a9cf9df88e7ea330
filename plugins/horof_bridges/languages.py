"""Tesseract's names for languages, and the recognizers that read them."""

from collections.abc import Iterable

from ocr_core import Registry, UsageError
from ocr_core.recognizer import DEFAULT_RECOGNIZER

_CODES = {"bangla": "ben", "assamese": "asm", "kannada": "kan", "tamil": "tam"}
_SCRIPTS = {"Bengali": "ben", "Kannada": "kan", "Tamil": "tam"}
WITH_ANY = ("eng", "osd")  # every print recognizer reads English, and finds which way is up


def languages() -> dict[str, str]:
    """The print recognizers. That of a plugin goes by its script's name."""
    names = Registry.installed().names("recognizers")
    scripts = {name.removesuffix("-print"): name for name in names if name.endswith("-print")}
    return {_CODES.get(s, s.replace("-", "_")): name for s, name in scripts.items()}


def recognizer_for(asked: Iterable[str]) -> str:
    known = languages()
    codes = [_SCRIPTS.get(code.removeprefix("script/"), code) for code in asked]
    own = list(dict.fromkeys(code for code in codes if code not in WITH_ANY))
    if unknown := [code for code in own if code not in known]:
        listed = ", ".join(sorted([*known, *WITH_ANY]))
        raise UsageError(f"there is no language '{unknown[0]}'; the languages are {listed}")
    if len(own) > 1:
        raise UsageError(f"{'+'.join(own)}: one language can be read at a time, with English")
    return known[own[0]] if own else DEFAULT_RECOGNIZER
