"""Raised and lowered characters in plain text, so that 10²⁴ never reads as 1024."""

import re
from collections.abc import Collection, Iterator
from itertools import accumulate, groupby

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
_FULL_SIZE = {small: (full, shift) for shift in _SMALL for full, small in _SMALL[shift].items()}
_SPELT = re.compile(r"(?P<sign>[_^])(?:\((?P<group>(?:[^()]|\([^()]*\))+)\)|(?P<run>-?\d+|.))|.")
_ROOT = re.compile(r"√\(.+\)")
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


def from_linear(spelt: str) -> tuple[str, tuple[int, ...], tuple[int, ...]]:
    """The text, and the places in it of the raised and of the lowered characters."""
    text, places = "", {RAISED: list[int](), LOWERED: list[int](), LEVEL: list[int]()}
    for found in _SPELT.finditer(spelt):
        if found["sign"]:
            run, shift = found["group"] or found["run"], RAISED if found["sign"] == "^" else LOWERED
        else:
            run, shift = _FULL_SIZE.get(found[0], (found[0], LEVEL))
        places[shift] += range(len(text), len(text) + len(run))
        text += run
    return text, tuple(places[RAISED]), tuple(places[LOWERED])


def fraction_in(text: str, shifted: Collection[int]) -> tuple[int, int, int] | None:
    """As a word has it, if one / on the line parts all of the text, or all under a root."""
    for start, end in (0, len(text)), (2, len(text) - 1) if _ROOT.fullmatch(text) else (0, 0):
        depths = accumulate((each == "(") - (each == ")") for each in text[start:end])
        level = [i for i, depth in enumerate(depths, start) if not (depth or i in shifted)]
        if len(bars := [i for i in level if text[i] == "/"]) == 1 and start < bars[0] < end - 1:
            return start, bars[0], end
    return None
