"""What the installed scripts say of a text, which may be in several of them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from ocr_core import HorofError, Recognizer, Registry, Script
from ocr_core.scripts import UNDETERMINED, iso15924_of, likely_language

__all__ = [
    "CLOSERS", "doubt_in", "ends_sentence", "fonts_of", "guessed_language", "installed_scripts",
    "one_of", "punctuation",
]  # fmt: skip

CLOSERS = "’”'\")]"  # they may stand after a sentence's stop


@cache
def _working(kind: str) -> dict[str, Script | Recognizer]:
    """One that fails to load is reported to whoever names it."""
    registry, found = Registry.installed(), {}
    for name in registry.names(kind):
        with suppress(HorofError):
            found[name] = registry.get(kind, name)
    return found


def installed_scripts() -> dict[str, Script]:
    return {k: v for k, v in _working("scripts").items() if not isinstance(v, Recognizer)}


def _recognizers() -> list[Recognizer]:
    return [each for each in _working("recognizers").values() if isinstance(each, Recognizer)]


class Punctuation:
    """That of all scripts together. None may give an ASCII sign a meaning in the others' text."""

    def __init__(self, scripts: Iterable[Script]) -> None:
        every = list(scripts)
        self.stops = _signs(".?!", (script.stops for script in every))
        self.colons = _signs(":", (script.colons for script in every))
        self.speaker_marks = _signs(self.colons, (script.speaker_marks for script in every))
        self.list_marks = _signs(".)]", (script.list_marks for script in every))
        words = (word for script in every for word in script.page_words)
        self.page_words = tuple(dict.fromkeys(["page", "pg", "p", *words]))


def _signs(common: Iterable[str], own: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*common, *(s for s in "".join(own) if not s.isascii())]))


@cache
def punctuation() -> Punctuation:
    return Punctuation(installed_scripts().values())


@cache
def doubt_in(language: str) -> float:
    scripts = installed_scripts().values()
    return max(
        (each.doubt for each in scripts if each.doubt and each.language == language), default=0
    )


def one_of(texts: Iterable[str]) -> str:
    """A pattern."""
    return f"(?:{'|'.join(map(re.escape, texts))})"


def ends_sentence(text: str) -> bool:
    return text.rstrip(CLOSERS).endswith(punctuation().stops)


def guessed_language(text: str, recognizer: str, context: str) -> str:
    """From its letters or digits; empty if they don't tell.

    Where languages share the letters, the telltales in `context` decide, and then the recognizer.
    """
    code = iso15924_of(text)
    likely = likely_language(code)
    scripts = installed_scripts()
    read_as = {each.script for each in _recognizers() if each.name == recognizer}
    if code == "Latn":  # which the other scripts borrow for English
        scripts = {name: scripts[name] for name in read_as & scripts.keys()}
    if code == "Zyyy":
        scripts = {k: v for k, v in scripts.items() if not set(text).isdisjoint(v.digits)}
    else:
        scripts = {k: v for k, v in scripts.items() if v.iso15924 == code}

    def evidence(name: str) -> tuple[int, bool, bool]:
        telltales = {c for each in _recognizers() if each.script == name for c in each.telltales}
        is_likely = scripts[name].language == likely_language(scripts[name].iso15924)
        return sum(map(context.count, telltales)), name in read_as, is_likely

    language = scripts[max(scripts, key=evidence)].language if scripts else likely
    return "" if language == UNDETERMINED else language


def fonts_of(languages: Iterable[str]) -> list[Path]:
    """A language whose script has no font takes that of another with the same letters."""
    scripts, fonts = installed_scripts().values(), []
    for language in languages:
        own = [script for script in scripts if script.language == language]
        related = [
            other for script in own for other in scripts if other.iso15924 == script.iso15924
        ]
        fonts += [script.font for script in (*own, *related) if script.font][:1]
    return list(dict.fromkeys(fonts))
