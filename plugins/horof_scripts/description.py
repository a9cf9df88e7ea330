"""Describes a script for a new plugin, from Unicode's data."""

import json
import sys
import unicodedata
from collections import Counter
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import regex
from fontTools.unicodedata import script_name

from horof_scripts.alphabet import Alphabet
from horof_scripts.brahmic import Brahmic
from ocr_core import Script, UsageError
from ocr_core.scripts import language_named

MOST_LETTERS = 600  # a script with more serves many languages, or is no alphabet
SLIPS = 1e-4  # of a text's words; a rarer spelling may be a typist's
JOINERS = "\u200c\u200d"

_Pair = tuple[str, str]

# The scripts that `Brahmic` fits, with what Unicode's data doesn't say of how they are drawn
_BRAHMIC: dict[str, dict[str, object]] = {
    "Devanagari": {"reph": "र"},
    "Bengali": {"reph": "র"},
    "Gurmukhi": {},
    "Gujarati": {"reph": "ર"},
    "Oriya": {"reph": "ର"},
    "Tamil": {"conjuncts": False},
    "Telugu": {"on_base": "ాిీుూెేొోౌ"},
    "Kannada": {"on_base": "ಾಿೆೌ", "reph": "ರ"},
    "Malayalam": {"joined_before": "ര", "with_virama": "ു", "suffixes": ("ാം",)},
}


class Description(NamedTuple):
    kind: str  # the class
    arguments: dict[str, str]  # as Python's source
    examples: list[str]  # text that has every letter and vowel sign


def describe(name: str, script: str | None, letters: str | None) -> Description:
    if letters:
        return _alphabet(name, letters)
    script = script or script_name(language_named(name)[1], name)
    if not (own := _characters(script)):
        raise UsageError(
            f"Unicode has no script '{script}'; name one with --script, as in --script ol-chiki, "
            "or list the letters with --letters"
        )
    if script.title() in _BRAHMIC:
        return _brahmic(name, own, _BRAHMIC[script.title()])
    has_virama = any(unicodedata.combining(character) == 9 for character in own)
    return _alphabet(name, own + JOINERS * has_virama)


def telling_words(text: str, letters: str) -> list[str]:
    """For each pair of characters that is too common to be a slip, its commonest word."""
    own = (w for w in regex.findall(rf"[\p{{L}}\p{{M}}{JOINERS}]+", text) if w[0] in letters)
    words, pairs, commonest = Counter(own), Counter[_Pair](), dict[_Pair, str]()
    for word, count in words.most_common():
        for pair in pairwise(f" {word} "):
            pairs[pair] += count
            commonest.setdefault(pair, word)
    return sorted({commonest[pair] for pair, n in pairs.items() if n >= SLIPS * words.total()})


def _characters(script: str) -> str:
    """Those that this Python knows, and that stay as they are in NFC."""
    if not regex.fullmatch(r"[\w -]+", script):
        return ""
    try:
        found = regex.findall(rf"\p{{Script={script}}}", _every_character())
    except regex.error:
        return ""
    return "".join(c for c in found if unicodedata.normalize("NFC", c) == c or _is_dotted(c))


@cache
def _every_character() -> str:
    every = map(chr, range(sys.maxunicode + 1))
    return "".join(c for c in every if unicodedata.category(c)[0] in "LMNPS")


def _is_dotted(letter: str) -> bool:
    return unicodedata.combining(unicodedata.normalize("NFD", letter)[-1]) == 7 and letter.isalpha()


def _alphabet(name: str, letters: str) -> Description:
    script = Alphabet(name, letters)
    if len(letters) > MOST_LETTERS:
        raise UsageError(f"{name} has {len(letters):,} characters; list yours with --letters")
    plain = [letter for letter in letters if letter.isalpha()] or list(letters)
    marks = [plain[0] + mark for mark in letters if unicodedata.category(mark)[0] == "M"]
    return Description(
        "Alphabet", {"letters": _quoted(letters), **_conventions(script)}, plain + marks
    )


def _brahmic(name: str, own: str, drawing: dict[str, object]) -> Description:
    consonants = regex.findall(r"\p{Indic_Syllabic_Category=Consonant}", own)
    first = ord(consonants[0]) & ~0x7F
    own = "".join(character for character in own if first <= ord(character) < first + 0x80)
    facts = {
        "before": "".join(regex.findall(r"\p{Indic_Positional_Category=Left}", own)),
        "dotted": "".join(unicodedata.normalize("NFD", c)[0] for c in own if _is_dotted(c)),
        **drawing,
    }
    arguments = {"block": f"range(0x{first:04X}, 0x{first + 0x80:04X})"}
    arguments |= {key: _quoted(value) for key, value in facts.items() if value != ""}
    arguments |= _conventions(Brahmic(name, range(first, first + 0x80)))
    signs = [sign for sign in own if "VOWEL SIGN" in unicodedata.name(sign)]
    virama = next(c for c in own if unicodedata.name(c).endswith("SIGN VIRAMA"))
    examples = [c for c in own if c.isalpha()] + [consonants[0] + sign for sign in signs]
    examples += [consonants[0] + virama + c for c in consonants if c in own]
    return Description("Brahmic", arguments, examples)


def _conventions(script: Script) -> dict[str, str]:
    """As they are derived, for the author to correct and to complete."""
    members = "direction iso15924 language tesseract font digits stops list_marks page_words"
    return {member: _quoted(getattr(script, member)) for member in members.split()}


def _quoted(value: object) -> str:
    if not isinstance(value, str):
        return repr(value)
    visible = json.dumps(value, ensure_ascii=False)
    return visible.replace("\u200c", r"\u200c").replace("\u200d", r"\u200d")
