"""Stacked fractions as Word's equations."""

from collections.abc import Sequence
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn

from horof_structure import Fraction, Run
from horof_writers.editable.formulas import Scripted, scripted
from horof_writers.markup import xml_text

_SCRIPTS = {1: ("sSup", "sup"), -1: ("sSub", "sub")}


def equation(fraction: Fraction) -> Any:
    over, under = map(_term, (fraction.numerator, fraction.denominator))
    made = _math("f", _math("num", *over), _math("den", *under))
    if fraction.under_root:
        hidden = _math("degHide")
        hidden.set(qn("m:val"), "1")
        made = _math("rad", _math("radPr", hidden), _math("deg"), _math("e", made))
    return _math("oMath", made)


def _math(tag: str, *children: Any) -> Any:
    made = OxmlElement(f"m:{tag}")
    made.extend(children)
    return made


def _term(runs: Sequence[Run]) -> list[Any]:
    return list(map(_spelt, scripted(runs)))


def _spelt(part: Scripted | str) -> Any:
    if isinstance(part, Scripted):
        whole, small = _SCRIPTS[part.shift]
        return _math(whole, _math("e", _spelt(part.base)), _math(small, _spelt(part.script)))
    text = _math("t")
    text.text = xml_text(part)
    text.set(qn("xml:space"), "preserve")
    return _math("r", *[_math("rPr", _math("nor"))] * (not part.isascii()), text)
