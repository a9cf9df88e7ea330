"""Tesseract's names for languages, and the recognizers that read them."""

import os
from collections.abc import Iterable

from fontTools.unicodedata import script_name

from horof_scripts.installed import installed_scripts
from ocr_core import AUTO, Registry, Script, UsageError
from ocr_core.kit.batches import automatic
from ocr_core.scripts import UNDETERMINED, likely_language

OWN = "HOROF_RECOGNIZER"  # stands for -r, which Tesseract's callers can't give
WITH_ANY = ("eng", "osd")  # every print recognizer reads English, and finds which way is up


def languages() -> dict[str, str]:
    """The print recognizers. That of a plugin also goes by its script's name."""
    offers, known = Registry.installed().offers["scripts"], {}
    scripts = _print_scripts()
    own = [name for name in scripts if not offers[name][0].bundled]
    for name in *own, *(name for name in scripts if name not in own):  # the last to claim one wins
        if (code := scripts[name].tesseract) not in (*WITH_ANY, UNDETERMINED):
            known[code] = f"{name}-print"
    return dict(sorted(known.items())) | {name.replace("-", "_"): f"{name}-print" for name in own}


def _print_scripts() -> dict[str, Script]:
    recognizers = Registry.installed().names("recognizers")
    return {name: s for name, s in installed_scripts().items() if f"{name}-print" in recognizers}


def _code(asked: str) -> str:
    """A script's name, such as Bengali, stands for the language that is most written in it."""
    name = asked.removeprefix("script/")
    own = [s for s in _print_scripts().values() if script_name(s.iso15924, "") == name]
    likeliest = [s for s in own if s.language == likely_language(s.iso15924)] or own
    return likeliest[0].tesseract if likeliest else asked


def recognizer_for(asked: Iterable[str]) -> str:
    """All the page recognizers of those languages, as in "a+b"; without any, all that there are."""
    known = languages()
    codes = [code if code in known else _code(code) for code in asked]
    own = list(dict.fromkeys(code for code in codes if code not in WITH_ANY))
    if unknown := [code for code in own if code not in known]:
        listed = ", ".join(sorted([*known, *WITH_ANY]))
        raise UsageError(f"there is no language '{unknown[0]}'; the languages are {listed}")
    if chosen := os.environ.get(OWN):
        return chosen
    registry = Registry.installed()
    named = [registry.get("recognizers", known[code]) for code in own]
    alike = (each for each in automatic(registry) if each.script in [r.script for r in named])
    return "+".join(dict.fromkeys(each.name for each in (*named, *alike))) or AUTO
