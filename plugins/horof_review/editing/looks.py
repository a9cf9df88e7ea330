"""Making words bold, italic, underlined or struck out, and making them formulas."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from horof_review.corrections import as_formula, is_formula
from ocr_core import UsageError, Word


def toggled(look: str, words: Sequence[Word]) -> list[Word]:
    """All get it, unless all have it."""
    change: dict[str, Any] = {look: not all(word.look._asdict()[look] for word in words)}
    return [replace(word, **change) for word in words]


def toggled_formulas(words: Sequence[Word]) -> list[Word]:
    if any(map(is_formula, words)):
        return [replace(word, raised=(), lowered=(), fraction=None) for word in words]
    if not any(map(is_formula, formulas := [as_formula(word, stacked=True) for word in words])):
        raise UsageError("type it as x^2, H_2O or (a+b)/2 first")
    return formulas
