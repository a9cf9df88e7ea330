"""What the words of a line say of its place in the text."""

import re
from functools import cache
from typing import NamedTuple

from horof_scripts.installed import CLOSERS, ends_sentence, one_of, punctuation
from horof_structure.upright import Row

BULLETS = "•*·▪○■◆►➢❖★"
MARK_GAP = 0.6  # ems
_COUNTER = r"\d{1,3}(?:\.\d{1,3})*|[ivx]{1,5}|[IVX]{1,5}|[^\W\d_]{1,2}"


class Mark(NamedTuple):
    counter: str  # empty for a bullet
    pattern: str  # with {} for the counter


@cache
def _mark() -> re.Pattern[str]:
    return re.compile(rf"([(\[]?)({_COUNTER})({one_of(punctuation().list_marks)}|(?<=\.\d))")


def mark_of(word: str) -> Mark | None:
    """A dash opens speech, and a short word before a stop is no mark."""
    if len(word) == 1 and word in BULLETS:
        return Mark("", word)
    found = _mark().fullmatch(word)
    if not found or (len(found[2]) == 2 and found[2].isalpha() and not _is_doubled(found)):
        return None
    return Mark(found[2], f"{found[1]}{{}}{found[3]}")


def _is_doubled(found: re.Match[str]) -> bool:
    return bool(found[1]) or set(found[2].lower()) <= set("ivx")


def opening_of(row: Row) -> Mark | None:
    """The mark with which it opens an item. An act's amendments put a bracket before that."""
    if len(words := row.line.words) < 2:
        return None
    text = "".join(c for place, c in enumerate(words[0].text) if place not in words[0].raised)
    return mark_of(text) or mark_of(text.removeprefix("["))


def hangs_alone(row: Row) -> bool:
    """Whether the gap after its mark is a tab, which a line by itself shows only by its width."""
    return bool(opening_of(row)) and row.gaps[0] > MARK_GAP * row.size


def ends_in_pause(text: str) -> bool:
    return ends_sentence(text) or text.rstrip(CLOSERS).endswith(tuple(",;:—"))


class Wording(NamedTuple):
    stops: bool
    pauses: bool
    ends_in_colon: bool
    ends_in_hyphen: bool
    inner_stops: int
    opens_item: bool
    opens_speech: bool
    opens_with_label: bool
    opens_small: bool
    words: int
    digits: float  # their share of its characters
    rhyme: int  # its last two letters, as a number


@cache
def _label() -> re.Pattern[str]:
    return re.compile(
        rf"\S+(?: \S+)? ?{one_of(punctuation().speaker_marks)}|\S+{one_of(punctuation().stops)}"
    )


def wording_of(row: Row) -> Wording:
    text, words = row.text, row.line.words
    last = text.rstrip(CLOSERS + " ,;:—!?.-" + "".join(punctuation().stops))[-2:]
    return Wording(
        ends_sentence(text),
        text.rstrip(CLOSERS).endswith((",", ";")),
        text.rstrip("-").endswith((*punctuation().colons, "—")),
        text.endswith("-"),
        sum(ends_sentence(word.text) for word in words[1:-1]),
        bool(opening_of(row)),
        text.startswith((*"—–-“‘\"'", *punctuation().colons)),
        bool(_label().match(text)),
        text[:1].islower(),
        len(words),
        sum(map(str.isdecimal, text)) / max(len(text), 1),
        sum(ord(letter) << (16 * place) for place, letter in enumerate(last)),
    )
