"""Raised and lowered characters in plain text, so that 10²⁴ never reads as 1024."""

import re
from collections.abc import Collection, Iterator
from itertools import groupby

RAISED, LEVEL, LOWERED = 1, 0, -1

_SMALL = {
    RAISED: dict(
        zip(
            "0123456789+-=()abcdefghijklmnoprstuvwxyz",
            "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ",
            strict=True,
        )
    ),
    LOWERED: dict(zip("0123456789+-=()", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎", strict=True)),
}
_SIGNS = {RAISED: "^", LOWERED: "_"}
_BASE = re.compile(r"[\dA-Za-zΑ-ω)\]}]")
_ORDINALS = ("st", "nd", "rd", "th")


def shifted_runs(
    text: str, raised: Collection[int], lowered: Collection[int]
) -> Iterator[tuple[str, int]]:
    shifts = [RAISED * (i in raised) + LOWERED * (i in lowered) for i in range(len(text))]
    for shift, run in groupby(zip(text, shifts, strict=True), lambda pair: pair[1]):
        yield "".join(character for character, _ in run), shift


def spelt_in_line(before: str, run: str, shift: int, after: str) -> str:
    """A run between those texts. A note's mark on a word can't be mistaken, and stays plain."""
    is_beside_a_value = _BASE.match(before[-1:]) or _BASE.match(after[:1])
    is_ordinal = run in _ORDINALS and before[-1:].isdecimal()
    if not shift or (shift == RAISED and (is_ordinal or not is_beside_a_value)):
        return run
    if _SMALL[shift].keys() >= set(run):
        return "".join(map(_SMALL[shift].__getitem__, run))
    is_clear = (len(run) == 1 or run.isdecimal()) and not after[:1].isalnum()
    return _SIGNS[shift] + (run if is_clear else f"({run})")


def linear(text: str, raised: Collection[int], lowered: Collection[int]) -> str:
    spelt, place = [], 0
    for run, shift in shifted_runs(text, raised, lowered):
        spelt.append(spelt_in_line(text[:place], run, shift, text[place + len(run) :]))
        place += len(run)
    return "".join(spelt)
